using DgecCore.Denoising;
using DgecCore.ErrorEstimation;
using DgecCore.Numerics;
using DgecCore.Operators;

namespace DgecCore.Reconstruction;

/// <summary>f₂ of the paper: the denoiser on Haar coefficients, with its Jacobian.</summary>
internal sealed class DenoisingStage(Problem problem, IDenoiser denoiser, DgecOptions options, Random random)
{
    private const double LeastAlpha = 0.02, MostAlpha = 0.95;

    // True errors are about twice the size of a sampled one.
    private const double ResponseStep = 2;

    private readonly Haar haar = problem.Haar;
    private readonly Complex32[] estimate = new Complex32[problem.Haar.Length], work = new Complex32[problem.Haar.Length];

    // With several coils or with lines, errors gather where the measurements are weakest, and a band's mean
    // variance understates them. Trusting it in full would freeze the image too early.
    private readonly double caution = problem.HasLineMask || problem.Coils > 1 ? 1.4 : 1;
    private JacobianProbe? probe;
    private float[]? trust;

    /// <summary>How the last call turned the image.</summary>
    public Symmetry View { get; private set; }

    /// <summary>The damped Jacobian of the last call.</summary>
    public double[] Alpha { get; private set; } = [];

    /// <summary>The result's coefficients are valid until the next call.</summary>
    /// <param name="tune">As <see cref="DgecOptions.AutoTune"/>.</param>
    public (Posterior Posterior, Iterate Iterate) Estimate(Message input, int iteration, bool tune)
    {
        // Showing the image another way up each time averages the network's errors at no cost.
        View = new(options.VaryOrientation ? iteration * 11 % Symmetry.Count : 0);
        (Posterior posterior, Iterate iterate) = Denoise(input);
        if (tune)
        {
            input.SetVariance(posterior.ObservedVariance(input, problem.Support, work));
            (posterior, iterate) = Denoise(input);
        }

        double[] last = iteration == 0 ? posterior.Alpha : Alpha;
        double[] alpha = Alpha = Bands.Each(band => Message.Damp(posterior.Alpha[band], last[band], options.Damping));

        // A probe's variances are too noisy for this: they make divergence more likely.
        if (options.LocalVariance && !iterate.Probed)
        {
            LocalTrust.Fill(trust ??= new float[haar.Length], problem, iterate.Variances, alpha);
        }

        double[] variance = Bands.Each(band => posterior.Variance[band] * alpha[band] / posterior.Alpha[band]);
        return (new(estimate, alpha, variance) { Trust = trust }, iterate);
    }

    /// <summary>How the last call's image would move with its input, by a finite difference in the given direction.</summary>
    public Complex32[] ResponseTo(Complex32[] direction, Message input)
    {
        haar.Inverse(input.Mean, work);
        Kernels.Combine(1, work, ResponseStep, direction, work);
        Complex32[] moved = DenoiseWork(input).Image.Values;
        var response = new Complex32[haar.Length];
        haar.Inverse(estimate, response);
        Kernels.Combine(1 / ResponseStep, moved, -1 / ResponseStep, response, response);
        return response;
    }

    /// <summary>The denoiser's input for a message, as the last call saw it.</summary>
    public DenoiserInput Shown(Message input) => Shown(haar.Inverse(input.Mean).Values, input);

    private DenoiserInput Shown(Complex32[] image, Message input) =>
        View.Apply(problem.ForDenoiser(image, input.Variance) with { Origin = problem.NoiseOrigin() });

    private DenoiserOutput DenoiseWork(Message input) => View.Undo(denoiser.Denoise(Shown(work, input)));

    private (Posterior, Iterate) Denoise(Message input)
    {
        DenoiserOutput Call(Complex32[] coefficients)
        {
            haar.Inverse(coefficients, work);
            return DenoiseWork(input);
        }

        DenoiserOutput output = Call(input.Mean);
        haar.Forward(output.Image.Values, estimate);
        if (output.Variance is { } predicted && !options.AlwaysProbe)
        {
            // The error left by a least-squares denoiser is orthogonal to what it removed, so α = left / (left + removed).
            var posterior = new Posterior(estimate, [], Bands.Each(band => caution * problem.Support.Mean(predicted, band)));
            double[] total = posterior.ObservedVariance(input, problem.Support, work);
            return (posterior with { Alpha = Bounded(Bands.Each(band => posterior.Variance[band] / total[band])) },
                new(output.Image.Values, predicted, Probed: false));
        }

        (double[] alpha, float[] variances) =
            (probe ??= new(problem, random)).Measure(Call, input, estimate, options.ProbeEachBand);
        alpha = Bounded(alpha);
        return (new(estimate, alpha, Bands.Each(band => alpha[band] * input.Variance[band])),
            new(output.Image.Values, output.Variance ?? variances, Probed: output.Variance is null));
    }

    private static double[] Bounded(double[] alpha) => Bands.Each(band => Math.Clamp(alpha[band], LeastAlpha, MostAlpha));
}
