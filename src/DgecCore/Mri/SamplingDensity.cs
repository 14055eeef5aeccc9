using DgecCore.Numerics;

namespace DgecCore.Mri;

/// <summary>Estimates the chance with which each point of a mask was sampled.</summary>
internal static class SamplingDensity
{
    // A block this wide is hardly ever filled by chance, so it was sampled on purpose.
    private const int CertainReach = 3;

    /// <summary>The sampled share of a window around each point. Windows grow outwards, where the density is flatter.</summary>
    public static Grid<float> Estimate(Grid<bool> mask)
    {
        Func<int, int, int, float> sampledShare = WindowMeans(mask);
        Func<int, int, int, float> certainShare = WindowMeans(
            new(mask.Rows, mask.Columns, (row, column) => sampledShare(row, column, CertainReach) == 1));
        return new(mask.Rows, mask.Columns, (row, column) => certainShare(row, column, CertainReach) > 0
            ? 1
            : sampledShare(row, column, 4 + (int)(double.Hypot(row - (mask.Rows / 2), column - (mask.Columns / 2)) / 6)));
    }

    // Gives (row, column, reach) → the mean over that square, cut to the grid, from a table of running sums.
    private static Func<int, int, int, float> WindowMeans(Grid<bool> flags)
    {
        var sums = new Grid<int>(flags.Rows + 1, flags.Columns + 1);
        for (int row = 0; row < flags.Rows; row++)
        {
            for (int column = 0; column < flags.Columns; column++)
            {
                sums[row + 1, column + 1] =
                    (flags[row, column] ? 1 : 0) + sums[row, column + 1] + sums[row + 1, column] - sums[row, column];
            }
        }

        return (row, column, reach) =>
        {
            int top = Math.Max(0, row - reach), bottom = Math.Min(flags.Rows, row + reach + 1);
            int left = Math.Max(0, column - reach), right = Math.Min(flags.Columns, column + reach + 1);
            return (float)(sums[bottom, right] - sums[top, right] - sums[bottom, left] + sums[top, left])
                / ((bottom - top) * (right - left));
        };
    }
}
