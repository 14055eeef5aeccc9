using System.Runtime.CompilerServices;
using DgecCore.Numerics;
using static DgecCore.Numerics.StripTransform;

namespace DgecCore.Operators;

/// <summary>
/// Σ conj(map) · IFFT(weights · FFT(map · image)) over coils, a strip at a time so that data stays in cache. A filter is a
/// convolution, which commutes with shifts, so no centring is needed. The sum runs in one order for any number of threads. An
/// instance serves one caller at a time.
/// </summary>
internal sealed unsafe class CoilFilter
{
    private readonly StripMaps maps;
    private readonly FilterSpectrum spectrum;
    private readonly StripTransform down, up;
    private readonly int threads, stripSize;

    // One for each coil in progress: its strips of columns, transformed.
    private readonly AlignedBuffer[] halfway;

    /// <param name="sets">The maps, by set and then by coil.</param>
    /// <param name="spectrum">If it outsizes the image, that is padded with zeros, and the convolution wraps less.</param>
    public CoilFilter(IReadOnlyList<Grid<Complex32>[]> sets, FilterSpectrum spectrum, int threads = 1)
    {
        (maps, this.spectrum, this.threads) = (new(sets, ofRows: false), spectrum, threads);
        (down, up) = (Plan(spectrum.Rows, FftDirection.Forward), Plan(spectrum.Rows, FftDirection.Inverse));
        stripSize = Count(spectrum.Rows) * Lines * Lines;
        halfway = [.. Enumerable.Range(0, Math.Min(threads, maps.Coils)).Select(_ => new AlignedBuffer(maps.Strips * stripSize))];
    }

    /// <summary>
    /// Adds the filtered images to <paramref name="sum"/>, laid out as <see cref="IEncoding.AddNormal"/> has them.
    /// </summary>
    public void AddFiltered(Complex32[] images, Complex32[] sum, int stride)
    {
        var job = new FilterJob(images, sum, stride);
        Workers.For(maps.Strips, halfway.Length, (maps, job), static (state, strip) => state.maps.Load(state.job, strip));
        for (int first = 0; first < maps.Coils; first += halfway.Length)
        {
            int coils = Math.Min(halfway.Length, maps.Coils - first);
            Workers.For(coils, threads, (Filter: this, first), static (state, slot) => state.Filter.FilterHalfway(state.first, slot));
            Workers.For(maps.Strips, coils, (Filter: this, job, first, coils), static (state, strip) =>
                state.Filter.Finish(state.job, state.first, state.coils, strip));
        }
    }

    [MethodImpl(Kernels.Hot)]
    private void FilterHalfway(int firstCoil, int slot)
    {
        Complex32* stored = halfway[slot].Start;
        var scratch = new FftScratch(spectrum.Rows);
        for (int strip = 0; strip < maps.Strips; strip++)
        {
            maps.See(firstCoil + slot, strip, scratch);
            scratch.FirstSpan[(maps.Length * Lines)..].Clear();
            down.Execute(scratch.First, stored + (strip * stripSize));
        }

        // A strip of rows takes one square from each strip of columns.
        const int Square = Lines * Lines;
        scratch = new FftScratch(Count(spectrum.Columns) * Lines);
        for (int across = 0; across < Count(spectrum.Rows); across++, stored += Square)
        {
            for (int strip = 0; strip < maps.Strips; strip++)
            {
                Kernels.TransposeSquare(stored + (strip * stripSize), scratch.First + (strip * Square));
            }

            scratch.FirstSpan[(maps.Strips * Square)..].Clear();
            spectrum.Filter(scratch, across, 1f / (spectrum.Rows * spectrum.Columns));
            for (int strip = 0; strip < maps.Strips; strip++)
            {
                Kernels.TransposeSquare(scratch.First + (strip * Square), stored + (strip * stripSize));
            }
        }
    }

    private void Finish(FilterJob job, int firstCoil, int coils, int strip)
    {
        var scratch = new FftScratch(spectrum.Rows);
        for (int slot = 0; slot < coils; slot++)
        {
            up.Execute(halfway[slot].Start + (strip * stripSize), scratch.First);
            maps.Add(firstCoil + slot, strip, scratch.FirstSpan);
        }

        if (firstCoil + coils == maps.Coils)
        {
            maps.Store(job, strip);
        }
    }
}
