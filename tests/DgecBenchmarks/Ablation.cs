using DgecCore.Calibration;
using DgecCore.Denoising;
using DgecCore.Operators;
using DgecCore.Reconstruction;

namespace DgecBenchmarks;

/// <summary>
/// Changes one setting at a time, and prints the mean change in PSNR and the processor time, against the default.
/// </summary>
internal static class Ablation
{
    public static void OfDgec(IDenoiser denoiser, ValidationScan[] scans)
    {
        DgecOptions usual = DgecOptions.Default, paper = DgecOptions.Paper;
        (string Name, DgecOptions Options)[] variants =
        [
            ("default", usual),
            ("--always-probe on", usual with { AlwaysProbe = true }),
            ("--always-probe on --probe-each-band on", usual with { AlwaysProbe = true, ProbeEachBand = true }),
            ("--auto-tune on", usual with { AutoTune = true }),
            ($"--damping {paper.Damping}", usual with { Damping = paper.Damping }),
            ("no momentum or closing", usual with { Hasten = false }),
            ("--local-variance off", usual with { LocalVariance = false }),
            ($"--linear-steps {paper.LinearSteps} --linear-tolerance {paper.LinearTolerance}",
                usual with { LinearSteps = paper.LinearSteps, LinearTolerance = paper.LinearTolerance }),
            ("--noise-floor 0", usual with { NoiseFloor = 0 }),
            ("--track-noise off", usual with { TrackNoise = false }),
            ("--vary-orientation off", usual with { VaryOrientation = false }),
            ("--average-iterates off", usual with { AverageIterates = false }),
            ("--noise-pedestal off", usual with { NoisePedestal = false }),
            ("--restore-measurements off", usual with { RestoreMeasurements = false }),
            ("--preset fast", DgecOptions.Fast),
            ("--preset best", DgecOptions.Best),
            ("--preset paper", paper),
        ];
        Compare(scans, variants.Select(variant =>
            (variant.Name, (Func<ValidationScan, IReconstructor>)(_ => new Dgec(denoiser, variant.Options)))));
    }

    public static void OfPnpPds(IDenoiser denoiser, ValidationScan[] scans)
    {
        IReconstructor Scaled(ValidationScan scan, double sigmaFactor, double stepFactor)
        {
            (double sigma, double step) = PnpPds.Settings(Problem.Of(PreparedSlice.Of(scan.Slice))!, new());
            return new PnpPds(denoiser, new() { Sigma = sigma * sigmaFactor, StepSize = step * stepFactor });
        }

        (double Sigma, double Step)[] factors = [(1, 1), (0.7, 1), (1.4, 1), (1, 0.5), (1, 2)];
        Compare(scans, factors.Select(factor =>
            ($"sigma × {factor.Sigma}, step × {factor.Step}",
                (Func<ValidationScan, IReconstructor>)(scan => Scaled(scan, factor.Sigma, factor.Step)))));
    }

    private static void Compare(
        ValidationScan[] scans, IEnumerable<(string Name, Func<ValidationScan, IReconstructor> Method)> variants)
    {
        string[] groups = [.. scans.Select(scan => scan.Group).Distinct().Order()];
        Table.Head(["Setting", .. groups, "Time"]);
        (double[] Psnr, TimeSpan Time)? first = null;
        foreach ((string name, Func<ValidationScan, IReconstructor> method) in variants)
        {
            TimeSpan start = Environment.CpuUsage.TotalTime;
            ILookup<string, double> scores = scans.AsParallel()
                .Select(scan => (scan.Group, Psnr: scan.Psnr(method(scan).Reconstruct(scan.Slice).Image)))
                .ToLookup(score => score.Group, score => score.Psnr);
            (double[] psnr, TimeSpan time) =
                ([.. groups.Select(group => scores[group].Average())], Environment.CpuUsage.TotalTime - start);
            IEnumerable<string> cells = first is { } usual
                ? psnr.Zip(usual.Psnr, (own, other) => $"{own - other:+0.00;−0.00;0.00}")
                : psnr.Select(value => $"{value:0.00} dB");
            first ??= (psnr, time);
            Table.Row([name, .. cells, $"{time / first.Value.Time:0.0}×"]);
        }
    }
}
