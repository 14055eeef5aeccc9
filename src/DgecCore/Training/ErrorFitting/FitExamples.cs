using System.Collections.Concurrent;
using System.Text.Json;
using DgecCore.Calibration;
using DgecCore.Denoising;
using DgecCore.ErrorEstimation;
using DgecCore.Mri;
using DgecCore.Numerics;
using DgecCore.Platform;
using DgecCore.Reconstruction;

namespace DgecCore.Training.ErrorFitting;

/// <param name="TrueSpectrum">The error that the evidence should predict, cell by cell.</param>
internal sealed record FitExample(ErrorEvidence Evidence, float[] TrueSpectrum)
{
    /// <summary>The denoiser was trained on the image.</summary>
    public bool Familiar { get; init; }

    public ErrorFeatures Features() => new(Evidence, Familiar);
}

/// <summary>Solves simulated scans. Each leaves a file, so a run that is stopped can go on.</summary>
internal static class FitExamples
{
    // The validation suites take the numbers below.
    private const int FirstScannerScan = 100_000;

    public static FitExample[] Collect(IDenoiser denoiser, ErrorNetworkFit fit, string folder, CancellationToken cancellation)
    {
        Func<int, FitExample?> From(string images)
        {
            if (fit.ForRss)
            {
                (ScannerSuite lines, NonCartesianSuite trajectories) = (new(images), new(images));
                return number =>
                {
                    if (number % 3 == 0)
                    {
                        NonCartesianScan other = trajectories.Scan(FirstScannerScan + (number / 3));
                        return other.Flaw == Flaw.Ideal ? null : SolveForRss(new(denoiser), (other.Slice, other.Reference), number);
                    }

                    ScannerScan scan = lines.Scan(FirstScannerScan + number);
                    return SolveForRss(new(denoiser), (scan.Slice, scan.Rss), number);
                };
            }

            var scans = new FitScans(images);
            return number => Solve(Solver(denoiser, number), scans.Scan(number), number);
        }

        Func<int, FitExample?> training = From(fit.TrainingImages), validation = From(fit.ValidationImages);
        var examples = new FitExample?[fit.Scans];
        OrderablePartitioner<int> inOrder =
            Partitioner.Create(Enumerable.Range(0, examples.Length), EnumerablePartitionerOptions.NoBuffering);
        var parallel = new ParallelOptions { MaxDegreeOfParallelism = Environment.ProcessorCount, CancellationToken = cancellation };
        Parallel.ForEach(inOrder, parallel, number =>
        {
            string file = Path.Combine(folder, $"{number}.json");
            bool familiar = number % 17 < 13;
            if (!File.Exists(file))
            {
                AtomicFile.WriteText(file, JsonSerializer.Serialize((familiar ? training : validation)(number)));
            }

            examples[number] = JsonSerializer.Deserialize<FitExample>(File.ReadAllBytes(file)) is { } example
                ? example with { Familiar = familiar }
                : null;
        });
        return [.. examples.OfType<FitExample>()];
    }

    // Null if the solver diverges.
    private static FitExample? Solve(Dgec solver, (ScanSlice Slice, Grid<Complex32> Truth) scan, int seed)
    {
        ErrorMap? map = null;
        SliceResult result = solver.Reconstruct(scan.Slice, new() { Seed = seed, Threads = 1, OnErrorMap = made => map = made });
        return map?.Evidence is { } evidence
            ? new(evidence, map.Gatherer.SpectrumOf(new(result.Image.Rows, result.Image.Columns, (row, column) =>
                result.Image[row, column].Magnitude - scan.Truth[row, column].Magnitude)))
            : null;
    }

    // Null too on a grid that is larger than the truth.
    private static FitExample? SolveForRss(Dgec solver, (ScanSlice Slice, Grid<float> Rss) scan, int seed)
    {
        ErrorMap? map = null;
        PreparedSlice slice = new Calibrator(scan.Slice.Described()).Prepare(scan.Slice, lead: null);
        SliceResult result = ((ISolver)solver).Solve(slice, new() { Seed = seed, ForRss = true, OnErrorMap = made => map = made });
        if (map?.Evidence is not { } evidence || slice.Sampling.Rows != scan.Rss.Rows)
        {
            return null;
        }

        Grid<Complex32> image = OutputImage.Rss(slice, result with { ErrorSd = map.StandardDeviation() }, pedestal: true).Image;
        return new(evidence, map.Gatherer.SpectrumOf(
            new(image.Rows, image.Columns, (row, column) => image[row, column].Magnitude - scan.Rss[row, column])));
    }

    // Most runs are the default one. The rest teach the estimate about other options and other denoisers.
    private static Dgec Solver(IDenoiser denoiser, int number)
    {
        Random random = RandomDraws.Stream(2027, number);
        DgecOptions usual = DgecOptions.Default, quickPaper = DgecOptions.Paper with { ProbeEachBand = false, LinearSteps = 12 };
        return random.NextDouble() switch
        {
            < 0.03 => new(denoiser, DgecOptions.Fast),
            < 0.09 => new(denoiser, usual with { MaxIterations = (int)random.LogUniform(1, 25), StopTolerance = 0 }),
            < 0.15 => new(new WithoutVariances(denoiser)),
            < 0.19 => new(new SureThresholding()),
            < 0.21 => new(denoiser, usual with { RestoreMeasurements = false }),
            < 0.24 => new(denoiser, quickPaper with { MaxIterations = random.Next(6, 14) }),
            _ => new(denoiser),
        };
    }

    private sealed class WithoutVariances(IDenoiser denoiser) : IDenoiser
    {
        public DenoiserOutput Denoise(DenoiserInput input) => new(denoiser.Denoise(input).Image);
    }
}
