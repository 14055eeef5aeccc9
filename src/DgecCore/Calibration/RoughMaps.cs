using DgecCore.Numerics;

namespace DgecCore.Calibration;

/// <summary>Maps for a scan whose centre of k-space has gaps.</summary>
internal static class RoughMaps
{
    /// <summary>The width of the square of k-space that is used.</summary>
    public const int Side = 24;

    private const int KernelSide = 4, Rounds = 10, StepsPerRound = 6;
    private const double FirstThreshold = 0.1, LastThreshold = 0.001;

    /// <summary>
    /// Fills the gaps so that the calibration matrix has as low a rank as it can, by reweighted least squares.
    /// This works for irregular sampling. Evenly spaced lines already have a low rank, and their gaps stay empty.
    /// </summary>
    public static Grid<Complex32>[] FillGaps(
        IReadOnlyList<Grid<Complex32>> center, Grid<bool> mask, CancellationToken cancellation)
    {
        Grid<Complex32>[] filled = [.. center.Select(coil => coil.Clone())];
        Grid<Complex32> gaps = mask.Map(sampled => sampled ? default : Complex32.One);
        var patches = PatchSpace.For(center, KernelSide);
        for (int round = 0; round < Rounds; round++)
        {
            double threshold = FirstThreshold * Math.Pow(LastThreshold / FirstThreshold, round / (Rounds - 1.0));
            Grid<Complex32> nullSpace = patches.NullSpace(filled, threshold, noiseVariance: 0);
            LeastSquares.Update(filled, 1, LeastSquares.Solve(Misfit, Misfit(filled), StepsPerRound, cancellation), -1);

            Grid<Complex32>[] Misfit(Grid<Complex32>[] data)
            {
                Grid<Complex32>[] gradient = patches.Scatter(
                    ComplexMatrix.Multiply(patches.Gather(data), nullSpace), mask.Rows, mask.Columns);
                Coils.MultiplyBy(gradient, gaps);
                return gradient;
            }
        }

        return filled;
    }

    /// <summary>Each coil's blurred image over their root sum of squares. It cuts nothing and cannot fail.</summary>
    public static EstimatedMaps Estimate(
        IReadOnlyList<Grid<Complex32>> center, (int Row, int Column) origin, int rows, int columns)
    {
        Grid<Complex32>[] maps = Espirit.BlurredImages(center, origin, rows, columns);
        Grid<Complex32> phase = Coils.ReferencePhase(maps, maps);
        Coils.Normalize(maps);
        return new(maps, phase, Wraps: false);
    }
}
