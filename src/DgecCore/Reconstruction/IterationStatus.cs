using DgecCore.Numerics;

namespace DgecCore.Reconstruction;

/// <summary>A solver's state after one iteration, in the scan's units. The functions work only during the callback.</summary>
/// <param name="Iteration">Counts from 0.</param>
/// <param name="MaxIterations">The solver may stop sooner.</param>
/// <param name="Estimate">Gives the current denoised image, at the size of k-space.</param>
public sealed record IterationStatus(int Iteration, int MaxIterations, Func<Grid<Complex32>> Estimate)
{
    /// <summary>Gives the image that the denoiser received, padded at the bottom and right to multiples of 16.</summary>
    public Func<Grid<Complex32>>? DenoiserInput { get; init; }

    /// <summary>The predicted RMS error of that input in each Haar band, over the support, where the method has one.</summary>
    public IReadOnlyList<double>? PredictedBandSd { get; init; }
}
