using System.Runtime.CompilerServices;
using DgecCore.Numerics;

namespace DgecCore.Reconstruction;

/// <summary>
/// Predicts the squared error of each pixel's magnitude as a weighted sum of four things that D-GEC knows without the truth.
/// </summary>
internal sealed class ErrorMap
{
    private readonly Problem problem;
    private readonly bool probed;

    /// <param name="image">The result: the iterate, usually with the noise put back.</param>
    /// <param name="previous">The iterate before it.</param>
    /// <param name="sampled">See <see cref="ErrorSampler"/>.</param>
    public ErrorMap(Problem problem, Iterate iterate, Complex32[] image, Complex32[] previous, Complex32[] sampled)
    {
        (this.problem, probed) = (problem, iterate.Probed);
        Grid<float> denoiser = PixelVariances(iterate.Variances);
        Parts =
        [
            probed ? denoiser.Blurred() : denoiser,
            SquaredDistances(sampled, new Complex32[sampled.Length]).Blurred(),
            SquaredDistances(iterate.Image, previous).Blurred(),
            SquaredMagnitudeDistances(image, iterate.Image).Blurred(),
        ];
    }

    /// <summary>
    /// At the padded size: the denoiser's own error variance, a draw of what the measurements leave open, the last
    /// iteration's change, and the noise that was put back.
    /// </summary>
    public Grid<float>[] Parts { get; }

    public ErrorKind Kind =>
        problem.HasLineMask ? ErrorKind.Lines : problem.Slice.Coils > 1 ? ErrorKind.Points : ErrorKind.OneCoilPoints;

    /// <summary>The predicted RMS error, in the scan's units and size.</summary>
    public Grid<float> StandardDeviation() => StandardDeviation(ErrorWeights.For(Kind, probed).OfParts(problem.RealValued));

    [MethodImpl(Kernels.Hot)]
    public Grid<float> StandardDeviation(double[] weights)
    {
        var sd = new Grid<float>(problem.Haar.Rows, problem.Haar.Columns);
        for (int pixel = 0; pixel < sd.Values.Length; pixel++)
        {
            double variance = 0;
            for (int part = 0; problem.Support.Pixels.Values[pixel] && part < weights.Length; part++)
            {
                variance += weights[part] * Parts[part].Values[pixel];
            }

            sd.Values[pixel] = (float)(problem.Scale * Math.Sqrt(variance));
        }

        return sd.Window(0, 0, problem.Slice.Rows, problem.Slice.Columns);
    }

    [MethodImpl(Kernels.Hot)]
    private Grid<float> SquaredDistances(Complex32[] a, Complex32[] b)
    {
        var distances = new Grid<float>(problem.Haar.Rows, problem.Haar.Columns);
        for (int pixel = 0; pixel < a.Length; pixel++)
        {
            distances.Values[pixel] = problem.Support.Pixels.Values[pixel] ? (float)(a[pixel] - b[pixel]).Power : 0;
        }

        return distances;
    }

    [MethodImpl(Kernels.Hot)]
    private Grid<float> SquaredMagnitudeDistances(Complex32[] a, Complex32[] b)
    {
        var distances = new Grid<float>(problem.Haar.Rows, problem.Haar.Columns);
        for (int pixel = 0; pixel < a.Length; pixel++)
        {
            double distance = problem.Support.Pixels.Values[pixel] ? Math.Sqrt(a[pixel].Power) - Math.Sqrt(b[pixel].Power) : 0;
            distances.Values[pixel] = (float)(distance * distance);
        }

        return distances;
    }

    // A coefficient spreads its variance evenly over the pixels that it covers.
    [MethodImpl(Kernels.Hot)]
    private Grid<float> PixelVariances(float[] variances)
    {
        Haar haar = problem.Haar;
        var sum = new Grid<float>(haar.Rows / Haar.Block, haar.Columns / Haar.Block, variances[haar.RangeOf(0)]);
        for (int level = Haar.Levels; level >= 1; level--)
        {
            var finer = new Grid<float>(2 * sum.Rows, 2 * sum.Columns);
            int size = sum.Values.Length;
            for (int i = 0; i < size; i++)
            {
                (int row, int column) = (2 * (i / sum.Columns), 2 * (i % sum.Columns));
                float quarter = (sum.Values[i] + variances[size + i] + variances[(2 * size) + i] + variances[(3 * size) + i]) / 4;
                finer[row, column] = finer[row, column + 1] = finer[row + 1, column] = finer[row + 1, column + 1] = quarter;
            }

            sum = finer;
        }

        return sum;
    }
}
