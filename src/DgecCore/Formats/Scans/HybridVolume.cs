using System.Runtime.InteropServices;
using DgecCore.Numerics;

namespace DgecCore.Formats;

/// <summary>
/// A 3-D scan transformed along its readout, so that each readout position is a 2-D slice. Every slice needs every
/// sample, so the volume passes through a spool, one row of k-space at a time.
/// </summary>
internal sealed class HybridVolume : IDisposable
{
    private readonly Stream spool;
    private readonly int slices, coils, rows, columns;

    /// <param name="readRow">
    /// One row of k-space as a (column, readout) grid for each coil, or null if none of it was measured.
    /// </param>
    /// <param name="slices">How many readout positions to keep, from the middle.</param>
    public HybridVolume(
        string path, int slices, int coils, int rows, int columns, Func<int, Grid<Complex32>[]?> readRow)
    {
        (this.slices, this.coils, this.rows, this.columns) = (slices, coils, rows, columns);
        spool = Spool.Create(path, 8.0 * slices * coils * rows * columns);
        try
        {
            // Stored as (row, slice, coil, column).
            Limits.Check(path, "samples in one slice", (double)slices * coils * columns, Limits.SliceSamples);
            var block = new Grid<Complex32>(slices, coils * columns);
            for (int row = 0; row < rows; row++)
            {
                Array.Clear(block.Values);
                Grid<Complex32>[] planes = readRow(row) ?? [];
                for (int coil = 0; coil < planes.Length; coil++)
                {
                    Grid<Complex32> hybrid = Fourier.CenteredAlongRows(planes[coil], FftDirection.Inverse);
                    Kernels.Transpose(
                        hybrid.Values.AsSpan((hybrid.Columns - slices) / 2), hybrid.Columns,
                        block.Values.AsSpan(coil * columns), block.Columns, columns, slices);
                }

                Spool.Write(path, spool, MemoryMarshal.AsBytes(block.Values.AsSpan()));
            }
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public Grid<Complex32>[] Read(int slice)
    {
        Grid<Complex32>[] planes = [.. Enumerable.Range(0, coils).Select(_ => new Grid<Complex32>(rows, columns))];
        for (int row = 0; row < rows; row++)
        {
            spool.Position = 8L * (((long)row * slices) + slice) * coils * columns;
            foreach (Grid<Complex32> plane in planes)
            {
                spool.ReadExactly(MemoryMarshal.AsBytes(plane.Row(row)));
            }
        }

        return planes;
    }

    public void Dispose()
    {
        try
        {
            spool.Dispose();
        }
        catch (IOException)
        {
            // Closing flushes, which fails again on a full disk. The first failure is the one to report.
        }
    }
}
