using DgecCore.Numerics;

namespace DgecCore.Denoising;

/// <summary>Soft thresholding of each Haar band at the level that minimises Stein's unbiased estimate of the error.</summary>
internal sealed class SureThresholding : IDenoiser
{
    public DenoiserOutput Denoise(DenoiserInput input)
    {
        var haar = new Haar(input.Image.Rows, input.Image.Columns);
        Complex32[] coefficients = haar.Forward(input.Image.Values);
        if (input.RealValued)
        {
            Kernels.DropImaginary(coefficients);
        }

        for (int band = 0; band < Haar.Bands; band++)
        {
            Span<Complex32> values = coefficients.AsSpan(haar.RangeOf(band));
            float threshold =
                BestThreshold(Array.ConvertAll(values.ToArray(), value => value.Magnitude), input.Sigma[band], input.RealValued);
            foreach (ref Complex32 value in values)
            {
                value = value.Magnitude > threshold ? value * (1 - (threshold / value.Magnitude)) : default;
            }
        }

        return new(haar.Inverse(coefficients));
    }

    /// <summary>
    /// Up to a constant, SURE is Σ min(|r|, t)² + 2σ² · divergence. A surviving real coefficient adds 1 to the divergence,
    /// and a complex one 2 − t/|r|. The candidates are zero and the magnitudes themselves.
    /// </summary>
    private static float BestThreshold(float[] magnitudes, double sigma, bool realValued)
    {
        Array.Sort(magnitudes);
        double squaresBelow = magnitudes.Sum(magnitude => (double)magnitude * magnitude), reciprocalsAbove = 0;
        (float Threshold, double Risk) best = (0, double.PositiveInfinity);
        for (int above = 0; above <= magnitudes.Length; above++)
        {
            float threshold = above < magnitudes.Length ? magnitudes[^(above + 1)] : 0;
            double divergence = realValued ? above : (2 * above) - (threshold * reciprocalsAbove);
            double risk = squaresBelow + (above * (double)threshold * threshold) + (2 * sigma * sigma * divergence);
            best = risk < best.Risk ? (threshold, risk) : best;
            if (threshold == 0)
            {
                break;
            }

            squaresBelow -= (double)threshold * threshold;
            reciprocalsAbove += 1.0 / threshold;
        }

        return best.Threshold;
    }
}
