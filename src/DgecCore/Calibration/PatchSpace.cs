using System.Runtime.CompilerServices;
using DgecCore.Mri;
using DgecCore.Numerics;

namespace DgecCore.Calibration;

/// <summary>
/// Small windows of k-space across all coils. Smooth coils confine them to a subspace, which is what ESPIRiT learns.
/// A patch is a row of <see cref="Length"/> samples in (coil, row, column) order.
/// </summary>
internal readonly record struct PatchSpace(int CoilCount, int Rows, int Columns)
{
    private const double NoiseMargin = 2, LargestNoise = 0.01;

    public int Length => CoilCount * Rows * Columns;

    /// <summary>The largest window, up to <paramref name="side"/>, that fits often enough into the data.</summary>
    public static PatchSpace For(IReadOnlyList<Grid<Complex32>> data, int side)
    {
        // The work grows with the cube of a patch's length.
        side = Math.Min(side, data.Count > 2 * CoilTransform.MostCoils ? 4 : side);
        return new(data.Count, Fit(data[0].Rows), Fit(data[0].Columns));

        int Fit(int size) => Math.Min(Math.Min(side, size), (size / 3) + 1);
    }

    /// <summary>The calibration matrix: one row for each position of the window.</summary>
    [MethodImpl(Kernels.Hot)]
    public Grid<Complex32> Gather(IReadOnlyList<Grid<Complex32>> data)
    {
        int across = data[0].Columns - Columns + 1;
        var patches = new Grid<Complex32>((data[0].Rows - Rows + 1) * across, Length);
        for (int patch = 0; patch < patches.Rows; patch++)
        {
            for (int line = 0; line < CoilCount * Rows; line++)
            {
                data[line / Rows].Row((patch / across) + (line % Rows)).Slice(patch % across, Columns)
                    .CopyTo(patches.Row(patch)[(line * Columns)..]);
            }
        }

        return patches;
    }

    /// <summary>The adjoint of <see cref="Gather"/>.</summary>
    [MethodImpl(Kernels.Hot)]
    public Grid<Complex32>[] Scatter(Grid<Complex32> patches, int rows, int columns)
    {
        int across = columns - Columns + 1;
        Grid<Complex32>[] data = Coils.Zeros(CoilCount, rows, columns);
        for (int patch = 0; patch < patches.Rows; patch++)
        {
            for (int line = 0; line < CoilCount * Rows; line++)
            {
                ComplexMatrix.AddScaled(
                    Complex32.One,
                    patches.Row(patch).Slice(line * Columns, Columns),
                    data[line / Rows].Row((patch / across) + (line % Rows))[(patch % across)..]);
            }
        }

        return data;
    }

    /// <summary>
    /// The matrix that keeps, of a patch, the part outside the data's subspace. A direction with eigenvalue λ gets
    /// the weight t / (λ + t): a soft threshold that needs no eigenvectors and cannot fall between two similar ones.
    /// </summary>
    /// <param name="threshold">t as a fraction of the largest eigenvalue, for data without noise.</param>
    /// <param name="noiseVariance">Of one sample. It raises t above the eigenvalues of noise.</param>
    public Grid<Complex32> NullSpace(IReadOnlyList<Grid<Complex32>> data, double threshold, double noiseVariance)
    {
        Grid<Complex32> patches = Gather(data);
        double energy = Math.Max(Kernels.Energy(patches.Values), 1e-70);
        Kernels.Scale(patches.Values, 1 / Math.Sqrt(energy));
        Grid<Complex32> gram = ComplexMatrix.Gram(patches);
        double largest = Math.Max(ComplexMatrix.LeadingEigenpair(gram, iterations: 6).Value, 1.0 / Length);
        double noise = NoiseMargin * noiseVariance * patches.Rows / energy;
        return ComplexMatrix.DampedInverse(gram, (threshold * largest) + Math.Min(noise, LargestNoise * largest));
    }

    /// <summary>
    /// Averages the projection onto the subspace over all positions of the window, which makes it a convolution.
    /// The result is (row shift, then column shift × output coil × input coil), with zero shift in the middle.
    /// </summary>
    [MethodImpl(Kernels.Hot)]
    public Grid<Complex32> Convolution(Grid<Complex32> nullSpace)
    {
        int area = Rows * Columns, pairs = CoilCount * CoilCount;
        var kernel = new Grid<Complex32>((2 * Rows) - 1, ((2 * Columns) - 1) * pairs);
        for (int input = 0; input < Length; input++)
        {
            (int inputRow, int inputColumn) = Math.DivRem(input % area, Columns);
            for (int output = 0; output < Length; output++)
            {
                (int row, int column) = Math.DivRem(output % area, Columns);
                int pair = (output / area * CoilCount) + (input / area);
                Complex32 projection = (input == output ? Complex32.One : default) - nullSpace[input, output];
                kernel[row - inputRow + Rows - 1, ((column - inputColumn + Columns - 1) * pairs) + pair] +=
                    projection * (1f / area);
            }
        }

        return kernel;
    }
}
