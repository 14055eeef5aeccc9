using DgecCore.Numerics;

namespace DgecCore.Reconstruction;

/// <summary>A stage's estimate x of the Haar coefficients.</summary>
/// <param name="Alpha">The mean diagonal of the stage's Jacobian in each band.</param>
/// <param name="Variance">The predicted E|error|² of x in each band: 1/η in the paper.</param>
internal readonly record struct Posterior(Complex32[] Mean, double[] Alpha, double[] Variance)
{
    /// <summary>The variance of the stage's input as the result suggests it: ⟨|x − r|²⟩ + variance, one step of EM.</summary>
    public double[] ObservedVariance(Message input, Support support, Complex32[] work)
    {
        Kernels.Combine(1, Mean, -1, input.Mean, work);
        double[] variance = Variance;
        return Bands.Each(band => support.MeanProduct(work, work, band) + variance[band]);
    }
}

/// <summary>What one stage of D-GEC tells the other: coefficients r, with error variance τ = 1/γ in each band.</summary>
internal sealed class Message(Haar haar, double[] variance)
{
    private const double LeastVariance = 1e-12, MostVariance = 1e6;

    public Complex32[] Mean { get; } = new Complex32[haar.Length];

    public double[] Variance { get; private set; } = Bounded(variance);

    public void SetVariance(double[] variance) => Variance = Bounded(variance);

    /// <summary>
    /// Becomes what a stage has added to its input: r = (x − α·input)/(1 − α), with τ = variance/(1 − α).
    /// </summary>
    /// <param name="step">The weight of the new values against the old; 1 means no damping.</param>
    public void SetExtrinsic(Posterior posterior, Message input, double step = 1)
    {
        (Complex32[] x, double[] alpha, double[] variance) = posterior;
        haar.Combine(Mean, x, Mean, band => (1 - step, step / (1 - alpha[band])));
        haar.Combine(Mean, input.Mean, Mean, band => (1, -step * alpha[band] / (1 - alpha[band])));
        SetVariance(Bands.Each(band => Damp(variance[band] / (1 - alpha[band]), Variance[band], step)));
    }

    /// <summary>Averages square roots, as Sarkar, Ahmad and Schniter (2021) do.</summary>
    public static double Damp(double fresh, double old, double step) =>
        Math.Pow((step * Math.Sqrt(fresh)) + ((1 - step) * Math.Sqrt(old)), 2);

    private static double[] Bounded(double[] variance) =>
        Bands.Each(band => Math.Clamp(variance[band], LeastVariance, MostVariance));
}
