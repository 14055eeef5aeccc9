using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace DgecCore.Numerics;

/// <summary>
/// The orthonormal 4-level Haar transform of an image whose sides are multiples of 16. Coefficients are stored band
/// after band, each in (row, column) order: the approximation, then levels 4 to 1, each as the difference between
/// rows, the difference between columns and the diagonal. An instance serves one thread at a time.
/// </summary>
internal sealed class Haar
{
    public const int Levels = 4;
    public const int Bands = (3 * Levels) + 1;
    public const int Block = 1 << Levels;

    // The approximations of levels 1 to 3 for one strip of 16 rows, so that a strip is finished while in cache.
    private readonly Complex32[][] approximations;

    public Haar(int rows, int columns)
    {
        if (rows % Block != 0 || columns % Block != 0)
        {
            throw new ArgumentException($"{rows}×{columns} is not a multiple of {Block}.");
        }

        (Rows, Columns) = (rows, columns);
        approximations = [.. Enumerable.Range(1, Levels - 1).Select(level => new Complex32[(Block * columns) >> (2 * level)])];
    }

    public int Rows { get; }

    public int Columns { get; }

    public int Length => Rows * Columns;

    public static int PaddedSize(int size) => (size + Block - 1) / Block * Block;

    /// <summary>1 for the finest bands and 4 for the coarsest. A coefficient covers 2^level pixels a side.</summary>
    public static int LevelOf(int band) => band == 0 ? Levels : Levels - ((band - 1) / 3);

    public static bool DiffersBetweenRows(int band) => band > 0 && band % 3 != 2;

    public static bool DiffersBetweenColumns(int band) => band > 0 && band % 3 != 1;

    public int SizeOf(int band) => Length >> (2 * LevelOf(band));

    /// <summary>Where a band lies among the coefficients.</summary>
    public Range RangeOf(int band)
    {
        int start = band == 0 ? 0 : SizeOf(band) * (1 + ((band - 1) % 3));
        return start..(start + SizeOf(band));
    }

    public Complex32[] Forward(ReadOnlySpan<Complex32> image)
    {
        var coefficients = new Complex32[Length];
        Forward(image, coefficients);
        return coefficients;
    }

    public Grid<Complex32> Inverse(ReadOnlySpan<Complex32> coefficients)
    {
        var image = new Grid<Complex32>(Rows, Columns);
        Inverse(coefficients, image.Values);
        return image;
    }

    [MethodImpl(Kernels.Hot)]
    public void Forward(ReadOnlySpan<Complex32> image, Span<Complex32> coefficients)
    {
        for (int strip = 0; strip < Rows / Block; strip++)
        {
            ReadOnlySpan<Complex32> fine = image.Slice(strip * Block * Columns, Block * Columns);
            for (int level = 1; level <= Levels; level++)
            {
                int size = Length >> (2 * level), start = strip * (fine.Length / 4), width = Columns >> level;
                Span<Complex32> coarse = level < Levels ? approximations[level - 1] : coefficients.Slice(start, width);
                for (int at = 0; at < coarse.Length; at += width)
                {
                    Span<Complex32> details = coefficients[(size + start + at)..];
                    Split(fine.Slice(4 * at, 4 * width), coarse.Slice(at, width), details[..((2 * size) + width)], size);
                }

                fine = coarse;
            }
        }
    }

    [MethodImpl(Kernels.Hot)]
    public void Inverse(ReadOnlySpan<Complex32> coefficients, Span<Complex32> image)
    {
        for (int strip = 0; strip < Rows / Block; strip++)
        {
            ReadOnlySpan<Complex32> coarse = coefficients.Slice(strip * (Columns / Block), Columns / Block);
            for (int level = Levels; level >= 1; level--)
            {
                int size = Length >> (2 * level), start = strip * coarse.Length, width = Columns >> level;
                Span<Complex32> fine = level > 1 ? approximations[level - 2] : image.Slice(4 * start, Block * Columns);
                for (int at = 0; at < coarse.Length; at += width)
                {
                    ReadOnlySpan<Complex32> details = coefficients[(size + start + at)..];
                    Merge(coarse.Slice(at, width), details[..((2 * size) + width)], size, fine.Slice(4 * at, 4 * width));
                }

                coarse = fine;
            }
        }
    }

