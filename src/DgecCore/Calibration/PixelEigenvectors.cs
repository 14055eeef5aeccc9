using System.Numerics;
using System.Runtime.CompilerServices;
using DgecCore.Mri;
using DgecCore.Numerics;

namespace DgecCore.Calibration;

/// <summary>
/// An eigenvalue in [0, 1] and its unit eigenvector across the coils, at every pixel. Its phase is arbitrary.
/// </summary>
internal sealed record MapSet(Grid<float> Eigenvalue, Grid<Complex32>[] Maps);

/// <summary>
/// In the image, ESPIRiT's convolution is one small Hermitian matrix a pixel. This finds the two leading
/// eigenvectors of each, with one pixel in each vector lane.
/// </summary>
internal sealed class PixelEigenvectors
{
    // Together these raise a matrix to the power 192, enough to part eigenvalues that differ by 2%.
    private const int Squarings = 6, Products = 3;

    private readonly int coils;
    private readonly Lanes[] matrix, vector, product;
    private Lanes[] power, spare;

    private PixelEigenvectors(int coils)
    {
        this.coils = coils;
        (matrix, power, spare) = (new Lanes[coils * coils], new Lanes[coils * coils], new Lanes[coils * coils]);
        (vector, product) = (new Lanes[coils], new Lanes[coils]);
    }

    /// <summary>
    /// Evaluates <see cref="PatchSpace.Convolution"/> on a grid of any size that spans the field of view.
    /// </summary>
    public static MapSet[] Find(Grid<Complex32> convolution, int coils, int rows, int columns)
    {
        int width = Vector<float>.Count, shifts = convolution.Columns / (coils * coils);
        Grid<Complex32> byRow = ComplexMatrix.Multiply(Waves(rows, convolution.Rows), convolution);
        Grid<Complex32> waves = Waves(columns, shifts).Window(0, 0, columns + width, shifts);
        MapSet[] sets = [Empty(), Empty()];
        var solver = new PixelEigenvectors(coils);
        for (int left = 0; left < columns; left += width)
        {
            Lanes[] block = [.. Enumerable.Range(0, shifts).Select(shift => Lanes.Load(waves, left, shift))];
            for (int row = 0; row < rows; row++)
            {
                solver.Evaluate(byRow.Row(row), block);
                solver.TakeLeading(sets[0], row, left);
                solver.TakeLeading(sets[1], row, left);
            }
        }

        return sets;

        MapSet Empty() => new(new(rows, columns), Coils.Zeros(coils, rows, columns));
    }

    /// <summary>The inverse Fourier transform from centred shifts to centred pixels.</summary>
    private static Grid<Complex32> Waves(int pixels, int shifts) => new(pixels, shifts, (pixel, shift) =>
        Complex32.FromPolar(1, MathF.Tau * (pixel - (pixels / 2)) * (shift - (shifts / 2)) / pixels));

