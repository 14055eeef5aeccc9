using DgecCore.Denoising;
using DgecCore.Numerics;
using DgecCore.Operators;
using DgecCore.Reconstruction;

namespace DgecCore.Training;

/// <summary>Stage 2: patches of what D-GEC hands to the network being trained, on small simulated scans.</summary>
/// <param name="leastExamples">Until there are this many iterates to draw from, every draw solves another scan.</param>
internal sealed class SolverExamples(TrainingScans scans, IDenoiser denoiser, int leastExamples)
{
    // Solving costs as much as learning from 40 patches, so each scan serves many.
    private const int PatchesFromAScan = 150, MostExamples = 700;

    private readonly List<Example>[] pools = [[], []];
    private int drawn;

    public Example Draw(bool realValued, Random random)
    {
        List<Example> pool = pools[realValued ? 1 : 0];
        if (drawn++ % PatchesFromAScan == 0 || pool.Count < leastExamples)
        {
            pool.AddRange(SolveOneScan(realValued, random));
            pool.RemoveRange(0, Math.Max(0, pool.Count - MostExamples));
        }

        return random.Pick(pool).Patch(random);
    }

    private List<Example> SolveOneScan(bool realValued, Random random)
    {
        TrainingScan scan = scans.Draw(random.Pick([128, 160, 192, 192]), realValued, random);
        var examples = new List<Example>();
        scan.Solve(
            denoiser,
            new() { MaxIterations = scan.MapsAreGiven ? 12 : 8 },
            new() { Seed = random.Next(), OnIteration = status => examples.Add(new(InputOf(status, scan.Problem), scan.Truth)) });
        return examples;
    }

    // Of two map sets, the first one's image.
    private static DenoiserInput InputOf(IterationStatus status, Problem problem)
    {
        Grid<Complex32> image = status.DenoiserInput!();
        Kernels.Scale(image.Values, 1 / problem.Scale);
        return new(image, [.. status.PredictedBandSd!.Select(sd => sd / problem.Scale / Math.Sqrt(problem.Components))], problem.RealValued)
        {
            Threads = problem.Threads,
            Origin = problem.NoiseOrigin(),
        };
    }
}
