namespace DgecCore.Reporting;

/// <summary>The points of a QQ plot against the standard normal distribution.</summary>
internal static class NormalQuantiles
{
    private const double Step = 0.125;
    private const int StepsEachWay = 24;

    public static Curve Of(float[] samples)
    {
        Array.Sort(samples);
        double energy = 0;
        foreach (double sample in samples)
        {
            energy += sample * sample;
        }

        List<double> expected = [], found = [];
        for (int step = -StepsEachWay; step <= StepsEachWay; step++)
        {
            // A quantile rarer than one sample cannot be judged.
            double rank = Below(step * Step) * samples.Length;
            if (rank >= 0.5 && rank <= samples.Length - 0.5)
            {
                expected.Add(step * Step);
                found.Add(samples[(int)rank] / Math.Sqrt(energy / samples.Length));
            }
        }

        return new("errors", 0, expected, found, Stroke.Dots);
    }

    // Φ(z) = ½ + φ(z) (z + z³/3 + z⁵/(3·5) + …)
    private static double Below(double z)
    {
        double sum = 0;
        for (double term = z, odd = 3; Math.Abs(term) > 1e-12; term *= z * z / odd, odd += 2)
        {
            sum += term;
        }

        return 0.5 + (sum * Math.Exp(-z * z / 2) / Math.Sqrt(2 * Math.PI));
    }
}