    [MethodImpl(Kernels.Hot)]
    private void Evaluate(ReadOnlySpan<Complex32> byShift, Lanes[] waves)
    {
        for (int i = 0; i < coils; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                Lanes sum = default;
                for (int shift = 0; shift < waves.Length; shift++)
                {
                    sum = sum.Add(new(byShift[(((shift * coils) + i) * coils) + j]), waves[shift]);
                }

                (matrix[(i * coils) + j], matrix[(j * coils) + i]) = (sum, sum.Conjugate());
            }
        }
    }

    /// <summary>Stores the leading eigenpair and removes it from the matrix.</summary>
    [MethodImpl(Kernels.Hot)]
    private void TakeLeading(MapSet set, int row, int left)
    {
        matrix.CopyTo(power, 0);
        for (int step = 0; step < Squarings; step++)
        {
            Square();
        }

        for (int i = 0; i < coils; i++)
        {
            // Irregular phases, so that no symmetry of the coils makes the start orthogonal to the answer.
            vector[i] = new(Complex32.FromPolar(1, i * i));
        }

        for (int step = 0; step < Products; step++)
        {
            Vector<float> scale = Reciprocal(Apply(power));
            for (int i = 0; i < coils; i++)
            {
                vector[i] = product[i].Times(scale);
            }
        }

        Vector<float> value = Apply(matrix);
        for (int i = 0; i < coils; i++)
        {
            for (int j = 0; j < coils; j++)
            {
                matrix[(i * coils) + j] = matrix[(i * coils) + j].Add(vector[i].Times(-value), vector[j].Conjugate());
            }
        }

        for (int lane = 0; lane < Math.Min(Vector<float>.Count, set.Eigenvalue.Columns - left); lane++)
        {
            set.Eigenvalue[row, left + lane] = value[lane];
            for (int i = 0; i < coils; i++)
            {
                set.Maps[i][row, left + lane] = new(vector[i].Real[lane], vector[i].Imaginary[lane]);
            }
        }
    }

    /// <summary>Squares <see cref="power"/>, dividing by its squared trace so that it does not underflow.</summary>
    [MethodImpl(Kernels.Hot)]
    private void Square()
    {
        Vector<float> trace = Vector<float>.Zero;
        for (int i = 0; i < coils; i++)
        {
            trace += power[(i * coils) + i].Real;
        }

        Vector<float> scale = Reciprocal(trace * trace);
        for (int i = 0; i < coils; i++)
        {
            ReadOnlySpan<Lanes> first = power.AsSpan(i * coils, coils);
            for (int j = 0; j <= i; j++)
            {
                ReadOnlySpan<Lanes> second = power.AsSpan(j * coils, first.Length);
                Lanes sum = default;
                for (int k = 0; k < first.Length; k++)
                {
                    sum = sum.Add(first[k], second[k].Conjugate());
                }

                sum = sum.Times(scale);
                (spare[(i * coils) + j], spare[(j * coils) + i]) = (sum, sum.Conjugate());
            }
        }

        (power, spare) = (spare, power);
    }

    /// <summary>Sets <see cref="product"/> to factor · <see cref="vector"/>, and returns its length.</summary>
    [MethodImpl(Kernels.Hot)]
    private Vector<float> Apply(Lanes[] factor)
    {
        Vector<float> energy = Vector<float>.Zero;
        for (int i = 0; i < coils; i++)
        {
            Lanes sum = default;
            for (int j = 0; j < coils; j++)
            {
                sum = sum.Add(factor[(i * coils) + j], vector[j]);
            }

            product[i] = sum;
            energy += (sum.Real * sum.Real) + (sum.Imaginary * sum.Imaginary);
        }

        return Vector.SquareRoot(energy);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> Reciprocal(Vector<float> value) => Vector.ConditionalSelect(
        Vector.GreaterThan(value, new Vector<float>(1e-15f)), Vector<float>.One / value, Vector<float>.Zero);

    /// <summary>One complex number for each of several neighbouring pixels.</summary>
    private readonly record struct Lanes(Vector<float> Real, Vector<float> Imaginary)
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Lanes(Complex32 value)
            : this(new(value.Real), new(value.Imaginary))
        {
        }

        public static Lanes Load(Grid<Complex32> grid, int top, int column)
        {
            Grid<Complex32> values = grid.Window(top, column, Vector<float>.Count, 1);
            return new(new(values.Map(z => z.Real).Values), new(values.Map(z => z.Imaginary).Values));
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Lanes Conjugate() => new(Real, -Imaginary);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Lanes Times(Vector<float> factor) => new(Real * factor, Imaginary * factor);

        /// <summary>this + a · b</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Lanes Add(Lanes a, Lanes b) => new(
            Real + Vector.MultiplyAddEstimate(a.Real, b.Real, -(a.Imaginary * b.Imaginary)),
            Imaginary + Vector.MultiplyAddEstimate(a.Real, b.Imaginary, a.Imaginary * b.Real));
    }
}
