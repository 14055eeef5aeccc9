using DgecCore.Mri;
using DgecCore.Numerics;

namespace DgecCore.Calibration;

/// <summary>
/// Where anatomy wraps, a pixel holds two tissues that the coils see differently. One smooth set of maps cannot
/// explain that, and the misfit would fold into the middle of the image.
/// </summary>
internal static class Overlap
{
    private const int Steps = 12;
    private const double Damping = 0.003;

    /// <summary>
    /// Solves for one image a set by least squares, and mixes the sets in each pixel as those images do. The one
    /// image that these maps give is the root sum of squares of the two.
    /// </summary>
    /// <param name="first">Overwritten with the result.</param>
    /// <param name="second">Overwritten.</param>
    public static Grid<Complex32>[] Merge(
        ScanSlice slice, Grid<Complex32>[] first, Grid<Complex32>[] second, Grid<bool> overlap,
        CancellationToken cancellation)
    {
        Coils.MultiplyBy(second, overlap.Map(inside => inside ? Complex32.One : default));
        Grid<Complex32>[] zeroFilled = [.. slice.KSpace.Select(coil => Fourier.ToImage(coil))];
        Grid<Complex32>[] images = LeastSquares.Solve(
            Normal(slice.Mask, first, second),
            [Coils.Combine(first, zeroFilled), Coils.Combine(second, zeroFilled)],
            Steps,
            cancellation);

        // Written so that the mix is the first set itself wherever the second image is dark.
        Grid<Complex32> main = images[0], other = images[1];
        Coils.MultiplyBy(first, main.Map(value => new Complex32(value.Magnitude, 0)));
        Coils.MultiplyBy(second, new(main.Rows, main.Columns, (row, column) =>
            other[row, column] * ComplexMatrix.Direction(main[row, column]).Conjugate()));
        LeastSquares.Update(first, 1, second, 1);
        Coils.Normalize(first);
        return first;
    }

    private static Func<Grid<Complex32>[], Grid<Complex32>[]> Normal(
        Grid<bool> mask, Grid<Complex32>[] first, Grid<Complex32>[] second)
    {
        // Masking is a circular convolution, so the image needs no shifts.
        Grid<Complex32> filter = mask.CenterToOrigin().Map(sampled => sampled ? Complex32.One : default);
        Complex32[] part = new Complex32[mask.Values.Length];
        var coilImage = new Grid<Complex32>(mask.Rows, mask.Columns);
        return images =>
        {
            Grid<Complex32>[] result = [images[0].Clone(), images[1].Clone()];
            Array.ForEach(result, image => Kernels.Scale(image.Values, Damping));
            for (int coil = 0; coil < first.Length; coil++)
            {
                Kernels.Multiply(first[coil].Values, images[0].Values, coilImage.Values);
                Kernels.Multiply(second[coil].Values, images[1].Values, part);
                Kernels.Combine(1, coilImage.Values, 1, part, coilImage.Values);
                Grid<Complex32> kspace = Fourier.Transform(coilImage, FftDirection.Forward);
                Kernels.Multiply(filter.Values, kspace.Values, kspace.Values);
                Complex32[] aliased = Fourier.Transform(kspace, FftDirection.Inverse).Values;
                Kernels.AddConjugateProduct(first[coil].Values, aliased, result[0].Values);
                Kernels.AddConjugateProduct(second[coil].Values, aliased, result[1].Values);
            }

            return result;
        };
    }
}
