using DgecCore.ErrorEstimation;
using DgecCore.Mri;

namespace DgecCore.Reconstruction;

/// <summary>A reconstruction method. One instance can work on several slices at once.</summary>
public interface IReconstructor
{
    /// <summary>Reconstructs a slice that has maps or only one coil. The result is always finite.</summary>
    SliceResult Reconstruct(ScanSlice slice, RunContext? context = null);
}

/// <summary>What varies from one call to the next.</summary>
public sealed record RunContext
{
    public int Seed { get; init; }

    /// <summary>How many threads this slice may keep busy.</summary>
    public int Threads { get; init; } = 1;

    /// <summary>Called after each iteration, on the reconstructing thread.</summary>
    public Action<IterationStatus>? OnIteration { get; init; }

    public CancellationToken Cancellation { get; init; }

    /// <summary>The output will be the RSS of the completed coils, which gets a noise pedestal of its own.</summary>
    internal bool ForRss { get; init; }

    /// <summary>For fitting <see cref="ErrorNetwork"/>. The result then has no error estimate, which would need it.</summary>
    internal Action<ErrorMap>? OnErrorMap { get; init; }

    /// <summary>For training, which follows a gradient back through the iterations.</summary>
    internal Action<SolverStep>? OnStep { get; init; }
}
