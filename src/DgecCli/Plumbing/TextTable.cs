using System.Globalization;
using DgecCore.Reporting;

namespace DgecCli.Plumbing;

/// <summary>Aligned columns on standard output. A column without any value is left out.</summary>
internal sealed class TextTable(params string[] headings)
{
    private readonly List<string?[]> rows = [];

    /// <summary>PSNR, SSIM and NMSE.</summary>
    public static string?[] Cells(ImageScores? scores) =>
        [Cell(scores?.Psnr, "0.00"), Cell(scores?.Ssim, "0.0000"), Cell(scores?.Nmse, "0.00e0")];

    public static string? Cell(double? value, string format) => value?.ToString(format, CultureInfo.InvariantCulture);

    /// <summary>Cells that are null, or missing at the end, have no value.</summary>
    public void Add(params string?[] cells) => rows.Add([
        .. cells.Select(cell => cell is null ? null : Terminal.OneLine(cell)),
        .. new string?[headings.Length - cells.Length]]);

    public void Print()
    {
        string[] lines = new string[rows.Count + 1];
        for (int column = 0; column < headings.Length; column++)
        {
            if (rows.TrueForAll(row => row[column] is null))
            {
                continue;
            }

            string[] cells = [headings[column], .. rows.Select(row => row[column] ?? "-")];
            int width = cells.Max(cell => cell.Length);
            for (int line = 0; line < lines.Length; line++)
            {
                lines[line] += lines[line] is null ? cells[line].PadRight(width) : cells[line].PadLeft(width + 2);
            }
        }

        Console.WriteLine(string.Join('\n', lines));
    }
}
