using System.Runtime.CompilerServices;
using DgecCore.Numerics;

namespace DgecCore.Reporting;

/// <summary>The per-pixel arithmetic of scores and pictures.</summary>
internal static class Magnitudes
{
    /// <param name="reused">A grid of the same size to write into.</param>
    [MethodImpl(Kernels.Hot)]
    public static Grid<float> Abs(this Grid<Complex32> image, Grid<float>? reused = null)
    {
        Complex32[] values = image.Values;
        float[] magnitudes = reused?.Values ?? new float[values.Length];
        for (int i = 0; i < values.Length; i++)
        {
            magnitudes[i] = values[i].Magnitude;
        }

        return new(image.Rows, image.Columns, magnitudes);
    }

    public static Grid<float> DistanceFrom(this Grid<float> image, Grid<float> other)
    {
        float[] values = image.Values, others = other.Values, distances = new float[values.Length];
        for (int i = 0; i < values.Length; i++)
        {
            distances[i] = Math.Abs(values[i] - others[i]);
        }

        return new(image.Rows, image.Columns, distances);
    }

    public static float Peak(this Grid<float> image)
    {
        float peak = 0;
        foreach (float value in image.Values)
        {
            peak = value > peak ? value : peak;
        }

        return peak;
    }

    /// <summary>A quantile, judged from some thousands of pixels; the maximum where that is zero.</summary>
    public static float Level(this Grid<float> image, double fraction)
    {
        // A prime stride does not keep to the same columns.
        int stride = image.Values.Length > 20_000 ? 7 : 1;
        float[] sample = new float[image.Values.Length / stride];
        for (int i = 0; i < sample.Length; i++)
        {
            sample[i] = image.Values[i * stride];
        }

        return Statistics.Quantile(sample, fraction) is > 0 and var level ? level : image.Peak();
    }
}
