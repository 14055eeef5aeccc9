using DgecCore.Denoising;
using DgecCore.Numerics;
using DgecCore.Reconstruction;
using DgecCore.Reporting;

namespace DgecBenchmarks;

/// <summary>Quality, stability and the error estimate of default D-GEC over the validation suite.</summary>
internal static class ValidationRun
{
    private const int Block = 8;

    public static void Report(IDenoiser denoiser, IEnumerable<ValidationScan> scans)
    {
        Outcome[] outcomes = [.. scans.AsParallel().Select(scan => Run(denoiser, scan))];
        Table.Head(
            "Scans", "Count", "PSNR", "Gain over zero-filled, mean (least)", "Diverged", "Warned",
            "Lost since best iterate, mean (most)",
            "Predicted − true PSNR, median (5% to 95%)", "Within 1 dB", "Correlation, median", "Noise SD / true, median");
        foreach (IGrouping<string, Outcome> group in outcomes.GroupBy(outcome => outcome.Group).OrderBy(group => group.Key))
        {
            Table.Row(
                group.Key,
                $"{group.Count()}",
                $"{group.Average(outcome => outcome.Psnr):0.00}",
                $"{group.Average(outcome => outcome.Gain):0.0} ({group.Min(outcome => outcome.Gain):0.0})",
                $"{group.Count(outcome => outcome.Diverged)}",
                $"{group.Count(outcome => outcome.Warned)}",
                $"{group.Average(outcome => outcome.Lost):0.00} ({group.Max(outcome => outcome.Lost):0.00})",
                Table.SignedRange(group.Select(outcome => outcome.Optimism)),
                $"{100.0 * group.Count(outcome => Math.Abs(outcome.Optimism) <= 1) / group.Count():0}%",
                $"{group.Select(outcome => outcome.Correlation).Quantile(0.5):0.00}",
                $"{group.Select(outcome => outcome.NoiseRatio).Quantile(0.5):0.00}");
        }
    }

    private static double[] BlockMeanSquares(Grid<float> map) =>
        new Grid<double>(map.Rows / Block, map.Columns / Block, (row, column) =>
        map.Window(row * Block, column * Block, Block, Block).Values.Average(value => (double)value * value)).Values;

    // Pearson's correlation between the RMS values of blocks.
    private static double BlockCorrelation(Grid<float> predicted, Grid<float> actual)
    {
        static double[] CenteredBlocks(Grid<float> map)
        {
            double[] blocks = Array.ConvertAll(BlockMeanSquares(map), Math.Sqrt);
            double mean = blocks.Average();
            return [.. blocks.Select(block => block - mean)];
        }

        return System.Numerics.Tensors.TensorPrimitives.CosineSimilarity<double>(
            CenteredBlocks(predicted), CenteredBlocks(actual));
    }

    private static Outcome Run(IDenoiser denoiser, ValidationScan scan)
    {
        var trace = new List<double>();
        SliceResult result =
            new Dgec(denoiser).Reconstruct(scan.Slice, new() { OnIteration = status => trace.Add(scan.Psnr(status.Estimate())) });
        Grid<float> image = result.Image.Abs(), truth = scan.Truth.Abs();
        double psnr = scan.Psnr(result.Image);
        return new(
            scan.Group,
            psnr,
            psnr - scan.Psnr(new ZeroFilled().Reconstruct(scan.Slice).Image),
            result.StopReason == StopReason.Diverged,
            result.Warnings.Count > 0,
            trace.Max() - trace[^1],
            ImageScores.PredictedPsnr(image, result.ErrorSd!)!.Value - ImageScores.Of(image, truth)!.Psnr,
            BlockCorrelation(result.ErrorSd!, image.DistanceFrom(truth)),
            Math.Sqrt(result.NoiseVariance!.Value) / scan.Recipe.NoiseSd);
    }

    private sealed record Outcome(
        string Group, double Psnr, double Gain, bool Diverged, bool Warned, double Lost, double Optimism, double Correlation,
        double NoiseRatio);
}
