using DgecCore.Numerics;

namespace DgecCore.Operators.Cartesian;

/// <summary>A = mask · FFT · maps. On a line mask, AᴴA needs transforms across the lines only.</summary>
internal sealed class CartesianEncoding : IEncoding
{
    private readonly Action<Complex32[], Complex32[], int> addNormal;

    public CartesianEncoding(CartesianSampling sampling, MapSets maps, int threads)
    {
        (Sampling, Maps) = (sampling, maps);
        Grid<float> weights = sampling.Mask.CenterToOrigin().Map(sampled => sampled ? 1f : 0);
        bool alongRows = sampling.WholeColumns;
        addNormal = alongRows || sampling.WholeRows
            ? new LineFilter(maps.Sets, [.. (alongRows ? weights : weights.Transposed()).Row(0)], alongRows, threads).AddFiltered
            : new CoilFilter(maps.Sets, FilterSpectrum.Of(weights), threads).AddFiltered;
    }

    public ISampling Sampling { get; }

    public MapSets Maps { get; }

    public void AddNormal(Complex32[] images, Complex32[] sum, int stride) => addNormal(images, sum, stride);
}
