using System.Runtime.CompilerServices;

namespace DgecCore.Numerics;

/// <summary>Means over 5×5 values, with the edges repeated.</summary>
internal static class BoxBlur
{
    // One pass blurs down the columns and turns the grid, so two do both directions.
    public static Grid<float> Blurred(this Grid<float> values) => BlurredAndTurned(BlurredAndTurned(values));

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
}
