using DgecCore.ErrorEstimation;
using DgecCore.Numerics;
using DgecCore.Operators;

namespace DgecCore.Reconstruction;

/// <summary>f₁ of the paper: the estimate from the measurements and a Gaussian prior, with its Jacobian.</summary>
internal sealed class LinearStage
{
    private const double LeastAlpha = 1e-4, MostAlpha = 0.999;

    // Where the first probe's solve starts. What its few steps leave unsolved keeps this α, and one near 1 unsettles random lines.
    private const double FirstResponse = 0.3;

    // Of what a band's samples would tell if no other band were in doubt.
    private const double LeastUse = 0.5;
    private const double NoiseFloorDecay = 0.5, TrajectoryFloor = 10;

    // The residual costs about two steps of a solve, and soon stops moving.
    private static readonly int[] TrackingIterations = [1, 2, 4, 7, 12];

    private readonly Problem problem;
    private readonly Haar haar;
    private readonly DgecOptions options;
    private readonly LinearSystem system;
    private readonly ConjugateGradients solver;
    private readonly NoiseTracker noise;
    private readonly Complex32[] estimate, lastPrior, probe, rightSide, image, work;

    // The last response to each probe, in units of √τ, as the start of the next solve.
    private readonly Complex32[][] responses;
    private double[]? probedLambda;

    public LinearStage(Problem problem, DgecOptions options, Random random)
    {
        (this.problem, this.options, haar) = (problem, options, problem.Haar);
        (system, solver) = (new(problem), new(haar.Length));
        (estimate, lastPrior, probe, rightSide, image, work) = (Zeros(), Zeros(), Zeros(), Zeros(), Zeros(), Zeros());
        responses = [.. Enumerable.Range(0, options.ProbeEachBand ? Haar.Bands : 1).Select(_ => Zeros())];
        Bands.DrawProbe(probe, problem.RealValued, random);
        noise = new(problem);
    }

    /// <summary>E|w|² of one sample. It follows the residual where the scan gives none.</summary>
    public double NoiseVariance => noise.Variance;

    /// <summary>See <see cref="NoiseTracker.VarianceIn"/>.</summary>
    public double[] Misfit => Bands.Each(noise.VarianceIn);

    /// <summary>The last solve's weight of the prior in each band.</summary>
    public double[] Lambda { get; private set; } = [];

    public double[] Alpha { get; private set; } = new double[Haar.Bands];

    /// <summary>See <see cref="LinearSystem.Coverage"/>.</summary>
    public Grid<float> Coverage => system.Coverage;

    /// <summary>Nothing is known at first: zero, with each band's variance guessed from its measured part.</summary>
    public Message FirstPrior()
    {
        haar.Forward(problem.ZeroFilled, work);
        double[] variance =
            Bands.Each(band => problem.Support.MeanProduct(work, work, band) / Math.Max(system.SampledShares[band], 0.02));

        // A flat object can leave a coarse band nearly empty by chance. So sure a prior would stall the solves.
        for (int band = Haar.Bands - 4; band > 0; band--)
        {
            variance[band] = Math.Max(variance[band], variance[band + 3]);
        }

        return new(haar, variance);
    }

    /// <summary>The result's coefficients are valid until the next call.</summary>
    /// <param name="tune">As <see cref="DgecOptions.AutoTune"/>.</param>
    public Posterior Estimate(Message prior, int iteration, bool tune = false)
    {
        Posterior posterior = Solve(prior, iteration);
        if (tune)
        {
            prior.SetVariance(posterior.ObservedVariance(prior, problem.Support, work));
            posterior = Solve(prior, iteration);
        }

        return posterior;
    }

    /// <summary>The estimate alone, as an image that is valid until the next call.</summary>
    public Complex32[] Image(Message prior, int iteration)
    {
        SolveForMean(prior, options.LinearSteps, Weigh(prior, iteration));
        return image;
    }

    /// <summary>See <see cref="ErrorSampler"/>.</summary>
    public ErrorSample SampleError(Iterate iterate) =>
        new ErrorSampler(problem, system, iterate.Image).Draw(iterate, Alpha, probe, NoiseVariance, solver);

