using DgecCore.Numerics;

namespace DgecCore.Operators.NonCartesian;

/// <summary>P = √weights · NUFFT, with its adjoint and its normal operator. Safe to share between threads.</summary>
internal sealed class WeightedNufft
{
    private readonly float[] roots;

    /// <param name="weights">One for each place in a coil's grid of samples.</param>
    public WeightedNufft(Nufft nufft, float[] weights)
    {
        (Nufft, roots, PointSpread) = (nufft, Array.ConvertAll(weights, MathF.Sqrt), new(nufft, weights));
        NormalWeights = PointSpread.FilterWeights();
    }

    public Nufft Nufft { get; }

    public PointSpread PointSpread { get; }

    /// <summary>Make a <see cref="CoilFilter"/> compute PᴴP.</summary>
    public FilterSpectrum NormalWeights { get; }

    /// <summary>PᴴP, for one caller.</summary>
    public Convolution Normal() => new(Nufft.Rows, Nufft.Columns, NormalWeights);

    public Grid<Complex32> Weighted(Grid<Complex32> samples, double gain = 1)
    {
        Grid<Complex32> weighted = samples.Clone();
        Kernels.Scale(weighted.Values, gain, roots);
        return weighted;
    }

    /// <param name="readouts">The rows of the grid of samples.</param>
    public Grid<Complex32> Forward(Grid<Complex32> image, int readouts)
    {
        var samples = new Grid<Complex32>(readouts, roots.Length / readouts);
        Nufft.Forward(image, samples.Values);
        Kernels.Scale(samples.Values, 1, roots);
        return samples;
    }

    public Grid<Complex32> Adjoint(Grid<Complex32> samples) => Nufft.Adjoint(Weighted(samples).Values);

    /// <summary>samples − P · image</summary>
    public Grid<Complex32> Residual(Grid<Complex32> image, Grid<Complex32> samples)
    {
        Grid<Complex32> residual = Forward(image, samples.Rows);
        Kernels.Combine(1, samples.Values, -1, residual.Values, residual.Values);
        return residual;
    }

    /// <summary>The image with a least-squares fit of its residual added, and that residual.</summary>
    public (Grid<Complex32> Image, Grid<Complex32> Residual) Refit(
        Grid<Complex32> image, Grid<Complex32> samples, double ridge, int steps)
    {
        Grid<Complex32> residual = Residual(image, samples), fit = Normal().Undo(Adjoint(residual), ridge, steps);
        Kernels.Combine(1, image.Values, 1, fit.Values, fit.Values);
        return (fit, residual);
    }
}
