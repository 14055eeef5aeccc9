namespace DgecCore.Reconstruction;

/// <summary>Scans whose errors behave alike.</summary>
internal enum ErrorKind
{
    OneCoilPoints,
    Points,
    Lines,
}

/// <summary>
/// How much each part of an <see cref="ErrorMap"/> counts. `scripts/benchmark calibrate` fits these on validation scans.
/// </summary>
/// <param name="ComplexShare">How much of a complex error shows in the magnitude. The rest only turns the phase.</param>
internal sealed record ErrorWeights(double Denoiser, double Sampled, double LastChange, double Restored, double ComplexShare)
{
    /// <param name="probed">The denoiser does not predict its own error.</param>
    public static ErrorWeights For(ErrorKind kind, bool probed) => (kind, probed) switch
    {
        (ErrorKind.OneCoilPoints, false) => new(0.48, 3.6, 0.48, 0.89, 0.51),
        (ErrorKind.Points, false) => new(0.19, 5.68, 0.09, 1.29, 0.44),
        (ErrorKind.Lines, false) => new(0.04, 10.28, 0.41, 0.9, 0.32),
        (ErrorKind.OneCoilPoints, true) => new(0.42, 5.1, 0.07, 0.76, 0.59),
        (ErrorKind.Points, true) => new(0.03, 9.02, 0.69, 0.98, 0.42),
        _ => new(0.08, 27.69, 1.14, 0.33, 0.22),
    };

    /// <summary>In the order of <see cref="ErrorMap.Parts"/>.</summary>
    public double[] OfParts(bool realValued)
    {
        double share = realValued ? 1 : ComplexShare;
        return [share * Denoiser, share * Sampled, share * LastChange, Restored];
    }
}
