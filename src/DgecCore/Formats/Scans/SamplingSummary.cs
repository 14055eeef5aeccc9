using DgecCore.Numerics;

namespace DgecCore.Formats;

/// <summary>A mask in a word and a number.</summary>
/// <param name="Pattern">"full" (perhaps with an unmeasured rim), "lines" or "points".</param>
/// <param name="Fraction">The share of k-space that was sampled.</param>
internal sealed record SamplingSummary(string Pattern, double Fraction)
{
    public static SamplingSummary Of(Grid<bool> mask)
    {
        int[] perRow = [.. Enumerable.Range(0, mask.Rows).Select(row => mask.Row(row).Count(true))];
        int[] rows = [.. Enumerable.Range(0, mask.Rows).Where(row => perRow[row] > 0)];
        double samples = perRow.Sum();
        double spanned = rows.Sum(row => mask.Row(row).LastIndexOf(true) - mask.Row(row).IndexOf(true) + 1);
        int columns = Enumerable.Range(0, mask.Columns).Count(column => rows.Any(row => mask[row, column]));

        // Integer samples are now and then exactly zero, which leaves holes in a mask that was inferred from them.
        bool noRowMissing = rows.Length == rows[^1] - rows[0] + 1;
        string pattern = noRowMissing && samples >= 0.97 * spanned ? "full"
            : samples >= 0.97 * rows.Length * columns && (noRowMissing || samples >= 0.97 * spanned) ? "lines"
            : "points";
        return new(pattern, samples / mask.Values.Length);
    }

    /// <summary>
    /// Whether there are no gaps, whatever padding, partial Fourier or elliptical scanning leaves out at the rim.
    /// </summary>
    public bool IsFull => Pattern == "full";
}
