namespace DgecCore.Calibration;

public sealed record CalibrationOptions
{
    /// <summary>How many virtual coils to keep. Null keeps as many as hold nearly all the signal.</summary>
    public int? VirtualCoils { get; init; }
}
