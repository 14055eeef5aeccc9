using System.Runtime.CompilerServices;
using DgecCore.Numerics;
using DgecCore.Operators;

namespace DgecCore.Reconstruction;

/// <summary>
/// A denoiser is sure of empty background, and lets most of the error through in textured tissue. With one α for both,
/// D-GEC overshoots in the first and creeps in the second. Telling the linear stage which is which changes how it gets
/// to its fixed point rather than where that lies.
/// </summary>
internal static class LocalTrust
{
    // A wider range makes the linear stage too slow to solve.
    private const float Least = 0.5f, Most = 4;

    /// <summary>Gives each coefficient the precision (1 − α)/α at its place, over that of its band.</summary>
    /// <param name="variances">The denoiser's error variances. Each band's α is shared out in proportion to them.</param>
    public static void Fill(float[] trust, Problem problem, float[] variances, double[] alpha)
    {
        Haar haar = problem.Haar;
        for (int band = 0; band < Haar.Bands; band++)
        {
            (int level, Range range) = (Haar.LevelOf(band), haar.RangeOf(band));

            // One coil does a little better with the mean over a neighbourhood, and several coils without.
            ReadOnlySpan<float> nearby = problem.Coils > 1
                ? variances.AsSpan(range)
                : new Grid<float>(haar.Rows >> level, haar.Columns >> level, variances[range]).Blurred().Values;
            FillBand(trust.AsSpan(range), nearby, (float)problem.Support.Mean(variances, band), (float)alpha[band]);
        }
    }

    [MethodImpl(Kernels.Hot)]
    private static void FillBand(Span<float> trust, ReadOnlySpan<float> nearby, float mean, float alpha)
    {
        const float Tiny = 1e-30f;
        for (int i = 0; i < trust.Length; i++)
        {
            trust[i] = Math.Clamp((((mean + Tiny) / (nearby[i] + Tiny)) - alpha) / (1 - alpha), Least, Most);
        }
    }
}
