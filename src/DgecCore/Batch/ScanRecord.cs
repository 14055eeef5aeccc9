using System.Text.Json.Serialization;

namespace DgecCore.Batch;

/// <summary>In the order in which a summary lists them.</summary>
internal enum ScanStatus
{
    Failed,

    /// <summary>
    /// Not yet reached, interrupted, or reconstructed from an input or options that have since changed.
    /// </summary>
    Pending,

    Done,
}

/// <summary>
/// What a batch remembers of one scan. Later releases read these files, so members are only ever added.
/// </summary>
internal sealed record ScanRecord(string Name, string Input, ScanStatus Status)
{
    /// <summary>Whether a batch wrote the scan's folder. Anything else there is never replaced unasked.</summary>
    public bool OwnsFolder { get; init; }

    /// <summary>A hash of all that decides the result, besides the input.</summary>
    public string? Settings { get; init; }

    public FileStamp? Stamp { get; init; }

    /// <summary>The size of each file of the result.</summary>
    public Dictionary<string, long>? Files { get; init; }

    /// <summary>Tells this result from one that replaced it just before a crash, or through `dgec recon`.</summary>
    public string? ReportSha256 { get; init; }

    public string? Error { get; init; }

    public ScanFigures? Figures { get; init; }
}

/// <summary>The means over a scan's slices, and its scores by fastMRI's convention.</summary>
internal sealed record ScanFigures(
    int Slices, double? Psnr, double? Ssim, double? Nmse, double? PredictedPsnr,
    double? VolumePsnr, double? VolumeSsim, double? VolumeNmse, double Seconds, IReadOnlyList<string> Warnings);

/// <summary>All the scans of the latest batch in a folder, whichever shards have run.</summary>
internal sealed record BatchPlan(string Settings, IReadOnlyList<BatchItem> Items)
{
    public int SchemaVersion { get; init; } = 1;
}

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    UseStringEnumConverter = true,
    RespectRequiredConstructorParameters = true,
    NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals)]
[JsonSerializable(typeof(ScanRecord))]
[JsonSerializable(typeof(BatchPlan))]
internal sealed partial class BatchJson : JsonSerializerContext;
