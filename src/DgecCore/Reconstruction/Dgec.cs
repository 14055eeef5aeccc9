using DgecCore.Calibration;
using DgecCore.Denoising;
using DgecCore.ErrorEstimation;
using DgecCore.Mri;
using DgecCore.Numerics;
using DgecCore.Operators;

namespace DgecCore.Reconstruction;

/// <summary>
/// Denoising generalised expectation consistent approximation: Algorithm 1 of Shastri, Ahmad, Metzler and Schniter,
/// "Expectation Consistent Plug-and-Play for MRI" (2022), on the Haar coefficients of the image.
/// </summary>
public sealed class Dgec(IDenoiser denoiser, DgecOptions? options = null) : IReconstructor, ISolver
{
    // Of a hastened run: the share of each step that is taken again, and the closing linear estimate's share of the image.
    private const double Momentum = 0.2, ClosingShare = 0.7;

    private readonly DgecOptions options = options ?? DgecOptions.Default;

    public SliceResult Reconstruct(ScanSlice slice, RunContext? context = null) =>
        ((ISolver)this).Solve(PreparedSlice.Of(slice), context ?? new());

    SliceResult ISolver.Solve(PreparedSlice slice, RunContext context) =>
        Problem.Of(slice, context.Threads) is { } problem ? Run(problem, context) : SliceResult.Empty(slice);

    internal SliceResult Run(Problem problem, RunContext context)
    {
        var linear = new LinearStage(problem, options, RandomDraws.Stream(context.Seed, 1));
        var denoising = new DenoisingStage(problem, denoiser, options, RandomDraws.Stream(context.Seed, 2));
        var history = new IterateHistory(problem, options);

        Message r1 = linear.FirstPrior(), r2 = new(problem.Haar, r1.Variance);                    // line 1
        Complex32[]? lastEstimate = null;
        for (int iteration = 0; history.Stop is null; iteration++)
        {
            context.Cancellation.ThrowIfCancellationRequested();

            // A probe gives a denoiser's slope but not its error, and variances that rest on it can run away,
            // above all with one coil.
            bool tune = options.AutoTune || (history.Current is { Probed: true } && (problem.Coils == 1 || history.Troubled));
            Posterior x1 = linear.Estimate(r1, iteration, tune);                                  // lines 4 and 5
            r2.SetExtrinsic(x1, r1);                                                              // lines 6 and 7

            (Posterior x2, Iterate iterate) = denoising.Estimate(r2, iteration, tune);            // lines 9 and 10
            if (history.Add(iterate, x1, x2, linear.NoiseVariance))                               // line 13
            {
                context.OnIteration?.Invoke(Status(problem, iteration, history.Limit, iterate, r2));
            }

            double damping = iteration == 0 ? 1 : history.Damping;
            context.OnStep?.Invoke(new(denoising.Shown(r2), denoising.View)
            {
                Lambda = linear.Lambda,
                PriorTrust = r1.Trust?.ToArray(),
                LinearAlpha = x1.Alpha,
                DenoiserAlpha = x2.Alpha,
                FreshTrust = x2.Trust?.ToArray(),
                Damping = damping,
            });
            r1.SetExtrinsic(x2, r2, damping);                                                     // lines 11 and 12
            if (history is { Hastened: true, Troubled: false })
            {
                if (lastEstimate is not null)
                {
                    Kernels.Combine(1, x2.Mean, -1, lastEstimate, lastEstimate);
                    Kernels.Combine(1, r1.Mean, Momentum, lastEstimate, r1.Mean);
                }

                x2.Mean.CopyTo(lastEstimate ??= new Complex32[problem.Haar.Length], 0);
            }
        }

        if (history is { Hastened: true, Stop: not StopReason.Diverged, Current.Image: var image })
        {
            Kernels.Combine(1 - ClosingShare, image, ClosingShare, linear.Image(r1, history.Count), image);
        }

        return Result(problem, history, linear, denoising, r2, context);
    }

    private SliceResult Result(
        Problem problem, IterateHistory history, LinearStage linear, DenoisingStage denoising, Message r2, RunContext context)
    {
        // The RSS has a pedestal of its own, and a run that diverged does not know its noise level.
        bool? pedestal = context.ForRss || history.Stop == StopReason.Diverged ? false : options.NoisePedestal;
        var final = new FinalStep(
            problem, history.Current?.Image ?? problem.ZeroFilled, options.RestoreMeasurements, pedestal, linear.NoiseVariance);
        SliceResult result = final.Result("D-GEC", history.Count, history.Stop.GetValueOrDefault());
        if (history.Current is not { } iterate || !options.EstimateError)
        {
            return result;
        }

        var errors = new ErrorMap(problem, new(iterate, final.Image, linear.SampleError(iterate))
        {
            Iterations = history.Count,
            Diverged = history.Stop == StopReason.Diverged,
            Previous = history.Previous,
            Milestones = history.Milestones,
            NoiseVariance = linear.NoiseVariance,
            Misfit = linear.Misfit,
            Coverage = linear.Coverage,
            LinearAlpha = linear.Alpha,
            DenoiserAlpha = denoising.Alpha,
            DenoiserInput = r2.Mean,
            DenoiserInputVariance = r2.Variance,
            DenoiserResponse = direction => denoising.ResponseTo(direction, r2),
        });
        context.OnErrorMap?.Invoke(errors);
        return result with
        {
            ErrorSd = context.OnErrorMap is null ? errors.StandardDeviation() : null,
            RssError = context is { OnErrorMap: null, ForRss: true } ? errors.RssError() : null,
            Warnings = [.. result.Warnings, .. Diagnosis.Warnings(problem, final.Misfit, linear.NoiseVariance)],
        };
    }

    private static IterationStatus Status(Problem problem, int iteration, int limit, Iterate iterate, Message denoiserInput) =>
        new(iteration, limit, () => problem.Canvas.ToScanImage(iterate.Image))
        {
            DenoiserInput = () => problem.Canvas.ToScanUnits(problem.Haar.Inverse(denoiserInput.Mean).Values),
            PredictedBandSd = Bands.Each(band => problem.Scale * Math.Sqrt(denoiserInput.Variance[band])),
        };
}
