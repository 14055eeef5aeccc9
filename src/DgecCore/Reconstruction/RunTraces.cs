using DgecCore.Numerics;

namespace DgecCore.Reconstruction;

/// <summary>What a finished D-GEC run hands to its error estimate. Images are padded, and in the solver's units.</summary>
/// <param name="Image">The result: the iterate, usually with the measurements put back.</param>
/// <param name="DenoiserInput">What the denoiser was given last.</param>
internal sealed record RunTraces(
    Iterate Iterate, Complex32[] Image, IterateHistory History, LinearStage Linear,
    DenoisingStage Denoising, Message DenoiserInput)
{
    public ErrorSample Sample { get; } = Linear.SampleError(Iterate);
}
