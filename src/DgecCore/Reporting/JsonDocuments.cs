using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;

namespace DgecCore.Reporting;

/// <summary>Writes JSON directly, since a serializer's first use costs tens of milliseconds.</summary>
internal static class JsonDocuments
{
    /// <summary>
    /// One indented object that starts with its schema's version and the tool's, and ends with a newline.
    /// </summary>
    public static string Write(int schemaVersion, Action<Utf8JsonWriter> members)
    {
        using var stream = new MemoryStream();

        // The text is never embedded in HTML, so ×, accents and quotes may stay readable.
        var options = new JsonWriterOptions { Indented = true, Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };
        using (var json = new Utf8JsonWriter(stream, options))
        {
            json.WriteStartObject();
            json.WriteNumber("schema_version", schemaVersion);
            json.WriteString("tool_version", Product.Version);
            members(json);
            json.WriteEndObject();
        }

        return Encoding.UTF8.GetString(stream.ToArray()) + "\n";
    }

    /// <summary>Writes null for a figure that is absent or not finite.</summary>
    public static void Number(this Utf8JsonWriter json, string name, double? value)
    {
        if (value is { } number && double.IsFinite(number))
        {
            json.WriteNumber(name, number);
        }
        else
        {
            json.WriteNull(name);
        }
    }

    public static void Numbers(this Utf8JsonWriter json, string name, params double[] values)
    {
        json.WriteStartArray(name);
        Array.ForEach(values, json.WriteNumberValue);
        json.WriteEndArray();
    }

    public static void Strings(this Utf8JsonWriter json, string name, IEnumerable<string> values)
    {
        json.WriteStartArray(name);
        foreach (string value in values)
        {
            json.WriteStringValue(value);
        }

        json.WriteEndArray();
    }

    /// <summary>Writes an object, or null.</summary>
    public static void Member<T>(this Utf8JsonWriter json, string name, T? value, Action<T> members)
        where T : class
    {
        if (value is null)
        {
            json.WriteNull(name);
            return;
        }

        json.WriteStartObject(name);
        members(value);
        json.WriteEndObject();
    }

    public static void Objects<T>(this Utf8JsonWriter json, string name, IEnumerable<T> values, Action<T> members)
    {
        json.WriteStartArray(name);
        foreach (T value in values)
        {
            json.WriteStartObject();
            members(value);
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }

    public static void Scores(this Utf8JsonWriter json, ImageScores? scores)
    {
        json.Number("psnr", scores?.Psnr);
        json.Number("ssim", scores?.Ssim);
        json.Number("nmse", scores?.Nmse);
    }

    /// <summary>MaxIterations becomes max_iterations.</summary>
    public static string SnakeCase(string name) => JsonNamingPolicy.SnakeCaseLower.ConvertName(name);
}
