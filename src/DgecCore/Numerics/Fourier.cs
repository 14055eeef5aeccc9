namespace DgecCore.Numerics;

/// <summary>Unitary Fourier transforms of any size. Inputs are left as they are, unless also given as the result.</summary>
internal static unsafe class Fourier
{
    /// <summary>fftshift(fft2(ifftshift(image))): the convention of every file that dgec writes.</summary>
    public static Grid<Complex32> ToKSpace(Grid<Complex32> image, FftBackend? backend = null) =>
        Centered(image, FftDirection.Forward, Like(image), Like(image), backend);

    public static Grid<Complex32> ToImage(Grid<Complex32> kspace, FftBackend? backend = null) =>
        Centered(kspace, FftDirection.Inverse, Like(kspace), Like(kspace), backend);

    /// <summary>Either of those without allocating. The result may be the input; the spare grid is overwritten.</summary>
    public static Grid<Complex32> Centered(
        Grid<Complex32> grid, FftDirection direction, Grid<Complex32> result, Grid<Complex32> spare, FftBackend? backend = null)
    {
        (int down, int right) = (grid.Rows / 2, grid.Columns / 2);
        Grid<Complex32> halfway = TransformRowsAndTranspose(grid.RolledInto(spare, -down, -right), direction, backend, result);
        return TransformRowsAndTranspose(halfway, direction, backend, spare).RolledInto(result, down, right);
    }

    /// <summary>The centred 1-D transform of each row.</summary>
    public static Grid<Complex32> CenteredAlongRows(Grid<Complex32> grid, FftDirection direction)
    {
        int half = grid.Columns / 2;
        Grid<Complex32> transposed = TransformRowsAndTranspose(grid.Rolled(0, -half), direction);
        var result = new Grid<Complex32>(grid.Rows, grid.Columns);
        Kernels.Transpose(transposed.Values, grid.Rows, result.Values, grid.Columns, grid.Columns, grid.Rows);
        return result.Rolled(0, half);
    }

    /// <summary>The 2-D transform with the origin at element (0, 0) on both sides.</summary>
    public static Grid<Complex32> Transform(Grid<Complex32> grid, FftDirection direction, FftBackend? backend = null) =>
        TransformRowsAndTranspose(TransformRowsAndTranspose(grid, direction, backend), direction, backend);

    /// <summary>The same in place. The spare grid is overwritten.</summary>
    public static void TransformInPlace(Grid<Complex32> grid, FftDirection direction, Grid<Complex32> spare) =>
        TransformRowsAndTranspose(TransformRowsAndTranspose(grid, direction, storage: spare), direction, storage: grid);

    private static Grid<Complex32> Like(Grid<Complex32> grid) => new(grid.Rows, grid.Columns);

    private static Grid<Complex32> TransformRowsAndTranspose(
        Grid<Complex32> grid, FftDirection direction, FftBackend? backend = null, Grid<Complex32>? storage = null)
    {
        var result = new Grid<Complex32>(grid.Columns, grid.Rows, (storage ?? Like(grid)).Values);
        RowTransform transform = (backend ?? FftBackend.Default).Plan(grid.Columns, direction);
        var scratch = new FftScratch(grid.Columns);
        for (int top = 0; top < grid.Rows; top += FftBackend.BlockRows)
        {
            int rows = Math.Min(FftBackend.BlockRows, grid.Rows - top);
            grid.Values.AsSpan(top * grid.Columns, rows * grid.Columns).CopyTo(scratch.FirstSpan);
            transform.Execute(scratch.First, scratch.Second);
            Kernels.Scale(scratch.SecondSpan, 1 / Math.Sqrt(grid.Columns));
            Kernels.Transpose(scratch.SecondSpan, grid.Columns, result.Values.AsSpan(top), grid.Rows, rows, grid.Columns);
        }

        return result;
    }
}
