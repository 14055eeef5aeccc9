using DgecCore.Calibration;
using DgecCore.Denoising;
using DgecCore.Numerics;
using DgecCore.Operators;
using DgecCore.Reconstruction;

namespace DgecCore.Training;

/// <param name="Truth">As the solver holds images. Of two map sets, the first one's.</param>
internal sealed record TrainingScan(Problem Problem, Grid<Complex32> Truth, bool MapsAreGiven)
{
    /// <exception cref="BadInputException">Not even the first iteration is sound.</exception>
    public void Solve(IDenoiser denoiser, DgecOptions options, RunContext context)
    {
        SliceResult result = new Dgec(denoiser, options with { EstimateError = false }).Run(Problem, context);
        if (result is { StopReason: StopReason.Diverged, Iterations: 1 })
        {
            throw new BadInputException(
                $"Training has diverged: the network's output is out of all bounds. Start again with a lower {Setting.LearningRate}.");
        }
    }
}

/// <summary>Small simulated scans of all the kinds that the network learns from.</summary>
internal sealed class TrainingScans(ImageAugmenter images, int threads)
{
    // Of complex scans, and of those left. Larger shares cost scans that come with maps more than they gain.
    private const double ScannerShare = 0.42, TrajectoryShare = 0.2;

    private readonly ScanSynthesizer scans = new();

    public TrainingScan Draw(int size, bool realValued, Random random)
    {
        while (true)
        {
            Grid<Complex32> image = images.DrawFieldOfView(size, size, realValued, random);
            (PreparedSlice slice, Grid<Complex32>[] coilImages) = !realValued && random.Chance(ScannerShare)
                ? AsScannersMake(image, random)
                : WithGivenMaps(image, realValued, random);
            if (Problem.Of(slice, threads) is { } problem)
            {
                Grid<Complex32> truth = problem.Canvas.FromScanImage(slice.Maps.Combine(coilImages)[0]);
                problem.Project(truth.Values);
                return new(problem, truth, slice.MapSource == MapSource.Given);
            }
        }
    }

    private static (PreparedSlice, Grid<Complex32>[]) AsScannersMake(Grid<Complex32> image, Random random)
    {
        ScannerScan scan = ScannerScans.Of(image, random.Next(), random);
        PreparedSlice slice = new Calibrator(scan.Slice.Described()).Prepare(scan.Slice, lead: null);
        return (slice, slice.Transform?.Apply(scan.CoilImages) ?? scan.CoilImages);
    }

    private (PreparedSlice, Grid<Complex32>[]) WithGivenMaps(Grid<Complex32> image, bool realValued, Random random)
    {
        bool cartesian = realValued || !random.Chance(TrajectoryShare);
        ScanRecipe recipe;
        do
        {
            recipe = ScanRecipe.Draw(random);
        }
        while (recipe.Sampling.IsCartesian != cartesian);
        SyntheticScan scan = scans.Simulate(image, realValued, realValued ? recipe with { MapError = 0 } : recipe, random);
        return (PreparedSlice.Of(scan.Slice) with { MapSource = MapSource.Given }, scan.CoilImages);
    }
}
