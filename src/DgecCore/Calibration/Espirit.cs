using DgecCore.Mri;
using DgecCore.Numerics;

namespace DgecCore.Calibration;

/// <summary>Coil maps of length 1 on their support and 0 outside.</summary>
/// <param name="Phase">The image's smooth phase, which has been moved into the maps.</param>
/// <param name="Wraps">Whether parts of the anatomy lie on top of each other.</param>
internal sealed record EstimatedMaps(Grid<Complex32>[] Maps, Grid<Complex32> Phase, bool Wraps);

/// <summary>ESPIRiT (Uecker et al., Magn Reson Med 71:990, 2014), with a soft threshold on a coarse grid.</summary>
internal static class Espirit
{
    private const int KernelSide = 6;

    /// <summary>Maps are smooth, so they are found on a grid this wide and interpolated.</summary>
    private const int CoarseSide = 64;

    /// <summary>How many samples from the centre of k-space the blurred images use.</summary>
    private const int BlurReach = 16;

    /// <summary>See <see cref="PatchSpace.NullSpace"/>.</summary>
    private const double Threshold = 5e-5;

    /// <summary>A second eigenvalue above this means that two sets of coil profiles meet in a pixel.</summary>
    private const float SecondSet = 0.9f;

    /// <summary>The share of the blurred image's energy that the second set must hold to count as wrapping.</summary>
    private const double WrappedEnergy = 0.001;

    /// <param name="center">Fully sampled k-space, one grid a coil.</param>
    /// <param name="origin">Where the centre of k-space lies in it.</param>
    /// <param name="slice">Gives the size. Its samples are only read where the anatomy wraps.</param>
    public static EstimatedMaps Estimate(
        IReadOnlyList<Grid<Complex32>> center, (int Row, int Column) origin, double noiseVariance, ScanSlice slice,
        CancellationToken cancellation = default)
    {
        int rows = Math.Min(slice.Rows, CoarseSide), columns = Math.Min(slice.Columns, CoarseSide);
        var patches = PatchSpace.For(center, KernelSide);
        Grid<Complex32> convolution = patches.Convolution(patches.NullSpace(center, Threshold, noiseVariance));
        MapSet[] sets = PixelEigenvectors.Find(convolution, center.Count, rows, columns);
        Grid<Complex32>[] blurred = BlurredImages(center, origin, rows, columns);
        Grid<bool> support = MapSupport.Find(sets[0].Eigenvalue, Coils.RootSumOfSquares(blurred));
        var enlarge = new Interpolation(rows, columns, slice.Rows, slice.Columns);

        bool wraps = center.Count > 2 && SecondSetEnergy(sets[1], blurred) > WrappedEnergy * Coils.Energy(blurred);
        Grid<Complex32>[] maps;
        Grid<Complex32> image;
        if (wraps)
        {
            // The two eigenvectors trade places inside the overlap, so they cannot be interpolated.
            sets = PixelEigenvectors.Find(convolution, center.Count, slice.Rows, slice.Columns);
            Grid<bool> overlap = sets[1].Eigenvalue.Map(value => value > SecondSet);
            maps = Overlap.Merge(slice, sets[0].Maps, sets[1].Maps, overlap, cancellation);
            AlignPhase(maps, blurred);
            image = Coils.Combine(maps, BlurredImages(center, origin, slice.Rows, slice.Columns));
        }
        else
        {
            AlignPhase(sets[0].Maps, blurred);
            maps = [.. sets[0].Maps.Select(enlarge.Apply)];
            Coils.Normalize(maps);
            image = enlarge.Apply(Coils.Combine(sets[0].Maps, blurred));
        }

        // The denoiser does best on an image with little phase, and this leaves it only the fine detail's.
        Grid<Complex32> phase = image.Map(ComplexMatrix.Direction);
        Grid<bool> inside = enlarge.Apply(support);
        Coils.MultiplyBy(maps, new(slice.Rows, slice.Columns, (row, column) =>
            inside[row, column] ? phase[row, column] : default));
        return new(maps, phase, wraps);
    }

    /// <summary>Each coil's image from the very centre of k-space, tapered so that it does not ring.</summary>
    private static Grid<Complex32>[] BlurredImages(
        IReadOnlyList<Grid<Complex32>> center, (int Row, int Column) origin, int rows, int columns)
    {
        float[] down = Taper(center[0].Rows, origin.Row), across = Taper(center[0].Columns, origin.Column);
        return [.. center.Select(coil => Fourier.ToImage(
            new Grid<Complex32>(coil.Rows, coil.Columns, (i, j) => coil[i, j] * (down[i] * across[j]))
                .Window(origin.Row - (rows / 2), origin.Column - (columns / 2), rows, columns)))];

        static float[] Taper(int size, int middle)
        {
            float reach = Math.Clamp(Math.Min(middle + 1, size - middle), 3, BlurReach);
            return [.. Enumerable.Range(-middle, size).Select(offset =>
                Math.Abs(offset) < reach ? 0.5f + (0.5f * MathF.Cos(MathF.PI * offset / reach)) : 0)];
        }
    }

    /// <summary>
    /// Gives the maps the phase relative to one virtual coil that sees the whole object, which is smooth.
    /// </summary>
    private static void AlignPhase(Grid<Complex32>[] maps, Grid<Complex32>[] blurred) =>
        Coils.MultiplyBy(maps, Coils.ReferencePhase(maps, blurred).Map(turn => turn.Conjugate()));

    private static double SecondSetEnergy(MapSet second, Grid<Complex32>[] blurred)
    {
        Complex32[] image = Coils.Combine(second.Maps, blurred).Values;
        double energy = 0;
        for (int i = 0; i < image.Length; i++)
        {
            energy += second.Eigenvalue.Values[i] > SecondSet ? image[i].Power : 0;
        }

        return energy;
    }
}
