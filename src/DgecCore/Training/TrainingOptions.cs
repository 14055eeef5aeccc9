using DgecCore.Denoising;

namespace DgecCore.Training;

/// <summary>Everything that decides what a training run learns. A checkpoint resumes only under equal options.</summary>
internal sealed record TrainingOptions
{
    public NetworkKind Network { get; init; }

    /// <summary>Channels of the first layer; null for the network's usual number.</summary>
    public int? Width { get; init; }

    /// <summary>The noise of stage 1; null covers what D-GEC meets.</summary>
    public NoiseRange? NoiseRange { get; init; }

    public int Steps { get; init; } = 60_000;

    /// <summary>Where the steps would take longer, the whole schedule is squeezed into this time.</summary>
    public TimeSpan? Budget { get; init; }

    /// <summary>The part of the run that uses Gaussian noise alone. The rest adds D-GEC's own errors.</summary>
    public double Stage1Share { get; init; } = 0.15;

    public int BatchSize { get; init; } = 12;

    public double LearningRate { get; init; } = 0.001;

    public int Seed { get; init; }

    /// <summary>Stage 2 learns from whole runs, through their last iterations, instead of from patches.</summary>
    public bool Unrolls { get; init; }

    /// <summary>As a checkpoint records them. Those of 0.1.0 say nothing of unrolling.</summary>
    public string Recorded() => ToString().Replace($", {nameof(Unrolls)} = False", "", StringComparison.Ordinal);
}
