using System.Runtime.CompilerServices;
using DgecCore.Numerics;

namespace DgecCore.Reconstruction;

/// <summary>
/// Noise lifts the magnitude of dark pixels, so a fully sampled scan has a grey floor. An undersampled one holds only
/// part of that noise. This gives each pixel the mean magnitude that it would have with more, and keeps its phase.
/// </summary>
internal static class NoisePedestal
{
    /// <summary>
    /// How much of the missing noise to allow for. All of it would come nearest to a full scan and none nearest to the
    /// noise-free object; half has most of the gain for half of the loss.
    /// </summary>
    public const double Share = 0.5;

    /// <param name="variance">E|w|² of the noise to allow for.</param>
    [MethodImpl(Kernels.Hot)]
    public static void Add(Span<Complex32> image, double variance)
    {
        for (int pixel = 0; variance > 0 && pixel < image.Length; pixel++)
        {
            // The mean of a Rice distribution is √(power + factor · variance). This factor is right to 0.03% of the mean.
            double power = image[pixel].Power, snr = power / variance;
            double factor = 0.5 + (((Math.PI / 4) - 0.5) / (1 + (snr * (0.75 + (0.25 * snr)))));
            double lifted = power + (factor * variance);
            image[pixel] = snr > 1e-12 ? image[pixel] * (float)Math.Sqrt(lifted / power) : new((float)Math.Sqrt(lifted), 0);
        }
    }
}
