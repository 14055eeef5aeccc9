using System.Runtime.CompilerServices;
using DgecCore.Numerics;

namespace DgecCore.Reporting;

/// <summary>How close magnitudes are to a reference.</summary>
/// <param name="Psnr">In dB, and at most <see cref="PerfectPsnr"/>.</param>
/// <param name="Ssim">scikit-image's default. Null for an image smaller than its 7×7 window.</param>
/// <param name="Nmse">Σ(|x| − |ref|)² / Σ|ref|².</param>
public sealed record ImageScores(double Psnr, double? Ssim, double Nmse)
{
    /// <summary>
    /// Stands for identical images, since JSON has no infinity. Rounding to float32 alone gives 150 dB.
    /// </summary>
    public const double PerfectPsnr = 200;

    /// <summary>
    /// Scores one slice, with the reference's maximum as the peak. Null if the reference is all zero.
    /// </summary>
    public static ImageScores? Of(Grid<float> image, Grid<float> reference)
    {
        var error = ErrorSums.Of(image, reference);
        return error.Peak > 0
            ? new(error.Psnr, StructuralSimilarity.Mean(image, reference, error.Peak), error.Nmse)
            : null;
    }

    /// <summary>
    /// The PSNR that an image would have if <paramref name="errorSd"/> were right. Null for a zero image.
    /// </summary>
    public static double? PredictedPsnr(Grid<float> image, Grid<float> errorSd)
    {
        ErrorSums predicted = ErrorSums.Of(errorSd, errorSd);
        return image.Peak() is > 0 and var peak ? Decibels(peak, predicted.ReferenceEnergy / predicted.Pixels) : null;
    }

    internal static double Decibels(double peak, double meanSquaredError) =>
        Math.Min(PerfectPsnr, 10 * Math.Log10(peak * peak / meanSquaredError));
}

/// <summary>The sums behind PSNR and NMSE, which add up over slices.</summary>
internal readonly record struct ErrorSums(double ErrorEnergy, double ReferenceEnergy, long Pixels, double Peak)
{
    public double Psnr => ImageScores.Decibels(Peak, ErrorEnergy / Pixels);

    public double Nmse => ErrorEnergy / ReferenceEnergy;

    [MethodImpl(Kernels.Hot)]
    public static ErrorSums Of(Grid<float> image, Grid<float> reference)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(image.Rows, reference.Rows);
        ArgumentOutOfRangeException.ThrowIfNotEqual(image.Columns, reference.Columns);
        float[] values = image.Values, truths = reference.Values;
        double error = 0, energy = 0, peak = 0;
        for (int i = 0; i < truths.Length; i++)
        {
            double truth = truths[i], difference = values[i] - truth;
            error += difference * difference;
            energy += truth * truth;
            peak = truth > peak ? truth : peak;
        }

        return new(error, energy, truths.Length, peak);
    }

    public ErrorSums Plus(ErrorSums other) => new(
        ErrorEnergy + other.ErrorEnergy,
        ReferenceEnergy + other.ReferenceEnergy,
        Pixels + other.Pixels,
        Math.Max(Peak, other.Peak));
}
