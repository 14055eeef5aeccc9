using System.Numerics.Tensors;

namespace DgecCore.Numerics;

internal static class SmoothField
{
    /// <summary>A Gaussian random field with an SD near 1: a cubic B-spline with knots this many pixels apart.</summary>
    public static Grid<float> Draw(int rows, int columns, double spacing, Random random)
    {
        var knots = new Grid<float>((int)(columns / spacing) + 5, (int)(rows / spacing) + 5, (_, _) =>
            2.1f * (float)random.Gaussian());
        return SpreadRows(SpreadRows(knots, columns, spacing, random).Transposed(), rows, spacing, random);
    }

    private static Grid<float> SpreadRows(Grid<float> knots, int rows, double spacing, Random random)
    {
        var spread = new Grid<float>(rows, knots.Columns);
        double offset = random.NextDouble();
        for (int row = 0; row < rows; row++)
        {
            double position = offset + (row / spacing);
            for (int knot = (int)position; knot < (int)position + 4; knot++)
            {
                double distance = Math.Abs(knot - 1 - position);
                double weight = (Math.Pow(2 - distance, 3) - (4 * Math.Pow(Math.Max(0, 1 - distance), 3))) / 6;
                TensorPrimitives.MultiplyAdd(knots.Row(knot), (float)weight, spread.Row(row), spread.Row(row));
            }
        }

        return spread;
    }
}
