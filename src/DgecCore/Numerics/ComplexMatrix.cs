using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace DgecCore.Numerics;

/// <summary>
/// Dense algebra on grids read as matrices, in vectorised single precision. ESPIRiT's matrices have hundreds of
/// rows, where NumFlat's scalar double precision would take longer than the reconstruction.
/// </summary>
internal static class ComplexMatrix
{
    /// <summary>sum += factor · values</summary>
    [MethodImpl(Kernels.Hot)]
    public static void AddScaled(Complex32 factor, ReadOnlySpan<Complex32> values, Span<Complex32> sum)
    {
        ReadOnlySpan<Vector<float>> x = MemoryMarshal.Cast<Complex32, Vector<float>>(values);
        Span<Vector<float>> z = MemoryMarshal.Cast<Complex32, Vector<float>>(sum)[..x.Length];
        Vector<float> real = new(factor.Real), imaginary = Kernels.Pair(-factor.Imaginary, factor.Imaginary);
        for (int i = 0; i < x.Length; i++)
        {
            z[i] += (real * x[i]) + (imaginary * Kernels.Swapped(x[i]));
        }

        for (int i = x.Length * Vector<float>.Count / 2; i < values.Length; i++)
        {
            sum[i] += factor * values[i];
        }
    }

    /// <summary>a · b. Zeros in <paramref name="a"/> cost nothing.</summary>
    [MethodImpl(Kernels.Hot)]
    public static Grid<Complex32> Multiply(Grid<Complex32> a, Grid<Complex32> b)
    {
        var product = new Grid<Complex32>(a.Rows, b.Columns);
        for (int row = 0; row < a.Rows; row++)
        {
            for (int k = 0; k < a.Columns; k++)
            {
                if (!a[row, k].IsZero)
                {
                    AddScaled(a[row, k], b.Row(k), product.Row(row));
                }
            }
        }

        return product;
    }

    /// <summary>aᴴ · a</summary>
    [MethodImpl(Kernels.Hot)]
    public static Grid<Complex32> Gram(Grid<Complex32> a)
    {
        const int RowsInCache = 32;
        var gram = new Grid<Complex32>(a.Columns, a.Columns);
        for (int top = 0; top < a.Rows; top += RowsInCache)
        {
            for (int i = 0; i < a.Columns; i++)
            {
                Span<Complex32> sum = gram.Row(i);
                for (int row = top; row < Math.Min(top + RowsInCache, a.Rows); row++)
                {
                    if (!a[row, i].IsZero)
                    {
                        AddScaled(a[row, i].Conjugate(), a.Row(row)[..(i + 1)], sum);
                    }
                }
            }
        }

        for (int i = 0; i < gram.Rows; i++)
        {
            for (int j = 0; j < i; j++)
            {
                gram[j, i] = gram[i, j].Conjugate();
            }
        }

        return gram;
    }

    /// <summary>t · (gram + t · I)⁻¹, for a positive semi-definite matrix and t > 0.</summary>
    [MethodImpl(Kernels.Hot)]
    public static Grid<Complex32> DampedInverse(Grid<Complex32> gram, double t)
    {
        // One row of each a step: gram / t + I = UᴴU, and lower = U⁻ᴴ. The result is lowerᴴ · lower.
        Grid<Complex32> upper = gram.Clone(), lower = new(gram.Rows, gram.Rows);
        Kernels.Scale(upper.Values, 1 / t);
        for (int i = 0; i < gram.Rows; i++)
        {
            Span<Complex32> upperRow = upper.Row(i)[i..], lowerRow = lower.Row(i);
            upperRow[0] += Complex32.One;
            lowerRow[i] = Complex32.One;
            for (int k = 0; k < i; k++)
            {
                Complex32 factor = upper[k, i].Conjugate() * -1;
                AddScaled(factor, upper.Row(k)[i..], upperRow);
                AddScaled(factor, lower.Row(k)[..(k + 1)], lowerRow);
            }

            // A pivot is at least 1 but for rounding.
            double scale = 1 / Math.Sqrt(Math.Max(upperRow[0].Real, 1));
            Kernels.Scale(upperRow, scale);
            Kernels.Scale(lowerRow, scale);
        }

        return Gram(lower);
    }

    /// <summary>The largest eigenvalue of a positive semi-definite matrix and its unit eigenvector, roughly.</summary>
    public static (double Value, Complex32[] Vector) LeadingEigenpair(Grid<Complex32> matrix, int iterations = 20)
    {
        int strongest = 0;
        for (int i = 0; i < matrix.Rows; i++)
        {
            strongest = matrix[i, i].Real > matrix[strongest, strongest].Real ? i : strongest;
        }

        // Multiplying a row from the right iterates on the conjugate of the eigenvector.
        var vector = new Grid<Complex32>(1, matrix.Rows);
        vector[0, strongest] = Complex32.One;
        double value = 0;
        for (int iteration = 0; iteration < iterations && matrix[strongest, strongest].Real > 0; iteration++)
        {
            vector = Multiply(vector, matrix);
            value = Math.Sqrt(Kernels.Energy(vector.Values));
            Kernels.Scale(vector.Values, 1 / value);
        }

        return (value, vector.Map(element => element.Conjugate()).Values);
    }

    /// <summary>The eigenvalues of a small Hermitian matrix, largest first, with the eigenvectors as columns.</summary>
    public static (double[] Values, Grid<Complex32> Vectors) Eigendecomposition(Grid<Complex32> matrix)
    {
        int size = matrix.Rows;
        var copy = new NumFlat.Mat<Complex>(size, size);
        for (int i = 0; i < size * size; i++)
        {
            copy[i / size, i % size] = matrix.Values[i];
        }

        var decomposition = new NumFlat.EigenValueDecompositionComplex(copy);
        var vectors = new Grid<Complex32>(size, size, (row, column) => (Complex32)decomposition.V[row, column]);
        for (int column = 0; column < size; column++)
        {
            // Fixing each vector's free phase keeps the echoes and frames of one scan in step.
            Complex32 turn =
                Direction(Enumerable.Range(0, size).Select(row => vectors[row, column]).MaxBy(z => z.Power));
            for (int row = 0; row < size; row++)
            {
                vectors[row, column] *= turn.Conjugate();
            }
        }

        return ([.. decomposition.D], vectors);
    }

    /// <summary>z / |z|, or 1 for zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Complex32 Direction(Complex32 z)
    {
        double magnitude = Math.Sqrt(z.Power);
        return magnitude > 0 ? new((float)(z.Real / magnitude), (float)(z.Imaginary / magnitude)) : Complex32.One;
    }
}
