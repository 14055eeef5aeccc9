namespace DgecCore.Reconstruction;

/// <summary>Settings of D-GEC. Start from a preset; none of them needs tuning to a scan.</summary>
public sealed record DgecOptions
{
    public static DgecOptions Default { get; } = new();

    /// <summary>Spends two or three times as long for a slightly better image.</summary>
    public static DgecOptions Best { get; } = new() { MaxIterations = 20, StopTolerance = 0, Hasten = false };

    /// <summary>For previews and large batches. It loses least on scans that are noisy or little accelerated.</summary>
    public static DgecOptions Fast { get; } = new() { MaxIterations = 3, NoiseFloor = 0.02 };

    /// <summary>The algorithm as Shastri, Ahmad, Metzler and Schniter (2022) give it, with no step added.</summary>
    public static DgecOptions Paper { get; } = new()
    {
        MaxIterations = 20,
        StopTolerance = 0,
        Damping = 0.4,
        AdaptDamping = false,
        Hasten = false,
        LocalVariance = false,
        AutoTune = true,
        AlwaysProbe = true,
        ProbeEachBand = true,
        LinearSteps = 100,
        LinearTolerance = 1e-5,
        ProbeRefresh = 0,
        ProbeShare = 0.5,
        NoiseFloor = 0,
        TrackNoise = false,
        VaryOrientation = false,
        AverageIterates = false,
        RestoreMeasurements = false,
        NoisePedestal = false,
    };

    /// <summary>Null means 8 to 18, according to the coils, the sampling and the denoiser.</summary>
    public int? MaxIterations { get; init; }

    /// <summary>Stops when an iteration changes the image by less than this share of its predicted error and noise.</summary>
    public double StopTolerance { get; init; } = 0.02;

    /// <summary>The weight of each new message from the denoiser against the last, in (0, 1]. 1 means no damping.</summary>
    public double Damping { get; init; } = 0.85;

    /// <summary>Tells the linear stage where in each band the denoiser is sure, if that predicts its own error.</summary>
    public bool LocalVariance { get; init; } = true;

    /// <summary>Re-estimates each stage's input variance by a step of EM, and runs the stage again.</summary>
    public bool AutoTune { get; init; }

    /// <summary>Measures the denoiser's Jacobian with a probe even if the denoiser predicts its own error.</summary>
    public bool AlwaysProbe { get; init; }

    /// <summary>Uses one probe for each of the 13 bands instead of one for all.</summary>
    public bool ProbeEachBand { get; init; }

    /// <summary>The most conjugate-gradient steps of one solve in the linear stage.</summary>
    public int LinearSteps { get; init; } = 18;

    /// <summary>A solve ends at a step that gains less than this share of the linear stage's own squared error.</summary>
    public double LinearTolerance { get; init; } = 0.003;

    /// <summary>Early iterations assume noise of at least this share of the fine bands' prior variance. 0 turns it off.</summary>
    public double NoiseFloor { get; init; } = 0.1;

    /// <summary>Refines an estimated noise level from the residual.</summary>
    public bool TrackNoise { get; init; } = true;

    /// <summary>Flips and turns the denoiser's input differently in each iteration.</summary>
    public bool VaryOrientation { get; init; } = true;

    /// <summary>Returns a running average of the last iterates instead of the very last.</summary>
    public bool AverageIterates { get; init; } = true;

    /// <summary>Ends with x + Aᴴ(y − Ax), which puts back what the denoiser removed from the measurements.</summary>
    public bool RestoreMeasurements { get; init; } = true;

    /// <summary>
    /// Whether that step also lifts a complex image's dark pixels towards the grey floor of a fully sampled scan. Null
    /// does so unless the scan states its noise level, as simulations do, whose truth has no such floor.
    /// </summary>
    public bool? NoisePedestal { get; init; }

    /// <summary>The linear stage keeps its α until the log of some band's λ has moved this far.</summary>
    internal double ProbeRefresh { get; init; } = 1.2;

    /// <summary>The share of <see cref="LinearSteps"/> that a probe's solve may take. α needs less accuracy than the image.</summary>
    internal double ProbeShare { get; init; } = 1.0 / 3;

    /// <summary>Halves the weight of new messages whenever the two stages move apart.</summary>
    internal bool AdaptDamping { get; init; } = true;

    /// <summary>See <see cref="IterateHistory.Hastened"/>.</summary>
    internal bool Hasten { get; init; } = true;

    /// <summary>Training has no use for the error map and the warnings.</summary>
    internal bool EstimateError { get; init; } = true;
}
