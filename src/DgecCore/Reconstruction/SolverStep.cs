using DgecCore.Denoising;

namespace DgecCore.Reconstruction;

/// <summary>What one iteration of D-GEC worked with, so that training can follow a gradient back through it.</summary>
/// <param name="Input">As the denoiser got it, after <paramref name="View"/>.</param>
internal sealed record SolverStep(DenoiserInput Input, Symmetry View)
{
    public required double[] Lambda { get; init; }

    /// <summary>The <see cref="Message.Trust"/> of the linear stage's prior.</summary>
    public required float[]? PriorTrust { get; init; }

    public required double[] LinearAlpha { get; init; }

    public required double[] DenoiserAlpha { get; init; }

    /// <summary>The <see cref="Posterior.Trust"/> of the denoiser's estimate.</summary>
    public required float[]? FreshTrust { get; init; }

    /// <summary>The weight of that estimate's message against the last.</summary>
    public required double Damping { get; init; }
}
