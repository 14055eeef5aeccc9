using System.Text;

namespace DgecCore.Reporting;

/// <summary>The table of an evaluation as Markdown, CSV and JSON.</summary>
internal static class EvaluationFormats
{
    private const int SchemaVersion = 1;

    // The same names serve as CSV columns and JSON members.
    private static readonly Figure[] Figures =
    [
        new("psnr", run => run.Psnr?.Mean),
        new("psnr_sd", run => run.Psnr?.Sd),
        new("ssim", run => run.Ssim?.Mean),
        new("ssim_sd", run => run.Ssim?.Sd),
        new("nmse", run => run.Nmse?.Mean),
        new("predicted_psnr", run => run.Report?.Mean.PredictedPsnr),
        new("iterations", run => run.Report?.Mean.Iterations),
        new("seconds", run => run.Seconds?.Median),
        new("slices", run => run.Report?.Slices.Count),
    ];

    public static string ToMarkdown(EvaluationReport report)
    {
        IEnumerable<string> tables =
            ScoreTable.Of(report).Select(table => $"**{table.Title}**. {table.Explanation}\n\n{Markdown(table)}");
        IEnumerable<string> steps = report.StepSearches.Select(search => FormattableString.Invariant(
            $"PnP-PDS's best step size on {Escaped(search.Subject)} is {search.Best}.\n"));
        return string.Join('\n', tables.Concat(steps));
    }

    /// <summary>One row for each scan and method that applies to it.</summary>
    public static string ToCsv(EvaluationReport report)
    {
        var csv = new StringBuilder(
            Csv.Row(["scan", "coils", "acceleration", "method", .. Figures.Select(figure => figure.Name)]));
        foreach (EvaluatedScan scan in report.Scans)
        {
            foreach (MethodRun run in scan.Runs.Where(run => run.Report is not null))
            {
                IEnumerable<object?> figures = Figures.Select(object? (figure) => figure.Of(run));
                csv.Append(Csv.Row([scan.Name, scan.Input.Coils, scan.Acceleration, run.Method, .. figures]));
            }
        }

        return csv.ToString();
    }

    public static string ToJson(EvaluationReport report) => JsonDocuments.Write(SchemaVersion, json =>
    {
        json.WriteNumber("threads", report.Threads);
        json.Strings("warnings", report.Warnings);
        json.Objects("step_searches", report.StepSearches, search =>
        {
            json.Strings("training_scans", search.TrainingScans);
            json.Numbers("step_sizes", [.. search.StepSizes]);
            json.Numbers("psnr", [.. search.Psnr]);
            json.Number("best", search.Best);
        });
        json.Objects("scans", report.Scans, scan =>
        {
            json.WriteString("name", scan.Name);
            json.WriteString("path", scan.Input.Path);
            json.WriteNumber("coils", scan.Input.Coils);
            json.Number("acceleration", scan.Acceleration);
            json.Objects("results", scan.Runs, run =>
            {
                if (run.Report is null)
                {
                    json.WriteString("method", run.Method);
                }
                else
                {
                    ReportJson.WriteMethod(json, run.Report.Method);
                }

                json.WriteString("not_applicable", run.Objection);
                Array.ForEach(Figures, figure => json.Number(figure.Name, figure.Of(run)));
            });
        });
    });

    // Columns are padded, because the same text is printed to the terminal.
    private static string Markdown(ScoreTable table)
    {
        static string Cell(ScoreCell cell) => (cell.Best ? $"**{cell.Value}**" : cell.Value) + cell.Spread;
        string[][] rows =
        [
            ["Scan", "Coils", "R", .. table.Methods],
            .. table.Rows.Select(
                string[] (row) => [Escaped(row.Scan), $"{row.Coils}", row.Acceleration, .. row.Cells.Select(Cell)]),
        ];
        int[] widths = [.. rows[0].Select((_, column) => Math.Max(3, rows.Max(row => row[column].Length)))];
        string[] rule =
            [.. widths.Select((width, column) => column == 0 ? new string('-', width) : ":".PadLeft(width, '-'))];
        string Padded(string cell, int column) => column == 0 ? cell.PadRight(widths[0]) : cell.PadLeft(widths[column]);
        string Line(string[] cells) => $"| {string.Join(" | ", cells.Select(Padded))} |\n";
        return string.Concat([Line(rows[0]), Line(rule), .. rows[1..].Select(Line)]);
    }

    private static string Escaped(string text) => string.Concat(text.Select(character =>
        char.IsControl(character) ? " " : @"\`*_[]<>|&~$".Contains(character) ? $"\\{character}" : $"{character}"));

    private sealed record Figure(string Name, Func<MethodRun, double?> Of);
}
