namespace DgecBenchmarks;

/// <summary>Prints Markdown tables row by row, as results arrive.</summary>
internal static class Table
{
    public static void Head(params string[] titles)
    {
        Console.WriteLine();
        Row(titles);
        Row([.. titles.Select(_ => "---")]);
    }

    public static void Row(params string[] cells) => Console.WriteLine($"| {string.Join(" | ", cells)} |");

    /// <summary>The median, and the range from 5% to 95%.</summary>
    public static string SignedRange(IEnumerable<double> values)
    {
        string At(double fraction) => $"{values.Quantile(fraction):+0.0;−0.0;0.0}";
        return $"{At(0.5)} ({At(0.05)} to {At(0.95)})";
    }

    public static double Quantile(this IEnumerable<double> values, double fraction)
    {
        double[] sorted = [.. values.Order()];
        return sorted[(int)Math.Round(fraction * (sorted.Length - 1))];
    }
}
