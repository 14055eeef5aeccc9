using DgecCore.Numerics;
using DgecTests.Support;

namespace DgecTests.Numerics;

public sealed class HaarTests
{
    [SkippableFact]
    public void AgreesWithPyWaveletsInValuesAndBandOrder()
    {
        using var temp = new TempFolder();
        Grid<Complex32> image = Arrays.Noise(32, 80, new(1));
        Oracle.Python(
            """
            import numpy, pywt
            bands = pywt.wavedec2(numpy.fromfile(sys.argv[1], "complex64").reshape(32, 80), "haar", level=4)
            flat = [bands[0].ravel()] + [band.ravel() for level in bands[1:] for band in level]
            numpy.concatenate(flat).astype("complex64").tofile(sys.argv[2])
            """,
            Arrays.WriteRaw(temp["image"], image.Values),
            temp["bands"]);
        Arrays.AssertClose(Arrays.ReadRaw(temp["bands"]), new Haar(32, 80).Forward(image.Values));
    }

    [Theory]
    [InlineData(16, 16)]
    [InlineData(48, 16)]
    [InlineData(32, 112)]
    public void IsOrthonormal(int rows, int columns)
    {
        var haar = new Haar(rows, columns);
        Complex32[] image = Arrays.Noise(rows, columns, new(2)).Values, coefficients = haar.Forward(image);
        Assert.Equal(1, Kernels.Energy(coefficients) / Kernels.Energy(image), 1e-6);
        Arrays.AssertClose(image, haar.Inverse(coefficients).Values);
    }

    [Fact]
    public void TheSpectrumOfABandIsThatOfItsWavelets()
    {
        var haar = new Haar(32, 48);
        var spectrum = new HaarSpectrum(32, 48);
        for (int band = 0; band < Haar.Bands; band++)
        {
            var one = new Complex32[haar.Length];
            one[haar.RangeOf(band).Start] = Complex32.One;
            Grid<Complex32> wavelet = Fourier.Transform(haar.Inverse(one), FftDirection.Forward);
            Arrays.AssertClose(
                wavelet.Map(value => new Complex32((float)value.Power * haar.SizeOf(band), 0)).Values,
                new Grid<Complex32>(32, 48, (row, column) => new(spectrum.Down(band)[row] * spectrum.Across(band)[column], 0))
                    .Values);
        }
    }
}
