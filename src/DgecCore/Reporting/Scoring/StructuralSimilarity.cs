using System.Runtime.CompilerServices;
using DgecCore.Numerics;

namespace DgecCore.Reporting;

/// <summary>SSIM as scikit-image computes it by default: uniform 7×7 windows, sample covariance, no border.</summary>
internal static class StructuralSimilarity
{
    private const int Side = 7;
    private const double Count = Side * Side, K1 = 0.01, K2 = 0.03;

    /// <summary>Null where no window fits.</summary>
    [MethodImpl(Kernels.Hot)]
    public static double? Mean(Grid<float> image, Grid<float> reference, double dataRange)
    {
        (int rows, int columns) = (reference.Rows, reference.Columns);
        if (rows < Side || columns < Side)
        {
            return null;
        }

        // The constants are scaled so that the formula can use each window's sums in place of its means.
        double c1 = Math.Pow(K1 * dataRange * Count, 2), c2 = Math.Pow(K2 * dataRange, 2) * Count * (Count - 1);
        var columnSums = new Sums[columns];
        double total = 0;
        for (int row = 0; row < rows; row++)
        {
            Accumulate(columnSums, image.Row(row), reference.Row(row), 1);
            if (row < Side - 1)
            {
                continue;
            }

            Sums window = default;
            for (int column = 0; column < columns; column++)
            {
                window = window.Plus(columnSums[column], 1);
                if (column >= Side - 1)
                {
                    double product = window.X * window.Y, squares = (window.X * window.X) + (window.Y * window.Y);
                    total += ((2 * product) + c1) * ((2 * ((Count * window.Products) - product)) + c2)
                        / ((squares + c1) * ((Count * window.Squares) - squares + c2));
                    window = window.Plus(columnSums[column - Side + 1], -1);
                }
            }

            Accumulate(columnSums, image.Row(row - Side + 1), reference.Row(row - Side + 1), -1);
        }

        return total / ((rows - Side + 1.0) * (columns - Side + 1.0));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Accumulate(Sums[] sums, ReadOnlySpan<float> image, ReadOnlySpan<float> reference, double sign)
    {
        for (int i = 0; i < sums.Length; i++)
        {
            double x = image[i], y = reference[i];
            sums[i] = sums[i].Plus(new(x, y, (x * x) + (y * y), x * y), sign);
        }
    }

    private readonly record struct Sums(double X, double Y, double Squares, double Products)
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Sums Plus(Sums other, double sign) => new(
            X + (sign * other.X),
            Y + (sign * other.Y),
            Squares + (sign * other.Squares),
            Products + (sign * other.Products));
    }
}
