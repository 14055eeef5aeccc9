namespace DgecCore.Reporting;

/// <summary>One figure for each scan and method, ready to be set as Markdown or HTML.</summary>
internal sealed record ScoreTable(
    string Title, string Explanation, IReadOnlyList<string> Methods, IReadOnlyList<ScoreRow> Rows)
{
    /// <summary>The paper's PSNR and SSIM, and the time.</summary>
    public static ScoreTable[] Of(EvaluationReport report) =>
    [
        Make(report, "PSNR (dB)", "Mean ± SD over slices.", run => run.Psnr?.Mean, run => run.Psnr?.Sd, "0.00"),
        Make(report, "SSIM", "Mean ± SD over slices.", run => run.Ssim?.Mean, run => run.Ssim?.Sd, "0.000"),
        Make(
            report,
            "Seconds a slice",
            $"Median wall-clock time, with {Html.Count(report.Threads, "thread")} shared among the slices.",
            run => run.Seconds?.Median,
            sd: null,
            "0.00"),
    ];

    /// <param name="sd">Null for a figure that is not a score, and so has no winner.</param>
    private static ScoreTable Make(
        EvaluationReport report,
        string title,
        string explanation,
        Func<MethodRun, double?> figure,
        Func<MethodRun, double?>? sd,
        string format)
    {
        ScoreCell Cell(EvaluatedScan scan, MethodRun run) => figure(run) is not { } value ? new("n/a") : new(
            Html.Number(value, format),
            sd?.Invoke(run) is { } spread ? $" ± {Html.Number(spread, format)}" : "",
            Best: sd is not null && value == scan.Runs.Max(figure));
        ScoreRow Row(EvaluatedScan scan) =>
            new(
                scan.Name,
                scan.Input.Coils,
                Html.Number(scan.Acceleration, "0.#"),
                [.. scan.Runs.Select(run => Cell(scan, run))]);

        return new(title, explanation, report.Methods, [.. report.Scans.Select(Row)]);
    }
}

internal sealed record ScoreRow(string Scan, int Coils, string Acceleration, IReadOnlyList<ScoreCell> Cells);

internal sealed record ScoreCell(string Value, string Spread = "", bool Best = false);
