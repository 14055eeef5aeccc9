using DgecCore.Numerics;
using DgecCore.Reconstruction;

namespace DgecCore.Reporting;

/// <summary>Watches one slice's iterations for the report's plots. Nothing flows back to the solver.</summary>
/// <param name="reference">The true magnitudes at the size of the output, if known.</param>
/// <param name="toOutput">Takes an image of the solver to the units and size of the output.</param>
internal sealed class SliceTrace(
    Grid<float>? reference, Func<Grid<Complex32>, Grid<Complex32>> toOutput, BandTrace bands)
{
    private Grid<float>? previous, spare;

    /// <summary>After each iteration. Empty without a reference.</summary>
    public List<double> Psnr { get; } = [];

    /// <summary>Without a reference: how much each iteration changed the image, as a share of its norm.</summary>
    public List<double> Change { get; } = [];

    public BandTrace Bands => bands;

    public void Observe(IterationStatus status)
    {
        Grid<float> estimate = toOutput(status.Estimate()).Abs(spare);
        if (reference is not null)
        {
            Psnr.Add(ErrorSums.Of(estimate, reference).Psnr);
            spare = estimate;
        }
        else
        {
            Change.Add(previous is null ? double.NaN : Math.Sqrt(ErrorSums.Of(previous, estimate).Nmse));
            (previous, spare) = (estimate, previous);
        }

        bands.Observe(status);
    }
}
