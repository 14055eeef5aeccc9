using DgecCore.Numerics;

namespace DgecCore.Reconstruction;

/// <summary>Watches D-GEC's iterates: averages them, decides when to stop, and keeps the best in case it diverges.</summary>
internal sealed class IterateHistory
{
    // How many times its lowest value the disagreement between the stages may reach.
    private const double DivergenceRatio = 30;

    private readonly Problem problem;
    private readonly DgecOptions options;
    private readonly Complex32[] work;
    private (Iterate Iterate, double Disagreement) best;
    private int count;

    public IterateHistory(Problem problem, DgecOptions options)
    {
        (this.problem, this.options, work) = (problem, options, new Complex32[problem.Haar.Length]);
        Current = new([.. problem.ZeroFilled], []);
        best = (Current, double.PositiveInfinity);
    }

    public Iterate Current { get; private set; }

    /// <summary>Null while there is reason to go on.</summary>
    public StopReason? StopReason { get; private set; }

    /// <summary>Takes over the iterate's arrays. Returns whether it is sound.</summary>
    public bool Add(Iterate iterate, Posterior linear, Posterior denoised)
    {
        count++;
        double predictedError = Bands.Mean(denoised.Variance) * problem.Support.PixelCount;
        double disagreement = Distance(linear.Mean, denoised.Mean) + predictedError;
        if (!problem.IsSound(iterate.Image) || !double.IsFinite(disagreement) || disagreement > DivergenceRatio * best.Disagreement)
        {
            (Current, StopReason) = (best.Iterate, Reconstruction.StopReason.Diverged);
            return false;
        }

        if (options.AverageIterates && count > 2)
        {
            Kernels.Combine(Knob.Get("avg", 0.5), iterate.Image, 1 - Knob.Get("avg", 0.5), Current.Image, iterate.Image);
        }

        double change = Distance(iterate.Image, Current.Image);
        Current = iterate;
        best = disagreement < best.Disagreement ? (iterate, disagreement) : best;
        StopReason = count > 3 && change < options.StopTolerance * predictedError ? Reconstruction.StopReason.Converged
            : count >= options.MaxIterations ? Reconstruction.StopReason.IterationLimit
            : null;
        return true;
    }

    public SliceResult Result(double noiseVariance)
    {
        return problem.Finish("D-GEC", Current.Image, count, StopReason.GetValueOrDefault(), options.RestoreMeasurements) with
        {
            NoiseVariance = noiseVariance * problem.Scale * problem.Scale,
            ErrorSd = Current.Variances.Length > 0 ? ErrorMap.Of(problem, Current, noiseVariance) : null,
        };
    }

    private double Distance(Complex32[] a, Complex32[] b)
    {
        Kernels.Combine(1, a, -1, b, work);
        return Kernels.Dot(work, work);
    }
}
