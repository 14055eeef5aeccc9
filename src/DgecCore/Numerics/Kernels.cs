using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace DgecCore.Numerics;

/// <summary>
/// Vectorised loops over complex spans. A result may be the very same span as an input, but must not overlap it
/// otherwise. NaN propagates.
/// </summary>
internal static class Kernels
{
    public const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization;

    private static bool HasAvxShuffles => Avx.IsSupported && Vector<float>.Count == Vector256<float>.Count;

    private static int Lanes => Vector<float>.Count / 2;

    /// <summary>result = a · b</summary>
    [MethodImpl(Hot)]
    public static void Multiply(ReadOnlySpan<Complex32> a, ReadOnlySpan<Complex32> b, Span<Complex32> result)
    {
        ReadOnlySpan<Vector<float>> x = Vectors(a), y = Vectors(b);
        Span<Vector<float>> z = Vectors(result);
        for (int i = 0; i < x.Length; i++)
        {
            (Vector<float> left, Vector<float> right) = (x[i], y[i]);
            z[i] = Product(right, RealParts(left), ImaginaryParts(left));
        }

        for (int i = x.Length * Lanes; i < a.Length; i++)
        {
            result[i] = a[i] * b[i];
        }
    }

    /// <summary>sum += conj(a) · b</summary>
    [MethodImpl(Hot)]
    public static void AddConjugateProduct(ReadOnlySpan<Complex32> a, ReadOnlySpan<Complex32> b, Span<Complex32> sum)
    {
        ReadOnlySpan<Vector<float>> x = Vectors(a), y = Vectors(b);
        Span<Vector<float>> z = Vectors(sum);
        Vector<float> negateImaginary = Pair(1, -1);
        for (int i = 0; i < x.Length; i++)
        {
            (Vector<float> left, Vector<float> right) = (x[i], y[i]);
            z[i] = Vector.MultiplyAddEstimate(
                ImaginaryParts(left) * Swapped(right), negateImaginary, Vector.MultiplyAddEstimate(RealParts(left), right, z[i]));
        }

        for (int i = x.Length * Lanes; i < a.Length; i++)
        {
            sum[i] += a[i].Conjugate() * b[i];
        }
    }

    /// <summary>result = a · x + b · y</summary>
    [MethodImpl(Hot)]
    public static void Combine(
        double a, ReadOnlySpan<Complex32> x, double b, ReadOnlySpan<Complex32> y, Span<Complex32> result)
    {
        ReadOnlySpan<Vector<float>> first = Vectors(x), second = Vectors(y);
        Span<Vector<float>> z = Vectors(result);
        Vector<float> firstWeight = new((float)a), secondWeight = new((float)b);
        for (int i = 0; i < first.Length; i++)
        {
            z[i] = (first[i] * firstWeight) + (second[i] * secondWeight);
        }

        for (int i = first.Length * Lanes; i < x.Length; i++)
        {
            result[i] = (x[i] * (float)a) + (y[i] * (float)b);
        }
    }

    [MethodImpl(Hot)]
    public static void Scale(Span<Complex32> values, double factor)
    {
        Span<Vector<float>> z = Vectors(values);
        for (int i = 0; i < z.Length; i++)
        {
            z[i] *= (float)factor;
        }

        for (int i = z.Length * Lanes; i < values.Length; i++)
        {
            values[i] *= (float)factor;
        }
    }

    /// <summary>Multiplies each value by a common factor and by its own.</summary>
    [MethodImpl(Hot)]
    public static void Scale(Span<Complex32> values, double factor, ReadOnlySpan<float> factors)
    {
        Span<Vector<float>> z = Vectors(values);
        ReadOnlySpan<Vector<uint>> own = MemoryMarshal.Cast<float, Vector<uint>>(factors);
        for (int i = 0; i < own.Length; i++)
        {
            Vector.Widen(own[i], out Vector<ulong> first, out Vector<ulong> second);
            z[2 * i] *= RealParts(Vector.AsVectorSingle(first)) * (float)factor;
            z[(2 * i) + 1] *= RealParts(Vector.AsVectorSingle(second)) * (float)factor;
        }

        for (int i = 2 * own.Length * Lanes; i < values.Length; i++)
        {
            values[i] *= factors[i] * (float)factor;
        }
    }

