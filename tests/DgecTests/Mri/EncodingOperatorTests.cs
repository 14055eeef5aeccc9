using System.Numerics;
using DgecCore.Mri;
using DgecCore.Numerics;
using DgecTests.Numerics;
using DgecTests.Support;

namespace DgecTests.Mri;

public sealed class EncodingOperatorTests
{
    public static TheoryData<string, int, int, string> Cases { get; } = AllCases();

    [SkippableTheory]
    [MemberData(nameof(Cases))]
    public void AgreesWithAnExplicitMatrixAndItsAdjoint(string backend, int rows, int columns, string sampled)
    {
        var random = new Random(rows);
        EncodingOperator encoding = RandomOperator(rows, columns, sampled, threads: 1, FourierTests.Backend(backend));
        Grid<Complex32> image = Arrays.Noise(rows, columns, random);
        Grid<Complex32>[] samples = [.. encoding.Maps.Select(_ => Arrays.Noise(rows, columns, random))];

        Complex Entry(Grid<Complex32> map, int point, int pixel) => !encoding.Mask.Values[point] ? 0 : (Complex)map.Values[pixel]
            * FourierTests.CenteredDft(point / columns, pixel / columns, rows)
                * FourierTests.CenteredDft(point % columns, pixel % columns, columns);
        IEnumerable<int> all = Enumerable.Range(0, rows * columns);
        Grid<Complex32>[] forward = encoding.Forward(image);
        Arrays.AssertClose(
            encoding.Maps.SelectMany(map => all.Select(point =>
                all.Aggregate(Complex.Zero, (sum, pixel) => sum + (Entry(map, point, pixel) * image.Values[pixel])))),
            forward.SelectMany(coil => coil.Values));

        Complex inKSpace = Arrays.Inner(forward.SelectMany(coil => coil.Values), samples.SelectMany(coil => coil.Values));
        Assert.InRange((inKSpace - Arrays.Inner(image.Values, encoding.Adjoint(samples).Values)).Magnitude, 0, 1e-4);

        // The fused operator adds to a padded image, and must leave the padding alone.
        Grid<Complex32> padded = image.Window(0, 0, rows + 2, columns + 3), sum = Arrays.Noise(rows + 2, columns + 3, random);
        Complex32[] expected =
            [.. encoding.Adjoint(forward).Window(0, 0, rows + 2, columns + 3).Values.Zip(sum.Values, (a, b) => a + b)];
        encoding.AddNormal(padded.Values, sum.Values, columns + 3);
        Arrays.AssertClose(expected, sum.Values);
    }

    [Theory]
    [InlineData("points")]
    [InlineData("rows")]
    public void GivesTheSameBitsOnAnyNumberOfThreads(string sampled)
    {
        Complex32[] Normal(int threads)
        {
            var sum = new Complex32[37 * 92];
            RandomOperator(37, 92, sampled, threads, FftBackend.Default).AddNormal(Arrays.Noise(37, 92, new(1)).Values, sum, 92);
            return sum;
        }

        Assert.Equal(Normal(1), Normal(2));
        Assert.Equal(Normal(1), Normal(5));
    }

    private static TheoryData<string, int, int, string> AllCases()
    {
        var cases = new TheoryData<string, int, int, string>();
        foreach (string backend in new[] { "FFTW", "libtorch" })
        {
            foreach (string sampled in new[] { "points", "rows", "columns" })
            {
                cases.Add(backend, 8, 12, sampled);
                cases.Add(backend, 11, 9, sampled);
                cases.Add(backend, 18, 7, sampled);
            }
        }

        return cases;
    }

    private static EncodingOperator RandomOperator(int rows, int columns, string sampled, int threads, FftBackend backend)
    {
        var random = new Random(7);
        var points = new Grid<bool>(rows, columns, (_, _) => random.Chance(0.5));
        var mask = new Grid<bool>(rows, columns, (row, column) =>
            points[sampled == "columns" ? 0 : row, sampled == "rows" ? 0 : column]);
        var encoding = new EncodingOperator(
            [.. Enumerable.Range(0, 3).Select(_ => Arrays.Noise(rows, columns, random))], mask, threads, backend);
        Assert.Equal((sampled == "rows", sampled == "columns"), (encoding.SamplesWholeRows, encoding.SamplesWholeColumns));
        return encoding;
    }
}
