using DgecCore.Denoising;
using DgecCore.Reconstruction;
using DgecCore.Reporting;

namespace DgecBenchmarks;

/// <summary>Fits the weights of <see cref="ErrorMap"/>, so that both the total error and its place come out right.</summary>
internal static class ErrorCalibration
{
    private const double PlaceWeight = 0.3;
    private const int Parts = 4;

    public static void Report(IDenoiser denoiser, IEnumerable<ValidationScan> scans)
    {
        Table.Head("Masks", "Scans", "Denoiser", "Restored noise", "Last change", "Unseen texture", "Mean miss, dB");
        foreach (IGrouping<bool, Sample> group in scans.AsParallel().Select(scan => Measure(denoiser, scan))
            .ToLookup(sample => sample.Lines))
        {
            double[] weights = [.. Enumerable.Repeat(1.0, Parts)];
            double Loss(double[] tried) => group.Average(sample => sample.Loss(tried, PlaceWeight));
            for (double factor = 2; factor > 1.01; factor = Math.Pow(factor, 0.9))
            {
                foreach (int part in Enumerable.Range(0, Parts))
                {
                    weights = new[] { 1, factor, 1 / factor }
                        .Select(change => weights.Select((weight, i) => i == part ? weight * change : weight).ToArray())
                            .MinBy(Loss)!;
                }
            }

            double miss = 10 / Math.Log(10) * group.Average(sample => sample.Loss(weights, 0));
            Table.Row(
                [group.Key ? "lines" : "points", $"{group.Count()}", .. weights.Select(weight => $"{weight:G2}"), $"{miss:0.0}"]);
        }
    }

    private static Sample Measure(IDenoiser denoiser, ValidationScan scan)
    {
        SliceResult result = new Dgec(denoiser).Reconstruct(scan.Slice);
        double[] Only(int part) => [.. Enumerable.Range(0, Parts).Select(i => i == part ? 1.0 : 0)];
        return new(
            scan.HasLines,
            [.. Enumerable.Range(0, Parts)
                .Select(part => ValidationRun.BlockMeanSquares(result.ErrorMap!.StandardDeviation(Only(part))))],
            ValidationRun.BlockMeanSquares(result.Image.Abs().DistanceFrom(scan.Truth.Abs())));
    }

    private sealed record Sample(bool Lines, double[][] PartBlocks, double[] TrueBlocks)
    {
        public double Loss(double[] weights, double placeWeight)
        {
            double total = 0, misplaced = 0, truth = TrueBlocks.Average();
            for (int block = 0; block < TrueBlocks.Length; block++)
            {
                double predicted = 0;
                for (int part = 0; part < Parts; part++)
                {
                    predicted += weights[part] * PartBlocks[part][block];
                }

                total += predicted;
                misplaced += Math.Abs(Math.Sqrt(predicted) - Math.Sqrt(TrueBlocks[block]));
            }

            return Math.Abs(Math.Log(total / TrueBlocks.Length / truth))
                + (placeWeight * misplaced / TrueBlocks.Length / Math.Sqrt(truth));
        }
    }
}
