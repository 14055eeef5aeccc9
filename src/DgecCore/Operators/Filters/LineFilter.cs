using DgecCore.Numerics;

namespace DgecCore.Operators;

/// <summary>A <see cref="CoilFilter"/> whose weights vary along one axis only, so that transforms along that axis suffice.</summary>
/// <param name="weights">Zero frequency first.</param>
/// <param name="alongRows">Whether they vary from column to column.</param>
internal sealed class LineFilter(IReadOnlyList<Grid<Complex32>[]> sets, float[] weights, bool alongRows, int threads)
{
    private readonly StripMaps maps = new(sets, ofRows: alongRows);
    private readonly FilterSpectrum spectrum = FilterSpectrum.Of(new(StripTransform.Lines, weights.Length, (_, at) => weights[at]));

    /// <inheritdoc cref="CoilFilter.AddFiltered"/>
    public void AddFiltered(Complex32[] images, Complex32[] sum, int stride) => Workers.For(
        maps.Strips, threads, (Filter: this, Job: new FilterJob(images, sum, stride)),
        static (state, strip) => state.Filter.FilterStrip(state.Job, strip));

    private void FilterStrip(FilterJob job, int strip)
    {
        var scratch = new FftScratch(maps.Length);
        maps.Load(job, strip);
        for (int coil = 0; coil < maps.Coils; coil++)
        {
            maps.See(coil, strip, scratch);
            spectrum.Filter(scratch, 0, 1f / maps.Length);
            maps.Add(coil, strip, scratch.FirstSpan);
        }

        maps.Store(job, strip);
    }
}
