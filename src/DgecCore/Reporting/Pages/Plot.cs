namespace DgecCore.Reporting;

internal enum Stroke
{
    Solid,
    Dashed,
    Dots,
}

/// <param name="Colour">0 to 3, of which the last is grey.</param>
internal sealed record Curve(
    string Name, int Colour, IReadOnlyList<double> X, IReadOnlyList<double> Y, Stroke Stroke = Stroke.Solid)
{
    public const int Grey = 3;

    public string Classes => $"line{Colour} {Stroke.ToString().ToLowerInvariant()}";

    /// <summary>Values against 1, 2, 3 and so on.</summary>
    public static Curve Counted(string name, int colour, IReadOnlyList<double> values, Stroke stroke = Stroke.Solid) =>
        new(name, colour, [.. Enumerable.Range(1, values.Count).Select(count => (double)count)], values, stroke);
}

/// <summary>A line plot as inline SVG, which stays sharp on a phone and costs almost nothing to write.</summary>
internal sealed record Plot(string Title, string XLabel, IReadOnlyList<Curve> Curves)
{
    private const int Left = 42, Right = 12, Top = 22, Bottom = 33;

    public bool LogX { get; init; }

    public bool LogY { get; init; }

    /// <summary>For a grid of plots that share one legend.</summary>
    public bool Small { get; init; }

    public Markup Legend => $"<p class=\"legend\">{Curves.Select(Key)}</p>";

    public Markup ToMarkup()
    {
        (int width, int height) = Small ? (190, 150) : (340, 230);
        var x = new PlotAxis([.. Curves.SelectMany(curve => curve.X)], LogX, Left, width - Right, Small ? 4 : 7);
        var y = new PlotAxis([.. Curves.SelectMany(curve => curve.Y)], LogY, height - Bottom, Top, Small ? 4 : 6);
        Markup content = Markup.Empty;
        foreach (double tick in x.Ticks)
        {
            content.AppendFormatted(Markup.Of($"""
                <path class="rules" d="M{x.Place(tick):0.#} {Top}V{height - Bottom}"/>
                <text x="{x.Place(tick):0.#}" y="{height - Bottom + 14}"
                  text-anchor="middle">{PlotAxis.Label(tick)}</text>
                """));
        }

        foreach (double tick in y.Ticks)
        {
            content.AppendFormatted(Markup.Of($"""
                <path class="rules" d="M{Left} {y.Place(tick):0.#}H{width - Right}"/>
                <text x="{Left - 4}" y="{y.Place(tick) + 4:0.#}" text-anchor="end">{PlotAxis.Label(tick)}</text>
                """));
        }

        return $"""
            <figure><svg viewBox="0 0 {width} {height}" role="img" aria-label="{Title}">
            <text class="title" x="{(Small ? 4 : Left)}" y="13">{Title}</text>
            <text x="{(Left + width - Right) / 2}" y="{height - 4}" text-anchor="middle">{XLabel}</text>
            {content}{Curves.Select(curve => Draw(curve, x, y))}
            </svg>{(Small || Curves.Count < 2 ? null : Legend)}</figure>

            """;
    }

    private static Markup Key(Curve curve) => $"<span><i class=\"{curve.Classes}\"></i>{curve.Name}</span> ";

    private static Markup Draw(Curve curve, PlotAxis x, PlotAxis y)
    {
        List<string> points = [];
        for (int i = 0; i < curve.X.Count; i++)
        {
            (double across, double down) = (x.Place(curve.X[i]), y.Place(curve.Y[i]));
            if (double.IsFinite(across + down))
            {
                points.Add($"{Html.Number(across, "F1")},{Html.Number(down, "F1")}");
            }
        }

        // A line of no length with round ends is a dot.
        return curve.Stroke == Stroke.Dots || points.Count == 1
            ? Markup.Of($"<path class=\"line{curve.Colour} dots\" d=\"{points.Select(Dot)}\"/>")
            : Markup.Of($"<polyline class=\"{curve.Classes}\" points=\"{string.Join(' ', points)}\"/>");
    }

    private static Markup Dot(string point) => $"M{point}h0";
}
