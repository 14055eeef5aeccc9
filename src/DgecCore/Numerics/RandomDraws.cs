namespace DgecCore.Numerics;

/// <summary>Distributions that <see cref="Random"/> lacks.</summary>
internal static class RandomDraws
{
    /// <summary>A generator for one numbered use of a seed. Neighbouring seeds and uses give unrelated draws.</summary>
    public static Random Stream(int seed, long use)
    {
        ulong mixed = ((ulong)(uint)seed * 0x9E3779B97F4A7C15) + ((ulong)use * 0xD1B54A32D192ED03) + 1;
        mixed = (mixed ^ (mixed >> 32)) * 0xD6E8FEB86659FD93;
        mixed = (mixed ^ (mixed >> 32)) * 0xD6E8FEB86659FD93;
        return new Random((int)(mixed >> 33));
    }

    public static bool Chance(this Random random, double probability) => random.NextDouble() < probability;

    public static double Uniform(this Random random, double low, double high) => low + ((high - low) * random.NextDouble());

    public static double LogUniform(this Random random, double low, double high) =>
        Math.Exp(random.Uniform(Math.Log(low), Math.Log(high)));

    public static T Pick<T>(this Random random, IReadOnlyList<T> choices) => choices[random.Next(choices.Count)];

    public static double Gaussian(this Random random) => random.ComplexGaussian(2).Real;

    /// <summary>Circular Gaussian noise with E|w|² = <paramref name="variance"/>.</summary>
    public static Complex32 ComplexGaussian(this Random random, double variance) => Complex32.FromPolar(
        (float)Math.Sqrt(-variance * Math.Log(1 - random.NextDouble())), (float)(Math.Tau * random.NextDouble()));
}
