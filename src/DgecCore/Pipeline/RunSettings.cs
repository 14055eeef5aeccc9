using DgecCore.Formats;

namespace DgecCore.Pipeline;

/// <summary>How to go about one scan. None of it changes a slice's image.</summary>
public sealed record RunSettings
{
    /// <summary>The slices to reconstruct, rising. Null means all.</summary>
    public IReadOnlyList<int>? Slices { get; init; }

    /// <summary>How many cores to keep busy.</summary>
    public int Threads { get; init; } = ThreadBudget.Default;

    /// <summary>Whether to replace results that are already in the folder.</summary>
    public bool Overwrite { get; init; }

    /// <summary>The formats in which to write the images besides recon.h5.</summary>
    public IReadOnlyList<ExportFormat> Exports { get; init; } = [];

    /// <summary>Called often, and from any thread.</summary>
    public Action<RunProgress>? OnProgress { get; init; }

    public CancellationToken Cancellation { get; init; }
}

/// <param name="Fraction">From 0 to 1, counting the slices in hand by their iterations.</param>
public sealed record RunProgress(double Fraction, int SlicesDone, int Slices);
