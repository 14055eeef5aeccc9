namespace DgecCore.Reporting;

/// <summary>Maps values to positions along one side of a plot, and chooses round ticks.</summary>
internal sealed class PlotAxis
{
    private static readonly double[] RoundFactors = [1, 2, 5, 10];

    private readonly bool logarithmic;
    private readonly double low = double.PositiveInfinity, high = double.NegativeInfinity, start, end;

    public PlotAxis(double[] values, bool logarithmic, double start, double end, int mostTicks)
    {
        (this.logarithmic, this.start, this.end) = (logarithmic, start, end);
        bool whole = true;
        foreach (double value in values)
        {
            if (double.IsFinite(Scaled(value)))
            {
                (low, high) = (Math.Min(low, Scaled(value)), Math.Max(high, Scaled(value)));
                whole &= double.IsInteger(value);
            }
        }

        (low, high) = low <= high ? (low, high) : (0, 1);
        double margin = high - low > 1e-6 ? 0.04 * (high - low) : 0.5;
        (low, high) = (low - margin, high + margin);
        Ticks = logarithmic ? LogTicks(mostTicks) : EvenTicks(low, high, mostTicks, whole ? 1 : 0);
    }

    public List<double> Ticks { get; }

    public static string Label(double tick) =>
        Html.Number(tick, tick == 0 || Math.Abs(tick) is > 0.00099 and < 1e5 ? "0.####" : "0.#e0");

    /// <summary>Not finite for a value that the axis cannot show.</summary>
    public double Place(double value) => start + ((end - start) * (Scaled(value) - low) / (high - low));

    private double Scaled(double value) => logarithmic ? Math.Log10(value) : value;

    private List<double> LogTicks(int most)
    {
        if (high - low < 0.8)
        {
            return EvenTicks(Math.Pow(10, low), Math.Pow(10, high), most, 0);
        }

        if (high - low > 2.1)
        {
            return EvenTicks(low, high, most, 1).ConvertAll(exponent => Math.Pow(10, exponent));
        }

        List<double> ticks = [];
        for (double decade = Math.Pow(10, Math.Floor(low)); Scaled(decade) <= high; decade *= 10)
        {
            ticks.AddRange(high - low > 1.2 ? [decade, 3 * decade] : [decade, 2 * decade, 5 * decade]);
        }

        return ticks.FindAll(tick => Scaled(tick) >= low && Scaled(tick) <= high);
    }

    private static List<double> EvenTicks(double from, double to, int most, double leastStep)
    {
        double rough = Math.Max((to - from) / most, leastStep), decade = Math.Pow(10, Math.Floor(Math.Log10(rough)));
        double step = decade * Array.Find(RoundFactors, factor => factor * decade >= rough * 0.999);
        List<double> ticks = [];
        for (long multiple = (long)Math.Ceiling(from / step); multiple * step <= to; multiple++)
        {
            ticks.Add(multiple * step);
        }

        return ticks;
    }
}
