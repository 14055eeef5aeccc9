using System.Runtime.CompilerServices;
using DgecCore.Numerics;

namespace DgecCore.Reconstruction;

/// <summary>A stage's estimate x of the Haar coefficients.</summary>
/// <param name="Alpha">The mean diagonal of the stage's Jacobian in each band.</param>
/// <param name="Variance">The predicted E|error|² of x in each band: 1/η in the paper.</param>
internal readonly record struct Posterior(Complex32[] Mean, double[] Alpha, double[] Variance)
{
    /// <summary>The <see cref="Message.Trust"/> that this stage's message should have. Null means 1 throughout.</summary>
    public float[]? Trust { get; init; }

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

    /// <summary>Each coefficient's own variance is its band's over this. Null means 1 throughout.</summary>
    public float[]? Trust { get; private set; }

    public void SetVariance(double[] variance) => Variance = Bounded(variance);

    /// <summary>
    /// Becomes what a stage has added to its input: r = (x − α·input)/(1 − α), with τ = variance/(1 − α).
    /// </summary>
    /// <param name="step">The weight of the new values against the old; 1 means no damping.</param>
    public void SetExtrinsic(Posterior posterior, Message input, double step = 1)
    {
        (_, double[] alpha, double[] variance) = posterior;
        Trust ??= posterior.Trust is null ? null : [.. Enumerable.Repeat(1f, haar.Length)];
        for (int band = 0; band < Haar.Bands; band++)
        {
            SetMean(haar.RangeOf(band), posterior, input, (float)(alpha[band] / (1 - alpha[band])), (float)step);
        }

        SetVariance(Bands.Each(band => Damp(variance[band] / (1 - alpha[band]), Variance[band], step)));
    }

    /// <summary>Averages square roots, as Sarkar, Ahmad and Schniter (2021) do.</summary>
    public static double Damp(double fresh, double old, double step) =>
        Math.Pow((step * Math.Sqrt(fresh)) + ((1 - step) * Math.Sqrt(old)), 2);

    // r = x + odds · (x − input), where odds is α/(1 − α): the input's precision over this message's. Trust scales both.
    [MethodImpl(Kernels.Hot)]
    private void SetMean(Range band, Posterior posterior, Message input, float odds, float step)
    {
        (Complex32[] x, Complex32[] given, Complex32[] mean) = (posterior.Mean, input.Mean, Mean);
        (float[]? freshTrust, float[]? givenTrust, float[]? trust) = (posterior.Trust, input.Trust, Trust);
        for (int i = band.Start.Value, end = band.End.Value; i < end; i++)
        {
            float fresh = step * (freshTrust?[i] ?? 1), old = (1 - step) * (trust?[i] ?? 1);
            Complex32 sum = (x[i] * fresh) + ((x[i] - given[i]) * (step * odds * (givenTrust?[i] ?? 1))) + (mean[i] * old);
            mean[i] = sum * (1 / (fresh + old));
            trust?[i] = fresh + old;
        }
    }

    private static double[] Bounded(double[] variance) =>
        Bands.Each(band => Math.Clamp(variance[band], LeastVariance, MostVariance));
}
