using DgecCore.Denoising;
using DgecCore.Reconstruction;
using DgecCore.Reporting;

namespace DgecBenchmarks;

/// <summary>Fits <see cref="ErrorWeights"/>, so that both the total error and its place come out right.</summary>
internal static class ErrorCalibration
{
    private const double PlaceWeight = 0.1;
    private const int Rounds = 400;

    // The fit sees settled images only. A run that is cut short has a far larger last change, which more would overrate.
    private const double MostLastChange = 1.5;

    public static void Report(IDenoiser denoiser, IEnumerable<ValidationScan> scans)
    {
        Table.Head("Kind", "Scans", "Denoiser", "Sampled", "Last change", "Restored", "Complex share", "Mean miss, dB");
        foreach (IGrouping<ErrorKind, Sample> group in scans.AsParallel().Select(scan => Measure(denoiser, scan))
            .ToLookup(sample => sample.Kind).OrderBy(group => group.Key))
        {
            double[] values = Minimize(tried => group.Average(sample => sample.Loss(tried)));
            double miss = 10 / Math.Log(10) * group.Average(sample => Math.Abs(sample.Misses(values).Level));
            Table.Row([$"{group.Key}", $"{group.Count()}", .. values.Select(value => $"{value:0.00}"), $"{miss:0.00}"]);
        }
    }

    // A random search, as the weights trade off against each other and would trap one that moves them one at a time.
    private static double[] Minimize(Func<double[], double> loss)
    {
        var random = new Random(0);
        double[] best = [0.5, 2, 0.5, 0.5, 0.6];
        for (int round = 0; round < Rounds; round++)
        {
            double reach = Math.Pow(0.02, (double)round / Rounds);
            double[] Moved(int _) => Array.ConvertAll(best, value => value * Math.Exp(reach * ((2 * random.NextDouble()) - 1)));
            best = Enumerable.Range(0, 5).Select(Moved).Where(tried => tried[2] <= MostLastChange).Append(best).MinBy(loss)!;
        }

        return best;
    }

    private static Sample Measure(IDenoiser denoiser, ValidationScan scan)
    {
        ErrorMap? map = null;
        SliceResult result = new Dgec(denoiser).Reconstruct(scan.Slice, new() { OnErrorMap = made => map = made });
        IEnumerable<int> parts = Enumerable.Range(0, map!.Parts.Length);
        return new(
            map.Kind,
            scan.Slice.RealValued,
            [.. parts.Select(part =>
                ValidationRun.BlockMeanSquares(map.StandardDeviation([.. parts.Select(other => other == part ? 1.0 : 0)])))],
            ValidationRun.BlockMeanSquares(result.Image.Abs().DistanceFrom(scan.Truth.Abs())));
    }

    private sealed record Sample(ErrorKind Kind, bool RealValued, double[][] PartBlocks, double[] TrueBlocks)
    {
        // Squared, because large misses are mostly too hopeful, and a fit to the median would ignore them.
        public double Loss(double[] values)
        {
            (double level, double place) = Misses(values);
            return (level * level) + (PlaceWeight * place);
        }

        public (double Level, double Place) Misses(double[] values)
        {
            double[] weights = new ErrorWeights(values[0], values[1], values[2], values[3], values[4]).OfParts(RealValued);
            double total = 0, misplaced = 0, truth = TrueBlocks.Average();
            for (int block = 0; block < TrueBlocks.Length; block++)
            {
                double predicted = 0;
                for (int part = 0; part < weights.Length; part++)
                {
                    predicted += weights[part] * PartBlocks[part][block];
                }

                total += predicted;
                misplaced += Math.Abs(Math.Sqrt(predicted) - Math.Sqrt(TrueBlocks[block]));
            }

            return (Math.Log(total / TrueBlocks.Length / truth), misplaced / TrueBlocks.Length / Math.Sqrt(truth));
        }
    }
}
