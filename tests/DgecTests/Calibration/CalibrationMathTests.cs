using System.Numerics;
using DgecCore.Calibration;
using DgecCore.Numerics;
using NumFlat;

namespace DgecTests.Calibration;

public class CalibrationMathTests
{
    [Theory]
    [InlineData(50, 37)]
    [InlineData(9, 21)]
    public void DampedInverseMatchesDoublePrecision(int rows, int columns)
    {
        var random = new Random(rows);
        Grid<Complex32> a = new(rows, columns, (_, _) => random.ComplexGaussian(1));
        var dense = new Mat<Complex>(rows, columns);
        for (int i = 0; i < a.Values.Length; i++)
        {
            dense[i / columns, i % columns] = a.Values[i];
        }

        Mat<Complex> expected =
            ((dense.ConjugateTranspose() * dense / 0.1) + MatrixBuilder.Identity<Complex>(columns)).Inverse();
        Grid<Complex32> found = ComplexMatrix.DampedInverse(ComplexMatrix.Gram(a), 0.1);

        Assert.All(Enumerable.Range(0, columns * columns), i =>
            Assert.InRange((expected[i / columns, i % columns] - found.Values[i]).Magnitude, 0, 1e-4));
    }

    [Theory]
    [InlineData(3, 4, 24, 24, 3, 4, 24, 24)]
    [InlineData(0, 10, 33, 13, 0, 10, 33, 13)]
    [InlineData(14, 0, 19, 32, 14, 0, 19, 32)]
    [InlineData(0, 0, 10, 32, 16, 16, 0, 0)]
    public void TheRegionIsTheBlockAroundTheCentre(
        int top, int left, int rows, int columns, int foundTop, int foundLeft, int foundRows, int foundColumns)
    {
        Grid<bool> mask = new(33, 32, (row, column) =>
            ((uint)(row - top) < rows && (uint)(column - left) < columns) || (row + column) % 3 == 0);
        Assert.Equal(new(foundTop, foundLeft, foundRows, foundColumns), CalibrationRegion.Find(mask));
    }

    [Theory]
    [InlineData(0, 100, true)]
    [InlineData(10, 91, true)]
    [InlineData(25, 100, false)]
    [InlineData(35, 65, false)]
    [InlineData(0, 0, false)]
    public void ZeroPaddingIsFullSamplingButPartialFourierIsNot(int first, int end, bool full) =>
        Assert.Equal(
            full, CalibrationRegion.IsFullySampled(new(40, 100, (_, column) => column >= first && column < end)));

    [Theory]
    [InlineData(40, 101)]
    [InlineData(41, 64)]
    [InlineData(41, 41)]
    public void InterpolationKeepsASmoothWaveInPlace(int from, int to)
    {
        Grid<Complex32> enlarged = new Interpolation(from, from, to, to).Apply(Wave(from));
        Assert.InRange(enlarged.Values.Zip(Wave(to).Values, (a, b) => (a - b).Magnitude).Max(), 0, 1e-3);

        static Grid<Complex32> Wave(int size) => new(size, size, (row, column) =>
            Complex32.FromPolar(1, MathF.Tau * (row - (size / 2) - (2 * (column - (size / 2)))) / size));
    }
}
