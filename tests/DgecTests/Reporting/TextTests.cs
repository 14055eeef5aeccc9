using DgecCore.Numerics;
using DgecCore.Reconstruction;
using DgecCore.Reporting;

namespace DgecTests.Reporting;

public class TextTests
{
    [Fact]
    public void StringsInMarkupAreEscapedAndMarkupIsNot()
    {
        string name = "<script>\"a\" & 'b'";
        Markup inner = $"<b>{name}</b>";
        Assert.Equal(
            "<p><b>&lt;script&gt;&quot;a&quot; &amp; &#39;b&#39;</b>1.5</p>",
            Markup.Of($"<p>{inner}{1.54:0.0}</p>").ToString());
    }

    [Fact]
    public void CsvTextStaysText() => Assert.Equal(
        "'=1+1,\"a,\"\"b\"\"\",é,-2.5,3,,\r\n", Csv.Row("=1+1", "a,\"b\"", "é", -2.5, 3, null, double.NaN));

    [Fact]
    public void RemarksOfManySlicesAreSaidOnce()
    {
        static SliceReport Slice(int index) => new(index, 1, StopReason.Converged)
        {
            Notes = ["Always.", $"Noise is {index}.", index == 4 ? "Once." : "Mostly."],
        };
        SliceReport[] slices = [.. Enumerable.Range(2, 5).Select(Slice)];
        Assert.Equal(
            ["Always.", "Slice 2 (similarly 3-6): Noise is 2.", "Slices 2-3,5-6: Mostly.", "Slice 4: Once."],
            SliceRemarks.Gather(slices, slice => slice.Notes));
    }

    [Theory]
    [InlineData(new[] { 1.0, 15 }, false, new[] { 5.0, 10, 15 })]
    [InlineData(new[] { 1.0, 2 }, false, new[] { 1.0, 2 })]
    [InlineData(new[] { 1e-12, 0, double.NaN, 1e-9 }, true, new[] { 1e-12, 1e-11, 1e-10, 1e-9 })]
    [InlineData(new[] { 3.0 }, false, new[] { 3.0 })]
    public void TicksAreRound(double[] values, bool logarithmic, double[] ticks) =>
        Assert.Equal(ticks, new PlotAxis(values, logarithmic, 0, 1, 6).Ticks, (a, b) => Math.Abs((a / b) - 1) < 1e-9);

    [Fact]
    public void OnlyGaussianSamplesLieOnTheQuantilePlotsDiagonal()
    {
        var random = new Random(1);
        double Departure(Func<double> draw)
        {
            Curve curve = NormalQuantiles.Of([.. Enumerable.Range(0, 100_000).Select(_ => (float)draw())]);
            return curve.X.Zip(curve.Y, (x, y) => Math.Abs(x - y)).Max();
        }

        Assert.InRange(Departure(() => 7 * random.Gaussian()), 0, 0.1);
        Assert.InRange(Departure(() => random.Uniform(-1, 1)), 1.2, 1.3);
    }

    [Fact]
    public void TheBandTraceMeasuresEachBandsErrorInsideTheSupport()
    {
        var haar = new Haar(32, 32);
        var error = new Complex32[haar.Length];
        error.AsSpan(haar.RangeOf(8)).Fill(new(3, 4));
        Grid<Complex32> input = haar.Inverse(error);
        input[31, 31] = new(1000, 0);
        var trace = new BandTrace(new(32, 32, (row, _) => row < 24), new(32, 32));

        trace.Observe(new(0, 1, () => input) { DenoiserInput = () => input, PredictedBandSd = new double[Haar.Bands] });

        Assert.Equal([0, 0, 0, 0, 0, 0, 0, 0, 5, 0, 0, 0, 0], Assert.Single(trace.TrueSd));
        Assert.Equal(Enumerable.Repeat(3f, 6 * 8), trace.Errors(8));
    }
}
