using System.Runtime.CompilerServices;
using DgecCore.Numerics;

namespace DgecCore.Reconstruction;

/// <summary>
/// Draws an error of the kind that the measurements leave open. The denoiser cannot know where the mask has gaps, nor
/// where the coils are too much alike. So each Haar coefficient is given a random error that suits its size, and what
/// the measurements would determine of those errors is taken away. The constants go with <see cref="ErrorWeights"/>.
/// </summary>
internal static class ErrorSampler
{
    private const int Steps = 12;

    // A coefficient c whose denoising leaves the variance v is uncertain by Gain · v · (1 + |c|²/v)^Growth.
    private const float Gain = 0.2f, Growth = 0.6f, LeastVariance = 1e-14f;

    /// <param name="alpha">The linear stage's Jacobian, which tells how much of each band is left on average.</param>
    /// <param name="signs">Random, and of magnitude 1.</param>
    /// <param name="noiseVariance">E|w|² of one sample.</param>
    public static Complex32[] Draw(
        Problem problem, LinearSystem system, Iterate iterate, double[] alpha, Complex32[] signs, double noiseVariance)
    {
        Haar haar = problem.Haar;
        Complex32[] errors = haar.Forward(iterate.Image);
        float[] lambda = new float[haar.Length];
        DrawErrors(errors, iterate.Variances, signs, (float)(noiseVariance * problem.Components / 2), lambda);
        system.SetLambda(Bands.Each(_ => 1), lambda);

        Complex32[] weighted = [.. errors];
        system.ApplyLambda(weighted);
        haar.Scale(errors, alpha);
        Complex32[] left = haar.Inverse(errors).Values;
        haar.Inverse(weighted, errors);
        new ConjugateGradients(haar.Length).Solve(system, errors, left, Steps, tolerance: 0);
        return left;
    }

    // Replaces the coefficients by their errors.
    [MethodImpl(Kernels.Hot)]
    private static void DrawErrors(Complex32[] coefficients, float[] variances, Complex32[] signs, float noise, float[] lambda)
    {
        for (int i = 0; i < coefficients.Length; i++)
        {
            float left = variances[i] + LeastVariance;
            float variance = Gain * left * MathF.Pow(1 + ((float)coefficients[i].Power / left), Growth);
            (coefficients[i], lambda[i]) = (signs[i] * MathF.Sqrt(variance), noise / (noise + variance));
        }
    }
}
