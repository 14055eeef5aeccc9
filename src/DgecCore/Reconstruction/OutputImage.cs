using DgecCore.Calibration;
using DgecCore.Mri;
using DgecCore.Numerics;
using DgecCore.Operators;

namespace DgecCore.Reconstruction;

/// <summary>How the coils become one image.</summary>
public enum CoilCombination
{
    /// <summary><see cref="Rss"/> for a scanner's data without maps or with two sets of them, and otherwise <see cref="Sense"/>.</summary>
    Auto,

    /// <summary>Each coil keeps its measured samples and takes the rest from the solution. The image is their RSS.</summary>
    Rss,

    /// <summary>The solution itself: the image that the maps multiply.</summary>
    Sense,
}

/// <summary>The image that is written, in the scan's own units and phase.</summary>
/// <param name="ErrorSd">The predicted RMS error of each pixel's magnitude, where the method gives one.</param>
internal sealed record OutputImage(Grid<Complex32> Image, Grid<float>? ErrorSd)
{
    public bool IsRss { get; private init; }

    /// <summary>Whether the error is that against the fully sampled scan's RSS, and not against the noise-free object.</summary>
    public bool PredictsFullScan { get; private init; }

    public static OutputImage MapCombined(PreparedSlice slice, SliceResult result) => new(
        slice.Restore(result.SetImages ?? [result.Image]),
        result.ErrorSd is null ? null : slice.Calibrated.Restore(result.ErrorSd));

    /// <param name="pedestal">Gives the image the noise floor that the fully sampled scan would have.</param>
    public static OutputImage Rss(PreparedSlice slice, SliceResult result, bool pedestal)
    {
        OutputImage combined = MapCombined(slice, result) with { IsRss = true };
        if (slice.Sampling.IsFull)
        {
            // The image is the full scan's RSS itself, so the error that is left to predict is its noise.
            Grid<float> exact = Coils.RssOfKSpace(slice.PhysicalKSpace);
            return combined with { Image = MapSets.WithPhaseOf(combined.Image, exact) };
        }

        var coils = new CoilCompletion(slice, result.Iterate);
        Grid<float> magnitude = Coils.RootSumOfSquares(coils.Images);

        // Whitening changes the units a little.
        double? level = result.RssError * combined.ErrorSd?.MeanSquare() / result.ErrorSd?.MeanSquare();
        GapPower Gaps(Grid<float>? sd) => new(slice.Sampling.MissingShare, coils.NoiseVariance, coils.Images.Length, sd, level);

        // The error estimate of a run that diverged is too rough to change the image by.
        GapPower gaps = Gaps(combined.ErrorSd), lift = result.StopReason == StopReason.Diverged ? Gaps(null) : gaps;
        return combined with
        {
            Image = MapSets.WithPhaseOf(combined.Image, pedestal && result.Iterate is not null ? lift.Lifted(magnitude) : magnitude),
            ErrorSd = gaps.ErrorSd(magnitude, pedestal),
            PredictsFullScan = true,
        };
    }
}
