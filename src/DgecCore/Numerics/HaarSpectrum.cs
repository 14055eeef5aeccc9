namespace DgecCore.Numerics;

/// <summary>
/// How each frequency's power is shared between the Haar bands. The shares sum to 1 at every frequency, and each is a
/// product of one factor down and one across. Frequencies are in FFT order, with zero first.
/// </summary>
internal sealed class HaarSpectrum(int rows, int columns)
{
    private readonly float[][] down = Factors(rows, Haar.DiffersBetweenRows);
    private readonly float[][] across = Factors(columns, Haar.DiffersBetweenColumns);

    public ReadOnlySpan<float> Down(int band) => down[band];

    public ReadOnlySpan<float> Across(int band) => across[band];

    /// <summary>For each band, the mean of the values weighted by its shares.</summary>
    [System.Runtime.CompilerServices.MethodImpl(Kernels.Hot)]
    public double[] Means(Grid<float> values)
    {
        double[] means = new double[Haar.Bands];
        for (int band = 0; band < Haar.Bands; band++)
        {
            for (int row = 0; row < rows; row++)
            {
                means[band] += down[band][row] * System.Numerics.Tensors.TensorPrimitives.Dot(values.Row(row), across[band]);
            }

            means[band] /= Math.Max(1e-30, (double)down[band].Sum() * across[band].Sum());
        }

        return means;
    }

    // At level j a sum passes cos²(2^(j−1)·ω/2) of the power that reaches it, and a difference the rest.
    private static float[][] Factors(int size, Func<int, bool> isDifference)
    {
        float[][] factors = new float[Haar.Bands][];
        for (int band = 0; band < Haar.Bands; band++)
        {
            factors[band] = new float[size];
            for (int frequency = 0; frequency < size; frequency++)
            {
                double share = 1;
                for (int level = 1; level <= Haar.LevelOf(band); level++)
                {
                    double passed = 0.5 + (0.5 * double.CosPi((double)(frequency << level) / size));
                    share *= level == Haar.LevelOf(band) && isDifference(band) ? 1 - passed : passed;
                }

                factors[band][frequency] = (float)share;
            }
        }

        return factors;
    }
}
