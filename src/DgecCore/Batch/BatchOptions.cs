using System.Security.Cryptography;
using System.Text;
using DgecCore.Formats;
using DgecCore.Pipeline;
using DgecCore.Reporting;

namespace DgecCore.Batch;

internal sealed record BatchOptions
{
    public ScanOptions Input { get; init; } = new();

    /// <summary>As --slices spells them. Null means all.</summary>
    public string? Slices { get; init; }

    public Shard Shard { get; init; } = Shard.Whole;

    public int Threads { get; init; } = ThreadBudget.Default;

    /// <summary>How many scans run at once. Null means one a thread.</summary>
    public int? Jobs { get; init; }

    /// <summary>Whether to redo finished scans too, and replace results that no batch wrote.</summary>
    public bool Overwrite { get; init; }

    /// <summary>Whether to lay the magnitudes out as a fastMRI submission as well.</summary>
    public bool Submission { get; init; }

    /// <summary>A hash of all that decides a scan's result, besides the scan. Threads and the device do not.</summary>
    public string Fingerprint(MethodReport method)
    {
        string?[] parts =
        [
            Product.Version, method.Name, method.Model?.Sha256 ?? method.Model?.Name, $"{method.Seed}",
            .. method.Options.Select(option => FormattableString.Invariant($"{option.Key}={option.Value}")).Order(StringComparer.Ordinal),
            Slices, Input.Axes, $"{Input.Centering}",
            Content(Input.Maps), Content(Input.Mask), Content(Input.Reference),
        ];
        return Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(string.Join('\n', parts))));
    }

    /// <summary>Stands for FILE or FILE:/dataset by what the file holds.</summary>
    private static string? Content(string? source)
    {
        if (source is null)
        {
            return null;
        }

        int colon = ScanFinder.Exists(source) ? -1 : source.LastIndexOf(':');
        string file = ScanFinder.DataFile(colon < 0 ? source : source[..colon]), dataset = colon < 0 ? "" : source[colon..];
        return File.Exists(file) ? FileStamp.Of(file).Sha256 + dataset
            : Directory.Exists(file) ? string.Concat(
                Directory.GetFiles(file).Order(StringComparer.Ordinal).Select(inner => FileStamp.Of(inner).Sha256))
            : file.Length == 0 ? dataset
            : throw new BadInputException($"{file} does not exist. Check the path.");
    }
}
