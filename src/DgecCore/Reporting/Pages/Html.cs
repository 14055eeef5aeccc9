namespace DgecCore.Reporting;

/// <summary>
/// The building blocks of every page. A page has no script and refers to no other file for its content.
/// </summary>
internal static class Html
{
    private const string NoValue = "–";

    public static string Page(string title, string subtitle, params IEnumerable<Markup?> sections) => Markup.Of($"""
        <!DOCTYPE html>
        <html lang="en">
        <head>
        <meta charset="utf-8">
        <meta name="viewport" content="width=device-width, initial-scale=1">
        <meta http-equiv="Content-Security-Policy"
          content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
        <title>{title} · dgec</title>
        <style>{Style()}</style>
        </head>
        <body>
        <header><h1>{title}</h1><p class="hint">{subtitle}</p></header>
        <main>
        {sections}
        </main>
        <footer class="hint">dgec {Product.Version}. For research; not a medical device.</footer>
        </body>
        </html>

        """).ToString();

    public static Markup Section(string heading, params IEnumerable<Markup?> content) =>
        $"<section><h2>{heading}</h2>\n{content}</section>\n";

    public static Markup Subsection(string heading, params IEnumerable<Markup?> content) =>
        $"<h3>{heading}</h3>\n{content}";

    /// <summary>A paragraph that explains what follows it.</summary>
    public static Markup Hint(string text) => $"<p class=\"hint\">{text}</p>\n";

    public static Markup List(IEnumerable<string> items) =>
        $"<ul>{items.Select(item => Markup.Of($"<li>{item}</li>\n"))}</ul>\n";

    /// <summary>Null if there are none.</summary>
    public static Markup? Warnings(IReadOnlyList<string> warnings) =>
        warnings.Count == 0
            ? null
            : Markup.Of($"<section class=\"warnings\"><h2>Warnings</h2>{List(warnings)}</section>\n");

    /// <summary>The first column names each row; the others are set as numbers.</summary>
    public static Markup Table(IEnumerable<string> headings, IEnumerable<IEnumerable<Markup>> rows) => $"""
        <div class="scroll"><table>
        <thead><tr>{headings.Select(heading => Markup.Of($"<th>{heading}</th>"))}</tr></thead>
        <tbody>{rows.Select(Row)}</tbody>
        </table></div>

        """;

    public static Markup Table(IEnumerable<string> headings, IEnumerable<IEnumerable<string>> rows) =>
        Table(headings, rows.Select(row => row.Select(Markup.Text)));

    public static Markup Fact(string name, string value) => $"<dt>{name}</dt><dd>{value}</dd>\n";

    public static Markup Facts(params IEnumerable<Markup?> facts) => $"<dl>{facts}</dl>\n";

    /// <summary>A headline number, or null without a value.</summary>
    public static Markup? Tile(string name, double? value, string format, string unit = "") =>
        value is { } number
            ? Markup.Of($"<div><b>{Number(number, format)}<small> {unit}</small></b>{name}</div>")
            : null;

    public static Markup Figure(Picture picture, string caption) => $"""
        <figure><img alt="{caption}" width="{picture.Columns}" height="{picture.Rows}" src="{picture}">
        <figcaption>{caption}</figcaption></figure>

        """;

    /// <summary>Lays figures out in as many columns as fit.</summary>
    /// <param name="size">
    /// A class of the style sheet: tiles, pictures, columns, thumbnails, plots, small-plots or wide.
    /// </param>
    public static Markup Gallery(string size, params IEnumerable<Markup?> figures) =>
        $"<div class=\"gallery {size}\">{figures}</div>\n";

    /// <summary>The key to error maps, whose top is given as a share of the images' white.</summary>
    public static Markup ErrorScale(double limit, double white)
    {
        string colours = string.Join(",", Painter.HeatColours.Select(colour => $"#{colour:x6}"));
        return $"""
            <p class="scale">Error: 0 <span style="background:linear-gradient(to right,{colours})"></span>
            {(white > 0 ? 100 * limit / white : 0):G3}% of white</p>

            """;
    }

    /// <summary>Such as "1 coil" or "4 coils".</summary>
    public static string Count(int count, string noun) => count == 1 ? $"1 {noun}" : $"{count} {noun}s";

    public static string Number(double? value, string format) =>
        value?.ToString(format, System.Globalization.CultureInfo.InvariantCulture) ?? NoValue;

    private static Markup Row(IEnumerable<Markup> cells) =>
        $"<tr>{cells.Select(cell => Markup.Of($"<td>{cell}</td>"))}</tr>\n";

    private static Markup Style()
    {
        using var reader = new StreamReader(typeof(Html).Assembly.GetManifestResourceStream("report.css")!);
        Markup style = Markup.Empty;
        style.AppendLiteral(reader.ReadToEnd());
        return style;
    }
}
