using System.Runtime.CompilerServices;
using DgecCore.Numerics;

namespace DgecCore.Reconstruction;

/// <summary>
/// Predicts the squared error of each pixel's magnitude as a weighted sum of four things that D-GEC knows without the
/// truth. The weights are those that `scripts/benchmark calibrate` fits on the validation suite.
/// </summary>
internal sealed class ErrorMap
{
    // One weight for each of the parts.
    private static readonly double[] PointWeights = [0.78, 0.81, 0, 0.12], LineWeights = [0.12, 0.96, 0.86, 0.61];
    private static readonly double[] ProbedPointWeights = [0.79, 0.06, 1.5, 0.15], ProbedLineWeights = [0.73, 0, 0.09, 0.78];

    private readonly Problem problem;
    private readonly double[] weights;

    /// <param name="image">The result: the iterate, usually with the measurements put back.</param>
    /// <param name="previous">The iterate before it.</param>
    /// <param name="unseen">See <see cref="LinearStage.UnseenTexture"/>.</param>
    public ErrorMap(Problem problem, Iterate iterate, Complex32[] image, Complex32[] previous, Complex32[] unseen)
    {
        this.problem = problem;
        weights = iterate.Probed
            ? problem.HasLineMask ? ProbedLineWeights : ProbedPointWeights
            : problem.HasLineMask ? LineWeights : PointWeights;

        // Part of a complex error only turns the phase: less than half, as phase is the easier to predict. Noise that is
        // put back counts whole, since it also lands on dark pixels, which have no phase to turn.
        float share = problem.RealValued ? 1 : 0.75f;
        Grid<float> denoiser = PixelVariances(iterate.Variances, share), restored = SquaredDistances(image, iterate.Image, 1);
        Array.Fill(restored.Values, (float)(restored.Values.Sum(value => (double)value) / problem.Support.PixelCount));
        Parts =
        [
            iterate.Probed ? Blurred(denoiser) : denoiser,
            restored,
            Blurred(SquaredDistances(iterate.Image, previous, share)),
            Blurred(SquaredDistances(unseen, new Complex32[unseen.Length], share)),
        ];
    }

    /// <summary>
    /// At the padded size: the denoiser's own error variance, the noise that came back with the measurements, the last
    /// iteration's change, and the texture that the measurements cannot see.
    /// </summary>
    public Grid<float>[] Parts { get; }

    /// <summary>The predicted RMS error, in the scan's units and size.</summary>
    [MethodImpl(Kernels.Hot)]
    public Grid<float> StandardDeviation(double[]? otherWeights = null)
    {
        double[] used = otherWeights ?? weights;
        var sd = new Grid<float>(problem.Haar.Rows, problem.Haar.Columns);
        for (int pixel = 0; pixel < sd.Values.Length; pixel++)
        {
            double variance = 0;
            for (int part = 0; problem.Support.Pixels.Values[pixel] && part < used.Length; part++)
            {
                variance += used[part] * Parts[part].Values[pixel];
            }

            sd.Values[pixel] = (float)(problem.Scale * Math.Sqrt(variance));
        }

        return sd.Window(0, 0, problem.Slice.Rows, problem.Slice.Columns);
    }

    // Means over 5×5 pixels: one pass blurs down the columns and turns the grid, so two do both directions.
    private static Grid<float> Blurred(Grid<float> values) => BlurredAndTurned(BlurredAndTurned(values));

    [MethodImpl(Kernels.Hot)]
    private static Grid<float> BlurredAndTurned(Grid<float> values)
    {
        var result = new Grid<float>(values.Columns, values.Rows);
        for (int row = 0; row < values.Rows; row++)
        {
            ReadOnlySpan<float> a = values.Row(Math.Max(0, row - 2)), b = values.Row(Math.Max(0, row - 1)), c = values.Row(row);
            ReadOnlySpan<float> d = values.Row(Math.Min(values.Rows - 1, row + 1));
            ReadOnlySpan<float> e = values.Row(Math.Min(values.Rows - 1, row + 2));
            for (int column = 0; column < c.Length; column++)
            {
                result[column, row] = 0.2f * (a[column] + b[column] + c[column] + d[column] + e[column]);
            }
        }

        return result;
    }

    [MethodImpl(Kernels.Hot)]
    private Grid<float> SquaredDistances(Complex32[] a, Complex32[] b, float factor)
    {
        var distances = new Grid<float>(problem.Haar.Rows, problem.Haar.Columns);
        for (int pixel = 0; pixel < a.Length; pixel++)
        {
            distances.Values[pixel] = problem.Support.Pixels.Values[pixel] ? factor * (float)(a[pixel] - b[pixel]).Power : 0;
        }

        return distances;
    }

    // A coefficient spreads its variance evenly over the pixels that it covers.
    [MethodImpl(Kernels.Hot)]
    private Grid<float> PixelVariances(float[] variances, float factor)
    {
        Haar haar = problem.Haar;
        Grid<float> sum = new Grid<float>(haar.Rows / Haar.Block, haar.Columns / Haar.Block, variances[haar.RangeOf(0)])
            .Map(value => factor * value);
        for (int level = Haar.Levels; level >= 1; level--)
        {
            var finer = new Grid<float>(2 * sum.Rows, 2 * sum.Columns);
            int size = sum.Values.Length;
            for (int i = 0; i < size; i++)
            {
                (int row, int column) = (2 * (i / sum.Columns), 2 * (i % sum.Columns));
                float quarter = (sum.Values[i]
                    + (factor * (variances[size + i] + variances[(2 * size) + i] + variances[(3 * size) + i]))) / 4;
                finer[row, column] = finer[row, column + 1] = finer[row + 1, column] = finer[row + 1, column + 1] = quarter;
            }

            sum = finer;
        }

        return sum;
    }
}
