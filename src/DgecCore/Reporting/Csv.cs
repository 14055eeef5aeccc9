using System.Globalization;

namespace DgecCore.Reporting;

/// <summary>RFC 4180 rows whose text stays text in a spreadsheet.</summary>
internal static class Csv
{
    /// <summary>Cells are strings, numbers, or null for no value.</summary>
    public static string Row(params IEnumerable<object?> cells) => string.Join(',', cells.Select(Cell)) + "\r\n";

    private static string Cell(object? value) => value switch
    {
        string text => Quoted(StartsFormula(text) ? $"'{text}" : text),
        double number => double.IsFinite(number) ? number.ToString("G6", CultureInfo.InvariantCulture) : "",
        _ => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "",
    };

    private static bool StartsFormula(string text) =>
        text is ['\t' or '\r', ..] || text.TrimStart() is ['=' or '+' or '-' or '@', ..];

    // Spreadsheets in some countries split at semicolons.
    private static string Quoted(string text) =>
        text.Any("\",;\t\r\n".Contains) ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : text;
}