    /// <summary>Multiplies real parts by real parts, and imaginary by imaginary.</summary>
    [MethodImpl(Hot)]
    public static void Weigh(ReadOnlySpan<Complex32> values, ReadOnlySpan<Complex32> weights, Span<Complex32> result)
    {
        ReadOnlySpan<Vector<float>> x = Vectors(values), w = Vectors(weights);
        Span<Vector<float>> z = Vectors(result);
        for (int i = 0; i < x.Length; i++)
        {
            z[i] = x[i] * w[i];
        }

        for (int i = x.Length * Lanes; i < values.Length; i++)
        {
            result[i] = new(values[i].Real * weights[i].Real, values[i].Imaginary * weights[i].Imaginary);
        }
    }

    [MethodImpl(Hot)]
    public static void DropImaginary(Span<Complex32> values)
    {
        Span<Vector<float>> z = Vectors(values);
        Vector<float> keepReal = Pair(1, 0);
        for (int i = 0; i < z.Length; i++)
        {
            z[i] *= keepReal;
        }

        for (int i = z.Length * Lanes; i < values.Length; i++)
        {
            values[i] = new(values[i].Real, 0);
        }
    }

    /// <summary>Re Σ conj(a) · b. Short runs are summed in single precision, and their sums in double.</summary>
    [MethodImpl(Hot)]
    public static double Dot(ReadOnlySpan<Complex32> a, ReadOnlySpan<Complex32> b)
    {
        const int Run = 32;
        ReadOnlySpan<Vector<float>> x = Vectors(a), y = Vectors(b);
        double sum = 0;
        for (int start = 0; start < x.Length; start += Run)
        {
            Vector<float> partial = Vector<float>.Zero;
            for (int i = start; i < Math.Min(start + Run, x.Length); i++)
            {
                partial += x[i] * y[i];
            }

            sum += Vector.Sum(partial);
        }

        for (int i = x.Length * Lanes; i < a.Length; i++)
        {
            sum += (a[i].Conjugate() * b[i]).Real;
        }

        return sum;
    }

    /// <summary>Σ|z|² in double precision, safe at any scale.</summary>
    [MethodImpl(Hot)]
    public static double Energy(ReadOnlySpan<Complex32> values)
    {
        double sum = 0;
        foreach (Complex32 value in values)
        {
            sum += value.Power;
        }

        return sum;
    }

    /// <summary>target[column, row] = source[row, column]. Strides count elements from one row to the next.</summary>
    [MethodImpl(Hot)]
    public static unsafe void Transpose(
        ReadOnlySpan<Complex32> source, int sourceStride, Span<Complex32> target, int targetStride, int rows, int columns)
    {
        // Slicing checks the bounds once for the unchecked loops below. A complex number moves as one double.
        fixed (Complex32* from = source[..(((rows - 1) * sourceStride) + columns)])
        fixed (Complex32* to = target[..(((columns - 1) * targetStride) + rows)])
        {
            int tiledRows = rows & ~3, tiledColumns = columns & ~3;
            for (nint column = 0; column < tiledColumns; column += 4)
            {
                for (nint row = 0; row < tiledRows; row += 4)
                {
                    TransposeTile(
                        (double*)from + (row * sourceStride) + column,
                        sourceStride,
                        (double*)to + (column * targetStride) + row,
                        targetStride);
                }
            }

            for (nint row = tiledColumns == columns ? tiledRows : 0; row < rows; row++)
            {
                for (nint column = row < tiledRows ? tiledColumns : 0; column < columns; column++)
                {
                    ((long*)to)[(column * targetStride) + row] = ((long*)from)[(row * sourceStride) + column];
                }
            }
        }
    }

