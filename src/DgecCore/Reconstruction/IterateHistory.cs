using DgecCore.ErrorEstimation;
using DgecCore.Numerics;
using DgecCore.Operators;

namespace DgecCore.Reconstruction;

/// <summary>Watches D-GEC's iterates: averages them, decides when to stop, and keeps the best in case it diverges.</summary>
internal sealed class IterateHistory(Problem problem, DgecOptions options)
{
    // How many times its lowest value the disagreement between the stages may reach, on the way and at the end.
    private const double DivergenceRatio = 30, FinalRatio = 2.5;

    // Measured from the lowest value since the damping last changed, because an oscillation builds up slowly.
    private const double WorryingRise = 1.1, LeastDamping = 0.2;

    // With more, small patches of a measured spiral can oscillate while the image as a whole looks calm.
    private const double TrajectoryDamping = 0.5;

    // While the image still improves quickly, an average would only lag. In units of the predicted squared error.
    private const double AveragingChange = 0.4;
    private const double JitterFactor = 4;

    private readonly Complex32[] work = new Complex32[problem.Haar.Length];
    private (Iterate? Iterate, Complex32[] Previous, double Disagreement) best =
        (null, problem.ZeroFilled, double.PositiveInfinity);
    private double lastChange, calmDisagreement = double.PositiveInfinity;

    /// <summary>Null until there is a sound iterate.</summary>
    public Iterate? Current { get; private set; }

    /// <summary>The image before the current one.</summary>
    public Complex32[] Previous { get; private set; } = problem.ZeroFilled;

    /// <summary>The first linear estimate, and the second and fifth images or else the last before the current one.</summary>
    public Complex32[][] Milestones { get; } = [problem.ZeroFilled, problem.ZeroFilled, problem.ZeroFilled];

    /// <summary>The weight for the next message. It falls whenever the stages move apart.</summary>
    public double Damping { get; private set; } = Math.Min(options.Damping, problem.Sampling.IsCartesian ? 1 : TrajectoryDamping);

    /// <summary>Whether the stages have ever moved apart, so that the damping had to change.</summary>
    public bool Troubled { get; private set; }

    /// <summary>
    /// Whether the run takes momentum, stops sooner and closes with the linear stage. With several coils the last errors fade
    /// slowly and steadily, which these make use of. They gain nothing with one coil, and spirals oscillate too easily.
    /// </summary>
    public bool Hastened => options.Hasten && problem.Coils > 1 && HasLocalVariancesOnAGrid;

    public int Count { get; private set; }

    public int Limit => options.MaxIterations ?? Pace.MostIterations;

    /// <summary>Null while there is reason to go on.</summary>
    public StopReason? Stop { get; private set; }

    private bool HasLocalVariancesOnAGrid => problem.Sampling.IsCartesian && options.LocalVariance && Current is { Probed: false };

    // With one coil, iterations are cheaper and gain for longer.
    private (int LeastIterations, int MostIterations, double ToleranceFactor) Pace => problem switch
    {
        _ when Hastened => (5, 8, 4),
        { Coils: 1 } when HasLocalVariancesOnAGrid => (6, 12, 1),
        { Coils: 1 } => (6, 18, 1),
        { Sampling.IsCartesian: true } => (6, 10, 1),
        _ => (6, 12, 1),
    };

    /// <summary>Takes over the iterate's arrays. Returns whether it is sound.</summary>
    public bool Add(Iterate iterate, Posterior linear, Posterior denoised, double noiseVariance)
    {
        Count++;
        double predictedError = Bands.Mean(denoised.Variance) * problem.Support.PixelCount;
        double disagreement = Distance(linear.Mean, denoised.Mean) + predictedError;
        if (!problem.IsSound(iterate.Image) || !double.IsFinite(disagreement)
            || disagreement > DivergenceRatio * best.Disagreement)
        {
            FallBack();
            return false;
        }

        if (options.AdaptDamping && disagreement > WorryingRise * calmDisagreement)
        {
            (Damping, calmDisagreement, Troubled) = (Math.Max(Damping / 2, Math.Min(Damping, LeastDamping)), disagreement, true);
        }

        calmDisagreement = Math.Min(calmDisagreement, disagreement);
        (Previous, Current) = (Current?.Image ?? Previous, iterate);
        Milestones[0] = Count == 1 ? problem.Haar.Inverse(linear.Mean).Values : Milestones[0];
        Milestones[1] = Count <= 3 ? Previous : Milestones[1];
        Milestones[2] = Count <= 6 ? Previous : Milestones[2];
        double change = Distance(iterate.Image, Previous);
        if (options.AverageIterates && Count > 1 && change < AveragingChange * predictedError)
        {
            Kernels.Combine(0.5, iterate.Image, 0.5, Previous, iterate.Image);
        }

        best = disagreement < best.Disagreement ? (iterate, Previous, disagreement) : best;

        // A small change that has ceased to shrink is only the denoiser's jitter. Nor does a change matter that
        // would vanish in the noise of a fully sampled scan.
        double tolerance = options.StopTolerance * (change > lastChange ? JitterFactor : 1) * Pace.ToleranceFactor;
        double fullScanError = noiseVariance * problem.Support.PixelCount * problem.Components / 2;
        lastChange = change;
        Stop = Count >= Pace.LeastIterations && change < tolerance * (predictedError + fullScanError) ? StopReason.Converged
            : Count >= Limit ? StopReason.IterationLimit
            : null;

        // Along a trajectory the first iterations hold λ up, so their low disagreement is no yardstick.
        if (Stop is not null && problem.Sampling.IsCartesian && disagreement > FinalRatio * best.Disagreement)
        {
            FallBack();
        }

        return Stop != StopReason.Diverged;
    }

    // A linear estimate is safer if no iteration improved on the first, or if only a probe on one coil says so.
    private void FallBack()
    {
        bool improved = best.Previous != problem.ZeroFilled && !(problem.Coils == 1 && best.Iterate is { Probed: true });
        Complex32[] linear = problem.Coils == 1 ? [.. problem.ZeroFilled] : Milestones[0];
        Current = improved || best.Iterate is null ? best.Iterate : best.Iterate with { Image = linear };
        (Previous, Stop) = (best.Previous, StopReason.Diverged);
    }

    private double Distance(Complex32[] a, Complex32[] b)
    {
        Kernels.Combine(1, a, -1, b, work);
        return Kernels.Dot(work, work);
    }
}
