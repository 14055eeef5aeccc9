using System.Numerics.Tensors;
using DgecCore.Numerics;

namespace DgecCore.Calibration;

/// <summary>Where there may be anatomy. Leaving out air helps a little; leaving out tissue cannot be undone.</summary>
internal static class MapSupport
{
    private const float LeastEigenvalue = 0.9f, LeastBrightness = 0.01f;

    /// <summary>Whatever ESPIRiT or a blurred image shows, one pixel wider and with all its holes filled.</summary>
    public static Grid<bool> Find(Grid<float> eigenvalue, Grid<float> blurredImage)
    {
        int rows = eigenvalue.Rows, columns = eigenvalue.Columns;
        float bright = LeastBrightness * TensorPrimitives.Max<float>(blurredImage.Values);
        Grid<bool> seen = new(rows, columns, (row, column) =>
            eigenvalue[row, column] > LeastEigenvalue || blurredImage[row, column] >= bright);
        Grid<bool> widened = Widened(seen);

        // Air is what can be reached from the border, so lungs, sinuses and signal voids stay inside.
        Grid<bool> support = new(rows, columns, (_, _) => true);
        var pending = new Stack<int>();
        for (int i = 0; i < Math.Max(rows, columns); i++)
        {
            Visit(0, i);
            Visit(rows - 1, i);
            Visit(i, 0);
            Visit(i, columns - 1);
        }

        while (pending.TryPop(out int pixel))
        {
            (int row, int column) = Math.DivRem(pixel, columns);
            Visit(row - 1, column);
            Visit(row + 1, column);
            Visit(row, column - 1);
            Visit(row, column + 1);
        }

        return support;

        void Visit(int row, int column)
        {
            if ((uint)row < rows && (uint)column < columns && support[row, column] && !widened[row, column])
            {
                support[row, column] = false;
                pending.Push((row * columns) + column);
            }
        }
    }

    /// <summary>Adds each pixel's four neighbours, around the edges too, as the image is periodic.</summary>
    public static Grid<bool> Widened(Grid<bool> area) => new(area.Rows, area.Columns, (row, column) =>
        area[row, column]
        || area[(row + 1) % area.Rows, column] || area[(row + area.Rows - 1) % area.Rows, column]
        || area[row, (column + 1) % area.Columns] || area[row, (column + area.Columns - 1) % area.Columns]);
}