    /// <summary>The same for 8×8 values in a row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static unsafe void TransposeSquare(Complex32* source, Complex32* target)
    {
        TransposeTile((double*)source, 8, (double*)target, 8);
        TransposeTile((double*)source + 32, 8, (double*)target + 4, 8);
        TransposeTile((double*)source + 4, 8, (double*)target + 32, 8);
        TransposeTile((double*)source + 36, 8, (double*)target + 36, 8);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static unsafe void TransposeTile(double* from, nint fromStride, double* to, nint toStride)
    {
        if (!Avx.IsSupported)
        {
            TransposeQuarter(from, fromStride, to, toStride);
            TransposeQuarter(from + 2, fromStride, to + (2 * toStride), toStride);
            TransposeQuarter(from + (2 * fromStride), fromStride, to + 2, toStride);
            TransposeQuarter(from + (2 * fromStride) + 2, fromStride, to + (2 * toStride) + 2, toStride);
            return;
        }

        Vector256<double> a = Avx.LoadVector256(from), b = Avx.LoadVector256(from + fromStride);
        Vector256<double> c = Avx.LoadVector256(from + (2 * fromStride)), d = Avx.LoadVector256(from + (3 * fromStride));
        Vector256<double> evenTop = Avx.UnpackLow(a, b), oddTop = Avx.UnpackHigh(a, b);
        Vector256<double> evenBottom = Avx.UnpackLow(c, d), oddBottom = Avx.UnpackHigh(c, d);
        Avx.Store(to, Avx.Permute2x128(evenTop, evenBottom, 0x20));
        Avx.Store(to + toStride, Avx.Permute2x128(oddTop, oddBottom, 0x20));
        Avx.Store(to + (2 * toStride), Avx.Permute2x128(evenTop, evenBottom, 0x31));
        Avx.Store(to + (3 * toStride), Avx.Permute2x128(oddTop, oddBottom, 0x31));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static unsafe void TransposeQuarter(double* from, nint fromStride, double* to, nint toStride)
    {
        Vector128<double> top = Vector128.Load(from), bottom = Vector128.Load(from + fromStride);
        top.WithElement(1, bottom.GetElement(0)).Store(to);
        bottom.WithElement(0, top.GetElement(1)).Store(to + toStride);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ReadOnlySpan<Vector<float>> Vectors(ReadOnlySpan<Complex32> values) =>
        MemoryMarshal.Cast<Complex32, Vector<float>>(values);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Span<Vector<float>> Vectors(Span<Complex32> values) =>
        MemoryMarshal.Cast<Complex32, Vector<float>>(values);

    // Each complex number is one 64-bit lane with its real part in the low half, so shifts can stand in for shuffles.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<float> Pair(float real, float imaginary) => Vector.AsVectorSingle(new Vector<ulong>(
        BitConverter.SingleToUInt32Bits(real) | ((ulong)BitConverter.SingleToUInt32Bits(imaginary) << 32)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<float> Swapped(Vector<float> z) => HasAvxShuffles
        ? Avx.Permute(z.AsVector256(), 0b10_11_00_01).AsVector()
        : Vector.AsVectorSingle((Vector.AsVectorUInt64(z) << 32) | (Vector.AsVectorUInt64(z) >>> 32));

    /// <summary>z · w, given each part of w twice over.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<float> Product(Vector<float> z, Vector<float> real, Vector<float> imaginary) =>
        HasAvxShuffles && Fma.IsSupported
            ? Fma.MultiplyAddSubtract(z.AsVector256(), real.AsVector256(), (Swapped(z) * imaginary).AsVector256()).AsVector()
            : Vector.MultiplyAddEstimate(Swapped(z) * imaginary, Pair(-1, 1), z * real);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> RealParts(Vector<float> z)
    {
        Vector<ulong> high = Vector.AsVectorUInt64(z) << 32;
        return HasAvxShuffles
            ? Avx.DuplicateEvenIndexed(z.AsVector256()).AsVector()
            : Vector.AsVectorSingle(high | (high >>> 32));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> ImaginaryParts(Vector<float> z)
    {
        Vector<ulong> low = Vector.AsVectorUInt64(z) >>> 32;
        return HasAvxShuffles ? Avx.DuplicateOddIndexed(z.AsVector256()).AsVector() : Vector.AsVectorSingle(low | (low << 32));
    }
}