    private Posterior Solve(Message prior, int iteration)
    {
        double tolerance = Weigh(prior, iteration);
        (double[] tau, double[] lambda) = (prior.Variance, Lambda);
        int effort = iteration == 0 ? 2 : 1;
        SolveForMean(prior, effort * options.LinearSteps, tolerance);
        if (options.TrackNoise && TrackingIterations.Contains(iteration))
        {
            noise.Update(image, Alpha);
        }

        if (probedLambda is not { } last
            || Bands.Each(band => Math.Abs(Math.Log(lambda[band] / last[band]))).Max() >= options.ProbeRefresh)
        {
            Alpha = ProbeJacobian(tau, lambda, effort * (int)Math.Ceiling(options.ProbeShare * options.LinearSteps), tolerance);
            probedLambda = lambda;
        }

        return new(estimate, Alpha, Bands.Each(band => Alpha[band] * tau[band]));
    }

    /// <summary>Sets the system's λ, and returns the tolerance of its solves.</summary>
    private double Weigh(Message prior, int iteration)
    {
        // Pretending to more noise at first keeps the system well conditioned while the prior is still poor.
        double[] tau = prior.Variance;
        double floor = options.NoiseFloor * Math.Pow(NoiseFloorDecay, iteration), fine = tau[^6..].Average();

        // A trajectory leaves gaps in coarse bands too. A small λ there fills them with blocks that pass for anatomy.
        double own = problem.Sampling.IsCartesian ? 0 : TrajectoryFloor / problem.Coils;
        double[] variance = Bands.Each(band =>
            Math.Max(noise.VarianceIn(band) * problem.Components / 2, floor * Math.Max(fine, own * tau[band])));
        Lambda = Bands.Each(band => variance[band] / tau[band]);
        system.SetLambda(Lambda, prior.Trust);

        // The exact posterior's own error has eᴴSe = noise · pixels, which is the scale of the tolerance.
        return options.LinearTolerance * variance[^1] * problem.Support.PixelCount;
    }

    private void SolveForMean(Message prior, int maxSteps, double tolerance)
    {
        // The solution follows the prior by α on average, and wholly where nothing is measured. Errors in the start are
        // slowest to mend just there, so it leans that way.
        Kernels.Combine(1, prior.Mean, -1, lastPrior, work);
        haar.Combine(estimate, work, work, band => (1, (1 + Alpha[band]) / 2));
        haar.Inverse(work, image);
        prior.Mean.CopyTo(lastPrior, 0);

        prior.Mean.CopyTo(work, 0);
        system.ApplyLambda(work);
        haar.Inverse(work, rightSide);
        Kernels.Combine(1, rightSide, 1, problem.ZeroFilled, rightSide);
        solver.Solve(system, rightSide, image, maxSteps, tolerance);
        haar.Forward(image, estimate);
    }

    // The stage is linear in its prior, so its response to a probe of the size of the prior's error gives the trace.
    // It leaves out the prior's trust, so that α, and with it the fixed point, is that of plain D-GEC.
    private double[] ProbeJacobian(double[] tau, double[] lambda, int maxSteps, double tolerance)
    {
        system.SetLambda(lambda);
        double[] measured = new double[Haar.Bands], sd = Bands.Each(band => Math.Sqrt(tau[band]));
        foreach ((int index, Complex32[] response) in responses.Index())
        {
            bool Probes(int band) => responses.Length == 1 || band == index;
            haar.Combine(probe, probe, work, band => (Probes(band) ? lambda[band] * sd[band] : 0, 0));
            haar.Inverse(work, rightSide);
            if (probedLambda is null)
            {
                haar.Combine(probe, probe, response, band => (Probes(band) ? FirstResponse : 0, 0));
            }

            haar.Scale(response, sd);
            haar.Inverse(response, image);
            double share = responses.Length == 1 ? 1 : (double)haar.SizeOf(index) / haar.Length;
            solver.Solve(system, rightSide, image, maxSteps, share * tolerance);
            haar.Forward(image, response);
            haar.Scale(response, Bands.Each(band => 1 / sd[band]));
            foreach (int band in Enumerable.Range(0, Haar.Bands).Where(Probes))
            {
                // Even full sampling leaves λ/(1 + λ). A solve that is cut short can give less, and the denoiser would
                // then be told that this band has no error.
                double least = Math.Clamp(lambda[band] / (1 + lambda[band]), LeastAlpha, MostAlpha);

                // In a band of few coefficients, the probes of far less certain bands can swamp its own. An α near 1 would
                // then multiply the next message a thousandfold.
                double most = Math.Clamp(1 - (LeastUse * system.SampledShares[band] / (1 + lambda[band])), least, MostAlpha);
                measured[band] = Math.Clamp(problem.Support.MeanProduct(probe, response, band), least, most);
            }
        }

        return measured;
    }

    private Complex32[] Zeros() => new Complex32[haar.Length];
}
