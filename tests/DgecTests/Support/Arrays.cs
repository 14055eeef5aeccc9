using System.Numerics;
using System.Runtime.InteropServices;
using DgecCore.Numerics;

namespace DgecTests.Support;

/// <summary>Random complex data, and comparisons of it.</summary>
internal static class Arrays
{
    public static Grid<Complex32> Noise(int rows, int columns, Random random) =>
        new(rows, columns, (_, _) => random.ComplexGaussian(1));

    public static IEnumerable<Complex> Widened(this IEnumerable<Complex32> values) => values.Select(value => (Complex)value);

    /// <summary>Σ conj(a) · b</summary>
    public static Complex Inner(IEnumerable<Complex32> a, IEnumerable<Complex32> b) =>
        a.Widened().Zip(b.Widened()).Aggregate(Complex.Zero, (sum, pair) => sum + (Complex.Conjugate(pair.First) * pair.Second));

    /// <summary>‖actual − expected‖ / ‖expected‖</summary>
    public static double RelativeError(IEnumerable<Complex> expected, IEnumerable<Complex32> actual)
    {
        (Complex[] wanted, Complex[] got) = ([.. expected], [.. actual.Widened()]);
        Assert.Equal(wanted.Length, got.Length);
        return Math.Sqrt(
            wanted.Zip(got, (a, b) => Math.Pow((a - b).Magnitude, 2)).Sum() / wanted.Sum(a => Math.Pow(a.Magnitude, 2)));
    }

    public static void AssertClose(IEnumerable<Complex> expected, IEnumerable<Complex32> actual, double tolerance = 2e-6) =>
        Assert.InRange(RelativeError(expected, actual), 0, tolerance);

    public static void AssertClose(IEnumerable<Complex32> expected, IEnumerable<Complex32> actual, double tolerance = 2e-6) =>
        AssertClose(expected.Widened(), actual, tolerance);

    /// <summary>Writes values for numpy.fromfile(path, "complex64"), and returns the path.</summary>
    public static string WriteRaw(string path, Complex32[] values)
    {
        File.WriteAllBytes(path, MemoryMarshal.AsBytes(values.AsSpan()));
        return path;
    }

    public static Complex32[] ReadRaw(string path) => MemoryMarshal.Cast<byte, Complex32>(File.ReadAllBytes(path)).ToArray();
}
