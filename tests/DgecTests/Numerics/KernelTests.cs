using System.Numerics;
using DgecCore.Numerics;
using DgecTests.Support;

namespace DgecTests.Numerics;

public sealed class KernelTests
{
    [Fact]
    public void VectorLoopsAgreeWithScalarArithmeticAtEveryLength()
    {
        foreach (int length in Enumerable.Range(1, 35).Append(1000))
        {
            var random = new Random(length);
            Complex32[] a = Arrays.Noise(1, length, random).Values, b = Arrays.Noise(1, length, random).Values, result = [.. b];
            (Complex A, Complex B)[] pairs = [.. a.Widened().Zip(b.Widened())];

            Kernels.AddConjugateProduct(a, b, result);
            Arrays.AssertClose(pairs.Select(pair => pair.B + (Complex.Conjugate(pair.A) * pair.B)), result);
            Kernels.Multiply(a, b, result);
            Arrays.AssertClose(pairs.Select(pair => pair.A * pair.B), result);
            Kernels.Combine(2, a, -0.5, b, result);
            Arrays.AssertClose(pairs.Select(pair => (2 * pair.A) - (0.5 * pair.B)), result);
            Kernels.Weigh(a, b, result);
            Arrays.AssertClose(pairs.Select(pair => new Complex(pair.A.Real * pair.B.Real, pair.A.Imaginary * pair.B.Imaginary)), result);
            a.CopyTo(result, 0);
            Kernels.Scale(result, 3, [.. b.Select(value => value.Real)]);
            Arrays.AssertClose(pairs.Select(pair => 3 * pair.A * pair.B.Real), result);
            Assert.Equal(Arrays.Inner(a, b).Real, Kernels.Dot(a, b), 1e-4);
        }
    }

    /// <summary>.ci/run relies on this variable to test the portable paths, and .NET has renamed such variables before.</summary>
    [Fact]
    public void TheSwitchTurnsAvxOff() => Assert.Contains(
        OperatingSystem.IsMacOS() ? "NEON" : "no AVX2",
        DgecProgram.Run(new Dictionary<string, string> { ["DOTNET_EnableAVX"] = "0" }, "doctor", "--model", "sure").Output);

    [Fact]
    public void TransposeHandlesRaggedEdges()
    {
        foreach ((int rows, int columns) in new[] { (1, 1), (3, 9), (8, 8), (9, 6), (13, 22) })
        {
            Grid<Complex32> grid = Arrays.Noise(rows, columns, new(3));
            var turned = new Complex32[grid.Values.Length];
            Kernels.Transpose(grid.Values, columns, turned, rows, rows, columns);
            Assert.Equal(grid.Transposed().Values, turned);
        }
    }

    [Fact]
    public void QuantileAgreesWithSortingDespiteTies()
    {
        var random = new Random(4);
        for (int length = 1; length < 200; length++)
        {
            float[] values = [.. Enumerable.Range(0, length).Select(_ => (float)random.Next(length / 2))];
            double fraction = random.NextDouble();
            Assert.Equal(
                values.Order().ElementAt((int)Math.Round(fraction * (length - 1))), Statistics.Quantile(values, fraction));
        }
    }
}
