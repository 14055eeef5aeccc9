using System.Globalization;
using System.Net;
using System.Runtime.CompilerServices;
using System.Text;

namespace DgecCore.Reporting;

/// <summary>
/// A piece of HTML, written as <c>Markup cell = $"&lt;td&gt;{name}&lt;/td&gt;"</c>. Strings in the holes are always
/// escaped, so a file name cannot become a tag.
/// </summary>
[InterpolatedStringHandler]
internal sealed class Markup(int literalLength, int formattedCount)
{
    private readonly StringBuilder html = new(literalLength + (8 * formattedCount));

    public static Markup Empty => new(0, 0);

    /// <summary>Gives an interpolated string this type where the compiler would make it a string.</summary>
    public static Markup Of(Markup markup) => markup;

    public static Markup Text(string text) => $"{text}";

    public void AppendLiteral(string literal) => html.Append(literal);

    public void AppendFormatted(string? text) => html.Append(WebUtility.HtmlEncode(text));

    public void AppendFormatted(double number, string? format = null) =>
        html.Append(number.ToString(format, CultureInfo.InvariantCulture));

    public void AppendFormatted(Picture picture) =>
        html.Append("data:image/png;base64,").Append(Convert.ToBase64String(picture.ToPng()));

    public void AppendFormatted(Markup? markup) => html.Append(markup?.html);

    public void AppendFormatted(IEnumerable<Markup?> pieces)
    {
        foreach (Markup? piece in pieces)
        {
            AppendFormatted(piece);
        }
    }

    public override string ToString() => html.ToString();
}
