using DgecCore.Numerics;

namespace DgecCore.Operators.NonCartesian;

/// <summary>Convolves single images without wrapping them around. An instance serves one caller at a time.</summary>
/// <param name="weights">On a padded grid.</param>
internal sealed class Convolution(int rows, int columns, FilterSpectrum weights)
{
    private readonly CoilFilter filter = new([[new(rows, columns, (_, _) => Complex32.One)]], weights);

    /// <param name="ridge">How much of the image itself to add.</param>
    public Grid<Complex32> Apply(Grid<Complex32> image, double ridge = 0)
    {
        Grid<Complex32> result = image.Clone();
        Kernels.Scale(result.Values, ridge);
        filter.AddFiltered(image.Values, result.Values, columns);
        return result;
    }

    /// <summary>Approaches (convolution + ridge)⁻¹ · image by conjugate gradients.</summary>
    public Grid<Complex32> Undo(Grid<Complex32> image, double ridge, int steps) =>
        PlainSystem.Solve(images => [Apply(images[0], ridge)], [image], steps)[0];
}
