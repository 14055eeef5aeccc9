using DgecCore.Numerics;

namespace DgecCore.Calibration;

/// <summary>A rectangle of k-space.</summary>
internal readonly record struct CalibrationRegion(int Top, int Left, int Rows, int Columns)
{
    /// <summary>
    /// Beyond this many samples across, k-space adds time and noise but tells no more about the coils.
    /// </summary>
    private const int LongestSide = 48, LargestArea = 48 * 24;

    /// <summary>Whether ESPIRiT has enough patches here to tell signal from noise.</summary>
    public bool IsEnough => Math.Min(Rows, Columns) >= 6 && Rows * Columns >= 144;

    /// <summary>
    /// The most useful fully sampled rectangle that holds the centre. Empty where the centre is missing.
    /// </summary>
    public static CalibrationRegion Find(Grid<bool> mask)
    {
        int centerRow = mask.Rows / 2, centerColumn = mask.Columns / 2, reach = LongestSide / 2;
        int firstRow = Math.Max(centerRow - reach, 0), endRow = Math.Min(centerRow + reach, mask.Rows);

        // How many samples each row has without a gap, leftwards of the centre and from the centre on.
        var runs = new (int Left, int Right)[mask.Rows];
        for (int row = firstRow; row < endRow; row++)
        {
            ReadOnlySpan<bool> line = mask.Row(row);
            int gap = line[centerColumn..].IndexOf(false);
            runs[row] = (
                Math.Min(centerColumn - 1 - line[..centerColumn].LastIndexOf(false), reach),
                Math.Min(gap < 0 ? mask.Columns - centerColumn : gap, reach));
        }

        CalibrationRegion best = new(centerRow, centerColumn, 0, 0);
        (int Left, int Right) above = (reach, reach);
        for (int top = centerRow; top >= firstRow; top--)
        {
            above = (Math.Min(above.Left, runs[top].Left), Math.Min(above.Right, runs[top].Right));
            (int left, int right) = above;
            for (int bottom = centerRow; bottom < endRow; bottom++)
            {
                (left, right) = (Math.Min(left, runs[bottom].Left), Math.Min(right, runs[bottom].Right));
                CalibrationRegion candidate = new(top, centerColumn - left, bottom - top + 1, left + right);
                best = right > 0 && candidate.Worth > best.Worth ? candidate : best;
            }
        }

        int side = (int)Math.Sqrt(LargestArea);
        int rows = Math.Min(best.Rows, Math.Max(side, LargestArea / Math.Max(best.Columns, 1)));
        int columns = Math.Min(best.Columns, LargestArea / Math.Max(rows, 1));
        return new(
            Math.Clamp(centerRow - (rows / 2), best.Top, best.Top + best.Rows - rows),
            Math.Clamp(centerColumn - (columns / 2), best.Left, best.Left + best.Columns - columns),
            rows,
            columns);
    }

    /// <summary>A centred square, or as much of it as k-space has.</summary>
    public static CalibrationRegion Center(Grid<bool> mask, int side)
    {
        int rows = Math.Min(side, mask.Rows), columns = Math.Min(side, mask.Columns);
        return new((mask.Rows / 2) - (rows / 2), (mask.Columns / 2) - (columns / 2), rows, columns);
    }

    /// <summary>
    /// Whether nothing was skipped: the samples fill one rectangle about the centre, with at most a border of zero
    /// padding around it. Partial Fourier does not count, since its missing side can be recovered.
    /// </summary>
    public static bool IsFullySampled(Grid<bool> mask)
    {
        ReadOnlySpan<bool> all = mask.Values;
        (int top, int left) = Math.DivRem(all.IndexOf(true), mask.Columns);
        (int bottom, int right) = Math.DivRem(all.LastIndexOf(true), mask.Columns);
        return left >= 0 && IsPadded(top, bottom, mask.Rows) && IsPadded(left, right, mask.Columns)
            && all.Count(true) == (bottom - top + 1) * (right - left + 1)
            && !mask.Window(top, left, bottom - top + 1, right - left + 1).Values.AsSpan().Contains(false);

        static bool IsPadded(int first, int last, int size) =>
            2 * (last - first + 1) > size && Math.Abs(first - (size - 1 - last)) <= 2 + (size / 50);
    }

    public Grid<T> Cut<T>(Grid<T> kspace)
        where T : unmanaged => kspace.Window(Top, Left, Rows, Columns);

    /// <summary>Roughly the number of kernel-sized patches, so that a long thin strip counts for little.</summary>
    private double Worth => Math.Max(Rows - 5, Rows * 0.01) * Math.Max(Columns - 5, Columns * 0.01);
}
