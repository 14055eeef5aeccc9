using DgecCore.Numerics;

namespace DgecCore.Reconstruction;

/// <summary>f₁ of the paper: the estimate from the measurements and a Gaussian prior, with its Jacobian.</summary>
internal sealed class LinearStage
{
    private const double LeastAlpha = 1e-4, MostAlpha = 0.999;

    private readonly Problem problem;
    private readonly Haar haar;
    private readonly DgecOptions options;
    private readonly LinearSystem system;
    private readonly ConjugateGradients solver;
    private readonly Complex32[] estimate, lastPrior, probe, rightSide, image, work;

    // The last response to each probe, in units of √τ, as the start of the next solve.
    private readonly Complex32[][] responses;
    private double[] alpha = new double[Haar.Bands];
    private double[]? probedLambda;

    public LinearStage(Problem problem, DgecOptions options, Random random)
    {
        (this.problem, this.options, haar) = (problem, options, problem.Haar);
        (system, solver) = (new(problem), new(haar.Length));
        (estimate, lastPrior, probe, rightSide, image, work) = (Zeros(), Zeros(), Zeros(), Zeros(), Zeros(), Zeros());
        responses = [.. Enumerable.Range(0, options.ProbeEachBand ? Haar.Bands : 1).Select(_ => Zeros())];
        Bands.DrawProbe(probe, problem.RealValued, random);
        NoiseVariance = problem.NoiseVariance;
    }

    /// <summary>E|w|² of one sample. It follows the residual where the scan gives none.</summary>
    public double NoiseVariance { get; private set; }

    /// <summary>Nothing is known at first: zero, with each band's variance guessed from its measured part.</summary>
    public Message FirstPrior()
    {
        haar.Forward(problem.ZeroFilled, work);
        return new(haar, Bands.Each(band => problem.Support.MeanProduct(work, work, band) / Math.Max(system.SampledShares[band], 0.02)));
    }

    /// <summary>The result's coefficients are valid until the next call.</summary>
    public Posterior Estimate(Message prior, int iteration)
    {
        Posterior posterior = Solve(prior, iteration);
        if (options.AutoTune)
        {
            prior.SetVariance(posterior.ObservedVariance(prior, problem.Support, work));
            posterior = Solve(prior, iteration);
        }

        return posterior;
    }

    private Posterior Solve(Message prior, int iteration)
    {
        // Pretending to more noise at first keeps the system well conditioned while the prior is still poor.
        double[] tau = prior.Variance;
        double floor = options.NoiseFloor * Math.Pow(options.NoiseFloorDecay, iteration) * tau[^6..].Average();
        double noise = Math.Max(NoiseVariance * problem.Components / 2, floor);
        double[] lambda = Bands.Each(band => noise / tau[band]);
        system.SetLambda(lambda);

        // The exact posterior's own error has eᴴSe = noise · pixels, which is the scale of the tolerance.
        double tolerance = options.LinearTolerance * noise * problem.Support.PixelCount;
        int effort = iteration == 0 ? 2 : 1;
        SolveForMean(prior, lambda, effort * options.LinearSteps, tolerance);
        if (iteration > 0 && problem.Slice is { NoiseVariance: null, Coils: > 1 } && options.TrackNoise)
        {
            NoiseVariance = NoiseFromResidual();
        }

        if (probedLambda is not { } last || Bands.Each(band => Math.Abs(Math.Log(lambda[band] / last[band]))).Max() >= options.ProbeRefresh)
        {
            alpha = ProbeJacobian(tau, lambda, effort * options.ProbeSteps, tolerance);
            probedLambda = lambda;
        }

        return new(estimate, alpha, Bands.Each(band => alpha[band] * tau[band]));
    }

    private void SolveForMean(Message prior, double[] lambda, int maxSteps, double tolerance)
    {
        // The Jacobian predicts how the last solution moves with the prior.
        Kernels.Combine(1, prior.Mean, -1, lastPrior, work);
        haar.Combine(estimate, work, work, band => (1, alpha[band]));
        haar.Inverse(work, image);
        prior.Mean.CopyTo(lastPrior, 0);

        haar.Combine(prior.Mean, prior.Mean, work, band => (lambda[band], 0));
        haar.Inverse(work, rightSide);
        Kernels.Combine(1, rightSide, 1, problem.ZeroFilled, rightSide);
        solver.Solve(system, rightSide, image, maxSteps, tolerance);
        haar.Forward(image, estimate);
    }

    // The stage is linear in its prior, so its response to a probe of the size of the prior's error gives the trace.
    private double[] ProbeJacobian(double[] tau, double[] lambda, int maxSteps, double tolerance)
    {
        double[] measured = new double[Haar.Bands], sd = Bands.Each(band => Math.Sqrt(tau[band]));
        foreach ((int index, Complex32[] response) in responses.Index())
        {
            bool Probes(int band) => responses.Length == 1 || band == index;
            haar.Combine(probe, probe, work, band => (Probes(band) ? lambda[band] * sd[band] : 0, 0));
            haar.Inverse(work, rightSide);
            haar.Scale(response, sd);
            haar.Inverse(response, image);
            solver.Solve(system, rightSide, image, maxSteps, responses.Length == 1 ? tolerance : tolerance * haar.SizeOf(index) / haar.Length);
            haar.Forward(image, response);
            haar.Scale(response, Bands.Each(band => 1 / sd[band]));
            foreach (int band in Enumerable.Range(0, Haar.Bands).Where(Probes))
            {
                measured[band] = Math.Clamp(problem.Support.MeanProduct(probe, response, band), LeastAlpha, MostAlpha);
            }
        }

        return measured;
    }

    // The residual over its degrees of freedom: the samples, less those that the fit has used up.
    private double NoiseFromResidual()
    {
        double samples = (double)problem.SampledPoints * problem.Slice.Coils;
        double fitted = problem.Support.PixelCount * (1 - Bands.Mean(alpha)) * problem.Components / 2;
        double variance = options.NoiseShare * problem.Misfit(image) / Math.Max(samples - fitted, 0.02 * samples);
        return Math.Clamp(variance, 0.01 * problem.NoiseVariance, problem.NoiseVariance);
    }

    private Complex32[] Zeros() => new Complex32[haar.Length];
}
