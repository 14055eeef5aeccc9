using DgecCore.Denoising;
using DgecCore.Mri;
using DgecCore.Numerics;

namespace DgecCore.Reconstruction;

/// <summary>
/// Denoising generalised expectation consistent approximation: Algorithm 1 of Shastri, Ahmad, Metzler and Schniter,
/// "Expectation Consistent Plug-and-Play for MRI" (2022), on the Haar coefficients of the image.
/// </summary>
public sealed class Dgec(IDenoiser denoiser, DgecOptions? options = null) : IReconstructor
{
    private readonly DgecOptions options = options ?? DgecOptions.Default;

    public SliceResult Reconstruct(ScanSlice slice, RunContext? context = null)
    {
        context ??= new();
        return Problem.Solve(slice, context, problem => Run(problem, context));
    }

    internal SliceResult Run(Problem problem, RunContext context)
    {
        var linear = new LinearStage(problem, options, RandomDraws.Stream(context.Seed, 1));
        var denoising = new DenoisingStage(problem, denoiser, options, RandomDraws.Stream(context.Seed, 2));
        var history = new IterateHistory(problem, options);

        Message r1 = linear.FirstPrior(), r2 = new(problem.Haar, r1.Variance);                    // line 1
        for (int iteration = 0; history.Stop is null; iteration++)
        {
            context.Cancellation.ThrowIfCancellationRequested();

            Posterior x1 = linear.Estimate(r1, iteration);                                        // lines 4 and 5
            r2.SetExtrinsic(x1, r1);                                                              // lines 6 and 7

            (Posterior x2, Iterate iterate) = denoising.Estimate(r2, iteration);                  // lines 9 and 10
            if (history.Add(iterate, x1, x2, linear.NoiseVariance))                               // line 13
            {
                context.OnIteration?.Invoke(Status(problem, iteration, iterate, r2));
            }

            r1.SetExtrinsic(x2, r2, iteration == 0 ? 1 : history.Damping);                        // lines 11 and 12
        }

        return Result(problem, history, linear, denoising, r2, context);
    }

    private SliceResult Result(
        Problem problem, IterateHistory history, LinearStage linear, DenoisingStage denoising, Message r2, RunContext context)
    {
        Complex32[] image = [.. history.Current?.Image ?? problem.ZeroFilled];
        double misfit = problem.Finish(image, options.RestoreMeasurements, options.NoisePedestal, linear.NoiseVariance);
        SliceResult result = problem.Result("D-GEC", image, history.Count, history.Stop.GetValueOrDefault());
        if (history.Current is not { } iterate || !options.EstimateError)
        {
            return result;
        }

        var errors = new ErrorMap(problem, new(iterate, image, history, linear, denoising, r2));
        context.OnErrorMap?.Invoke(errors);
        return result with
        {
            NoiseVariance = linear.NoiseVariance * problem.Scale * problem.Scale,
            ErrorSd = context.OnErrorMap is null ? errors.StandardDeviation() : null,
            Warnings = [.. result.Warnings, .. Diagnosis.Warnings(problem, misfit, linear.NoiseVariance)],
        };
    }

    private IterationStatus Status(Problem problem, int iteration, Iterate iterate, Message denoiserInput) =>
        new(iteration, options.IterationLimit(problem), () => problem.ToScanImage(iterate.Image))
        {
            DenoiserInput = () => problem.ToScanUnits(problem.Haar.Inverse(denoiserInput.Mean).Values),
            PredictedBandSd = Bands.Each(band => problem.Scale * Math.Sqrt(denoiserInput.Variance[band])),
        };
}
