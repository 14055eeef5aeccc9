using System.Text.Json;

namespace DgecCore.Reporting;

/// <summary>
/// What is needed of a report.json that this or an earlier release wrote. Unknown members are ignored.
/// </summary>
/// <param name="Slices">Each slice's scores by its index, or null where it has none.</param>
internal sealed record StoredReport(
    string? Method, IReadOnlyDictionary<int, ImageScores?> Slices, IReadOnlyList<string> Files)
{
    // A report takes under a kilobyte a slice.
    private const long MostBytes = 256 << 20;

    /// <exception cref="BadInputException">The file is no such report, or is of a later schema.</exception>
    public static StoredReport Read(string path)
    {
        try
        {
            using FileStream stream = File.OpenRead(path);
            using JsonDocument document = stream.Length <= MostBytes
                ? JsonDocument.Parse(stream)
                : throw new JsonException();
            JsonElement root = document.RootElement;
            int version = root.GetProperty("schema_version").GetInt32();
            if (version > ReportJson.SchemaVersion)
            {
                throw new BadInputException(
                    $"{path} has schema version {version}, from a later dgec. Update dgec to read it.");
            }

            var slices = new Dictionary<int, ImageScores?>();
            foreach (JsonElement slice in root.GetProperty("slices").EnumerateArray())
            {
                slices.Add(
                    Optional(slice, "index")?.GetInt32() ?? slices.Count,
                    Number(slice, "psnr") is { } psnr
                        ? new(psnr, Number(slice, "ssim"), Number(slice, "nmse") ?? double.NaN)
                        : null);
            }

            string[] files =
                [.. Optional(root, "files")?.EnumerateArray().Select(name => name.GetString() ?? "") ?? []];
            return new(Optional(root, "method")?.GetString(), slices, files);
        }
        catch (Exception error) when (
            error is JsonException or KeyNotFoundException or InvalidOperationException
                or FormatException or ArgumentException)
        {
            throw new BadInputException(
                $"{path} is damaged, or is not the report.json of a reconstruction. Write it again with dgec.", error);
        }
    }

    /// <summary>The files that a report lists; none if it is absent or unreadable.</summary>
    public static IReadOnlyList<string> ListedFiles(string path)
    {
        try
        {
            return File.Exists(path) ? Read(path).Files : [];
        }
        catch (Exception error) when (error is BadInputException or IOException or UnauthorizedAccessException)
        {
            return [];
        }
    }

    private static JsonElement? Optional(JsonElement parent, string name) =>
        parent.TryGetProperty(name, out JsonElement value) && value.ValueKind != JsonValueKind.Null ? value : null;

    private static double? Number(JsonElement parent, string name) => Optional(parent, name)?.GetDouble();
}
