using DgecCore.Denoising;
using DgecCore.Mri;
using DgecCore.Numerics;
using DgecCore.Pipeline;
using DgecCore.Reconstruction;
using DgecCore.Reporting;
using DgecCore.Training;

namespace DgecBenchmarks;

/// <summary>Quality, stability and the predicted PSNR of a run without options, over the <see cref="ScannerSuite"/>.</summary>
internal static class ScannerRun
{
    public static void Report(IDenoiser denoiser, ScannerSuite suite, int count)
    {
        Outcome[] outcomes = [.. Enumerable.Range(0, count).AsParallel().Select(number => Run(denoiser, suite.Scan(number)))];
        Table.Head(
            "Scans", "Count", "PSNR", "Inside the object", "Gain over zero-filled, mean (least)", "Diverged",
            "Predicted − true PSNR, median (5% to 95%)", "Within 1 dB");
        foreach (string trait in outcomes.SelectMany(outcome => outcome.Traits).Distinct().Order())
        {
            Outcome[] group = Array.FindAll(outcomes, outcome => outcome.Traits.Contains(trait));
            Table.Row(
                trait,
                $"{group.Length}",
                $"{group.Average(outcome => outcome.Psnr):0.0}",
                $"{group.Average(outcome => outcome.Inside):0.0}",
                $"{group.Average(outcome => outcome.Gain):0.0} ({group.Min(outcome => outcome.Gain):0.0})",
                $"{group.Count(outcome => outcome.Diverged)}",
                Table.SignedRange(group.Select(outcome => outcome.Optimism)),
                $"{100.0 * group.Count(outcome => Math.Abs(outcome.Optimism) <= 1) / group.Length:0}%");
        }
    }

    private static Outcome Run(IDenoiser denoiser, ScannerScan scan)
    {
        ScanSlice slice = scan.Slice;
        SolvedSlice solved = new SliceSolver(slice.Described(), new(), () => new Dgec(denoiser)).Solve(0, slice, lead: null, new());
        Grid<float> image = solved.Output.Image.Abs();
        Grid<float> zeroFilled = Coils.RssOfKSpace(slice.KSpace);
        double psnr = ImageScores.Of(image, scan.Rss)!.Psnr;
        Grid<bool> body = scan.Body();
        double inside = image.DistanceFrom(scan.Rss).Values.Where((_, pixel) => body.Values[pixel]).Average(error => error * error);
        return new(
            scan.Traits,
            psnr,
            ImageScores.Decibels(scan.Rss.Peak(), inside),
            psnr - ImageScores.Of(zeroFilled, scan.Rss)!.Psnr,
            solved.Result.StopReason == StopReason.Diverged,
            ImageScores.PredictedPsnr(image, solved.Output.ErrorSd!)!.Value - psnr);
    }

    private sealed record Outcome(string[] Traits, double Psnr, double Inside, double Gain, bool Diverged, double Optimism);
}