    // Two image rows give one row of each of four bands. A vector holds two complex numbers.
    [MethodImpl(Kernels.Hot)]
    private static void Split(ReadOnlySpan<Complex32> rowPair, Span<Complex32> coarse, Span<Complex32> details, int bandSize)
    {
        ref Vector128<float> top = ref AsVectors(rowPair, 0), bottom = ref AsVectors(rowPair, rowPair.Length / 2);
        ref Vector128<float> sums = ref AsVectors(coarse, 0), betweenRows = ref AsVectors(details, 0);
        ref Vector128<float> betweenColumns = ref AsVectors(details, bandSize), diagonal = ref AsVectors(details, 2 * bandSize);
        for (int i = 0; i < coarse.Length / 2; i++)
        {
            (Vector128<float> a, Vector128<float> b) = Zip(Unsafe.Add(ref top, 2 * i), Unsafe.Add(ref top, (2 * i) + 1));
            (Vector128<float> c, Vector128<float> d) = Zip(Unsafe.Add(ref bottom, 2 * i), Unsafe.Add(ref bottom, (2 * i) + 1));
            Butterfly(ref a, ref b, ref c, ref d);
            (Unsafe.Add(ref sums, i), Unsafe.Add(ref betweenColumns, i)) = (a, b);
            (Unsafe.Add(ref betweenRows, i), Unsafe.Add(ref diagonal, i)) = (c, d);
        }

        if (coarse.Length % 2 == 1)
        {
            int last = coarse.Length - 1;
            Complex32 a = rowPair[2 * last], b = rowPair[(2 * last) + 1], c = rowPair[^2], d = rowPair[^1];
            (coarse[last], details[bandSize + last], details[last], details[^1]) = Butterfly(a, b, c, d);
        }
    }

    [MethodImpl(Kernels.Hot)]
    private static void Merge(
        ReadOnlySpan<Complex32> coarse, ReadOnlySpan<Complex32> details, int bandSize, Span<Complex32> rowPair)
    {
        ref Vector128<float> top = ref AsVectors(rowPair, 0), bottom = ref AsVectors(rowPair, rowPair.Length / 2);
        ref Vector128<float> sums = ref AsVectors(coarse, 0), betweenRows = ref AsVectors(details, 0);
        ref Vector128<float> betweenColumns = ref AsVectors(details, bandSize), diagonal = ref AsVectors(details, 2 * bandSize);
        for (int i = 0; i < coarse.Length / 2; i++)
        {
            Vector128<float> a = Unsafe.Add(ref sums, i), b = Unsafe.Add(ref betweenColumns, i);
            Vector128<float> c = Unsafe.Add(ref betweenRows, i), d = Unsafe.Add(ref diagonal, i);
            Butterfly(ref a, ref b, ref c, ref d);
            (Unsafe.Add(ref top, 2 * i), Unsafe.Add(ref top, (2 * i) + 1)) = Zip(a, b);
            (Unsafe.Add(ref bottom, 2 * i), Unsafe.Add(ref bottom, (2 * i) + 1)) = Zip(c, d);
        }

        if (coarse.Length % 2 == 1)
        {
            int last = coarse.Length - 1;
            (rowPair[2 * last], rowPair[(2 * last) + 1], rowPair[^2], rowPair[^1]) =
                Butterfly(coarse[last], details[bandSize + last], details[last], details[^1]);
        }
    }

    // The 2×2 Haar step on [a b; c d]. It is its own inverse.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Butterfly(ref Vector128<float> a, ref Vector128<float> b, ref Vector128<float> c, ref Vector128<float> d)
    {
        Vector128<float> topSum = a + b, topDifference = a - b, bottomSum = c + d, bottomDifference = c - d;
        (a, b) = ((topSum + bottomSum) * 0.5f, (topDifference + bottomDifference) * 0.5f);
        (c, d) = ((topSum - bottomSum) * 0.5f, (topDifference - bottomDifference) * 0.5f);
    }

    private static (Complex32, Complex32, Complex32, Complex32) Butterfly(Complex32 a, Complex32 b, Complex32 c, Complex32 d) =>
        ((a + b + c + d) * 0.5f, (a - b + c - d) * 0.5f, (a + b - c - d) * 0.5f, (a - b - c + d) * 0.5f);

    // (p, q), (r, s) → (p, r), (q, s)
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (Vector128<float>, Vector128<float>) Zip(Vector128<float> first, Vector128<float> second) => (
        first.AsDouble().WithElement(1, second.AsDouble().GetElement(0)).AsSingle(),
        second.AsDouble().WithElement(0, first.AsDouble().GetElement(1)).AsSingle());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ref Vector128<float> AsVectors(ReadOnlySpan<Complex32> values, int start) =>
        ref Unsafe.As<Complex32, Vector128<float>>(ref MemoryMarshal.GetReference(values[start..]));
}
