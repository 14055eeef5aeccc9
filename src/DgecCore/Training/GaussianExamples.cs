using DgecCore.Denoising;
using DgecCore.Numerics;

namespace DgecCore.Training;

/// <summary>Stage 1: patches with Gaussian noise that is white within each Haar band.</summary>
/// <param name="range">Draws each SD uniformly from a range, as the paper does; null covers what D-GEC meets.</param>
/// <param name="white">Gives all bands one SD, for a network that is not told them.</param>
internal sealed class GaussianExamples(ImageAugmenter images, NoiseRange? range, bool white)
{
    private const int PieceSize = 128, PoolSize = 256, PatchesFromAPiece = 10;

    private readonly Haar haar = new(Example.PatchSize, Example.PatchSize);

    // Augmenting costs more than adding noise, so each piece serves several patches.
    private readonly List<Grid<Complex32>>[] pools = [[], []];
    private int drawn;

    public Example Draw(bool realValued, Random random)
    {
        List<Grid<Complex32>> pool = pools[realValued ? 1 : 0];
        if (drawn++ % PatchesFromAPiece == 0 || pool.Count < 16)
        {
            pool.Add(images.Draw(PieceSize, PieceSize, realValued, random));
            pool.RemoveRange(0, Math.Max(0, pool.Count - PoolSize));
        }

        const int Starts = PieceSize - Example.PatchSize + 1;
        Grid<Complex32> truth = new Symmetry(random.Next(Symmetry.Count)).Apply(
            random.Pick(pool).Window(random.Next(Starts), random.Next(Starts), Example.PatchSize, Example.PatchSize));
        Kernels.Scale(truth.Values, random.LogUniform(0.75, 1.35));
        double[] sigma = DrawSigma(random);
        Complex32[] coefficients = haar.Forward(truth.Values);
        for (int band = 0; band < Haar.Bands; band++)
        {
            foreach (ref Complex32 coefficient in coefficients.AsSpan(haar.RangeOf(band)))
            {
                Complex32 noise = random.ComplexGaussian(2 * sigma[band] * sigma[band]);
                coefficient += realValued ? new(noise.Real, 0) : noise;
            }
        }

        return new(new(haar.Inverse(coefficients), sigma, realValued), truth);
    }

    private double[] DrawSigma(Random random)
    {
        double DrawLevel() => range is { } given ? random.Uniform(given.Low, given.High) : random.LogUniform(0.002, 0.15);
        double finest = DrawLevel();
        if (white || (range is null && random.Chance(0.2)))
        {
            return [.. Enumerable.Repeat(finest, Haar.Bands)];
        }

        if (range is not null)
        {
            return [.. Enumerable.Range(0, Haar.Bands).Select(_ => DrawLevel())];
        }

        // Dense central sampling makes coarse bands cleaner; line masks make one direction cleaner than the other.
        double slope = random.Uniform(-0.6, 0.4), imbalance = random.Chance(0.5) ? 0 : 0.4 * random.Gaussian();
        return [.. Enumerable.Range(0, Haar.Bands).Select(band => finest * Math.Exp(
            (slope * (band == 0 ? Haar.Levels + random.Uniform(-1, 1) : Haar.LevelOf(band) - 1))
            + (imbalance * ((Haar.DiffersBetweenRows(band) ? 1 : 0) - (Haar.DiffersBetweenColumns(band) ? 1 : 0)))
            + (0.15 * random.Gaussian())))];
    }
}
