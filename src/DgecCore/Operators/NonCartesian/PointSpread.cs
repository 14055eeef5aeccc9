using System.Runtime.CompilerServices;
using DgecCore.Numerics;

namespace DgecCore.Operators.NonCartesian;

/// <summary>
/// A NUFFT, weights and the adjoint NUFFT in turn are a convolution with the point-spread function. On a grid of twice the
/// image's size it is circular, so a pair of FFTs computes it (Toeplitz embedding).
/// </summary>
internal sealed class PointSpread
{
    // The function at offsets (r, c) and (r, c − columns) for pixel (r, c). It is Hermitian, which gives the offsets upwards.
    private readonly Grid<Complex32> rightwards, leftwards;
    private readonly (int Rows, int Columns) padded;

    public PointSpread(Nufft nufft, float[] weights)
    {
        padded = (nufft.Gridding.Rows, nufft.Gridding.Columns);
        (rightwards, leftwards) = (Quadrant(nufft, weights, 0), Quadrant(nufft, weights, -nufft.Columns));
    }

    /// <summary>The convolution's spectrum on the padded grid.</summary>
    public FilterSpectrum FilterWeights() =>
        FilterSpectrum.Of(Spectrum(padded.Rows, padded.Columns, (_, _) => Complex32.One).Map(value => value.Real));

    /// <summary>
    /// Its diagonal in the image's own k-space, zero frequency first. Each offset counts as often as two pixels have it.
    /// </summary>
    public Grid<float> Diagonal() =>
        Diagonal((down, across) =>
            new((1 - ((float)down / rightwards.Rows)) * (1 - ((float)Math.Abs(across) / rightwards.Columns)), 0));

    /// <summary>The same behind coil maps, where each offset counts by the maps' autocorrelation.</summary>
    public Grid<float> Diagonal(MapSets maps)
    {
        Grid<Complex32> power = new(padded.Rows, padded.Columns), spare = power.Clone();
        foreach (Grid<Complex32> map in maps.Sets.SelectMany(set => set))
        {
            Grid<Complex32> spectrum = map.Window(0, 0, padded.Rows, padded.Columns);
            Fourier.TransformInPlace(spectrum, FftDirection.Forward, spare);
            Kernels.AddConjugateProduct(spectrum.Values, spectrum.Values, power.Values);
        }

        Fourier.TransformInPlace(power, FftDirection.Forward, spare);
        Kernels.Scale(power.Values, Math.Sqrt(power.Values.Length) / maps.SeenPixels);
        return Diagonal((down, across) => power[down, across < 0 ? padded.Columns + across : across]);
    }

    // Turning the weights' phase moves the NUFFT's window from the centred offsets to those from (0, left) on.
    [MethodImpl(Kernels.Hot)]
    private static Grid<Complex32> Quadrant(Nufft nufft, float[] weights, int left)
    {
        (int rows, int columns) = (nufft.Rows, nufft.Columns);
        var turned = new Complex32[weights.Length];
        foreach ((int index, float down, float across) in nufft.Points)
        {
            double turns = ((double)down * (rows / 2) / rows) + ((double)across * ((columns / 2) + left) / columns);
            turned[index] = Complex32.FromPolar(
                weights[index] / MathF.Sqrt(rows * columns), (float)(Math.Tau * (turns - Math.Round(turns))));
        }

        return nufft.Adjoint(turned);
    }

    private Grid<float> Diagonal(Func<int, int, Complex32> window) =>
        Spectrum(rightwards.Rows, rightwards.Columns, window).Map(value => Math.Max(0, value.Real));

    // Only the real part counts, which is why half of the offsets, doubled, suffice.
    [MethodImpl(Kernels.Hot)]
    private Grid<Complex32> Spectrum(int rows, int columns, Func<int, int, Complex32> window)
    {
        var wrapped = new Grid<Complex32>(rows, columns);
        (int height, int width) = (rightwards.Rows, rightwards.Columns);
        for (int row = 0; row < height; row++)
        {
            float gain = (row == 0 ? 1 : 2) * MathF.Sqrt(wrapped.Values.Length);
            for (int offset = 1 - width; offset < width; offset++)
            {
                wrapped[row, offset < 0 ? columns + offset : offset] +=
                    (offset < 0 ? leftwards[row, width + offset] : rightwards[row, offset])
                    * window(row, offset) * gain;
            }
        }

        return Fourier.Transform(wrapped, FftDirection.Forward);
    }
}
