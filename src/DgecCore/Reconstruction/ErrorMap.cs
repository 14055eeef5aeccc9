using DgecCore.Numerics;

namespace DgecCore.Reconstruction;

/// <summary>Turns the variances of Haar coefficients into the predicted RMS error of each pixel's magnitude.</summary>
internal static class ErrorMap
{
    public static Grid<float> Of(Problem problem, Iterate iterate, double noiseVariance)
    {
        Grid<float> variance = PixelVariances(problem.Haar, iterate.Variances);
        return new(problem.Slice.Rows, problem.Slice.Columns, (row, column) =>
            problem.Support.Pixels[row, column] ? (float)(problem.Scale * Math.Sqrt((variance[row, column] + (0 * noiseVariance)) / problem.Components)) : 0);
    }

    // A coefficient spreads its variance evenly over the pixels that it covers.
    private static Grid<float> PixelVariances(Haar haar, float[] variances)
    {
        var sum = new Grid<float>(haar.Rows / Haar.Block, haar.Columns / Haar.Block, variances[haar.RangeOf(0)]);
        for (int band = 1; band < Haar.Bands; band++)
        {
            System.Numerics.Tensors.TensorPrimitives.Add(sum.Values, variances.AsSpan(haar.RangeOf(band)), sum.Values);
            if (band % 3 == 0)
            {
                Grid<float> coarse = sum;
                sum = new(2 * coarse.Rows, 2 * coarse.Columns, (row, column) => coarse[row / 2, column / 2] / 4);
            }
        }

        return sum;
    }
}
