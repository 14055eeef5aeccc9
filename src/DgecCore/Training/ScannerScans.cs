using DgecCore.Mri;
using DgecCore.Numerics;
using DgecCore.Simulation;

namespace DgecCore.Training;

/// <param name="CoilImages">What each coil sees, without noise or ghosts.</param>
/// <param name="Rss">The root sum of squares of the fully sampled scan, noise and ghosts included.</param>
/// <param name="Traits">What sets the scan apart. It counts in the scores of each.</param>
internal sealed record ScannerScan(ScanSlice Slice, Grid<Complex32>[] CoilImages, Grid<float> Rss, string[] Traits)
{
    /// <summary>Where there is anatomy.</summary>
    public Grid<bool> Body() => Coils.RootSumOfSquares(CoilImages).Blurred().Blurred().Map(value => value > 0.08);
}

/// <summary>
/// Simulates scans as scanners make them: every second to fourth line or random lines, some ACS lines, no maps and no noise
/// level. Some have flow ghosts, wrapped anatomy, few ACS lines, fat out of phase or a low SNR.
/// </summary>
internal static class ScannerScans
{
    private static readonly int[] CoilCounts = [8, 4, 8, 12, 4, 8, 1, 16, 4, 6, 8], Steps = [2, 3, 4, 0];

    /// <param name="image">Bright tissue is 1.</param>
    /// <param name="number">Picks the coils and the spacing of lines, so that consecutive numbers cover them evenly.</param>
    public static ScannerScan Of(Grid<Complex32> image, int number, Random random)
    {
        int coils = CoilCounts[number % CoilCounts.Length], step = coils == 1 ? 0 : Steps[number % Steps.Length];
        (bool wraps, bool ghosts, bool fewLines) = (coils > 2 && random.Chance(0.2), random.Chance(0.5), random.Chance(0.25));
        (bool opposedFat, double noiseSd) = (random.Chance(0.25), random.LogUniform(0.004, 0.08));

        image = opposedFat ? WithOpposedFat(image) : image;
        Grid<Complex32>[] maps = Maps(image.Rows, image.Columns, coils, random);
        int columns = wraps ? 2 * (int)(BodyWidth(image) * random.Uniform(0.36, 0.46)) : image.Columns;
        Grid<Complex32>[] Seen(Grid<Complex32> tissue) => Array.ConvertAll(maps, map => Folded(Coils.Image(tissue, map), columns));

        Grid<Complex32>[] coilImages = Seen(image), kspace = ToKSpace(coilImages);
        if (ghosts)
        {
            for (int vessels = random.Next(1, 4); vessels > 0; vessels--)
            {
                Grid<Complex32>[] vessel = Seen(Vessel(image, random));
                Add(coilImages, vessel);
                Add(kspace, Pulsating(ToKSpace(vessel), random));
            }

            Coils.MultiplyBy(kspace, Jitter(image.Rows, columns, random));
        }

        Add(kspace, Noise(coils, image.Rows, columns, noiseSd, random));
        Grid<bool> mask = Lines(image.Rows, columns, step, fewLines ? random.Next(8, 13) : step > 0 ? 24 : 16, random);
        (string Name, bool Holds)[] traits =
        [
            ("all", true), (step > 0 ? $"R = {step}" : "random lines", true), ("one coil", coils == 1), ("4 coils", coils == 4),
            ("wrapped", wraps), ("ghosts", ghosts), ("8 to 12 ACS lines", fewLines), ("fat out of phase", opposedFat),
            ("low SNR", noiseSd > 0.035),
        ];
        return new(
            new() { KSpace = Array.ConvertAll(kspace, coil => Masks.Apply(mask, coil)), Mask = mask },
            coilImages,
            Coils.RssOfKSpace(kspace),
            [.. traits.Where(trait => trait.Holds).Select(trait => trait.Name)]);
    }

    private static Grid<Complex32>[] ToKSpace(Grid<Complex32>[] images) => [.. images.Select(image => Fourier.ToKSpace(image))];

    // Bright tissue counts as fat.
    private static Grid<Complex32> WithOpposedFat(Grid<Complex32> image) =>
        Coils.Image(image, image.Map(value => value.Magnitude).Blurred().Blurred().Map(value => new Complex32(Math.Clamp((0.75f - value) * 12, -1, 1), 0)));

    // Real arrays shade the image, and the body bends their fields.
    private static Grid<Complex32>[] Maps(int rows, int columns, int coils, Random random)
    {
        Grid<float> Field(double share) => SmoothField.Draw(rows, columns, share * Math.Max(rows, columns), random);
        Grid<float> shading = Field(0.5);
        return Array.ConvertAll(
            CoilMaps.BiotSavart(rows, columns, coils, random.Uniform(1.2, 1.6), random.Uniform(0.35, 0.8), random.Uniform(0, 1)),
            map =>
            {
                (Grid<float> gain, Grid<float> phase, Grid<float> fine) = (Field(0.35), Field(0.35), Field(0.03));
                return new Grid<Complex32>(rows, columns, (row, column) => map[row, column] * Complex32.FromPolar(
                    MathF.Exp((0.15f * shading[row, column]) + (0.12f * gain[row, column])),
                    (0.3f * phase[row, column]) + (0.012f * fine[row, column])));
            });
    }

    private static int BodyWidth(Grid<Complex32> image)
    {
        int[] filled = [.. Enumerable.Range(0, image.Columns).Where(column =>
            Enumerable.Range(0, image.Rows).Count(row => image[row, column].Magnitude > 0.2) > 4)];
        return Math.Max(2 * image.Columns / 3, filled.LastOrDefault() - filled.FirstOrDefault());
    }

    private static Grid<Complex32> Folded(Grid<Complex32> image, int columns)
    {
        Grid<Complex32> wide = image.Centered(image.Rows, 3 * columns);
        return new(image.Rows, columns, (row, column) => wide[row, column] + wide[row, column + columns] + wide[row, column + (2 * columns)]);
    }

    private static Grid<Complex32> Vessel(Grid<Complex32> image, Random random)
    {
        int center = Enumerable.Range(0, 1000).Select(_ => random.Next(image.Values.Length))
            .FirstOrDefault(pixel => image.Values[pixel].Magnitude > 0.3);
        (double radius, float brightness) = (random.Uniform(2, 6), (float)random.Uniform(0.5, 1.5));
        return new(image.Rows, image.Columns, (row, column) => new(
            brightness * (float)Math.Clamp(radius - double.Hypot(row - (center / image.Columns), column - (center % image.Columns)), 0, 1), 0));
    }

    // Blood looks different in each line, partly in step with the heart.
    private static Grid<Complex32>[] Pulsating(Grid<Complex32>[] kspace, Random random)
    {
        (double rate, double depth) = (random.Uniform(0.3, 3), random.Uniform(0.2, 0.7));
        Complex32[] lines = [.. Enumerable.Range(0, kspace[0].Columns).Select(line =>
            new Complex32(1 + (float)(depth * Math.Sin(rate * line)), 0) + random.ComplexGaussian(depth * depth / 2))];
        Coils.MultiplyBy(kspace, new(kspace[0].Rows, kspace[0].Columns, (_, column) => lines[column]));
        return kspace;
    }

    // Breathing and an unsteady field turn each line a little.
    private static Grid<Complex32> Jitter(int rows, int columns, Random random)
    {
        double sd = random.LogUniform(0.003, 0.025);
        Complex32[] lines = [.. Enumerable.Range(0, columns).Select(_ => Complex32.FromPolar(1, (float)(sd * random.Gaussian())))];
        return new(rows, columns, (_, column) => lines[column]);
    }

    // Neighbouring coils share some of their noise, and no two have the same amount.
    private static Grid<Complex32>[] Noise(int coils, int rows, int columns, double sd, Random random)
    {
        double coupling = random.Uniform(0.05, 0.35);
        float[] levels = [.. Enumerable.Range(0, coils).Select(_ => (float)Math.Exp(0.15 * random.Gaussian()))];
        Grid<Complex32> mixing = new(coils, coils, (i, j) => (i == j ? Complex32.One
            : (i + 1) % coils == j ? Complex32.FromPolar((float)coupling, (float)random.Uniform(0, Math.Tau))
            : default) * levels[i]);
        return Coils.Mix(mixing, [.. levels.Select(_ => new Grid<Complex32>(rows, columns, (_, _) => random.ComplexGaussian(sd * sd)))]);
    }

    /// <param name="step">0 draws lines at random, as fastMRI does: mostly a quarter of them.</param>
    private static Grid<bool> Lines(int rows, int columns, int step, int central, Random random)
    {
        double count = columns / random.Pick([4.0, 4, 4, 6, 8]);
        bool[] taken = [.. Enumerable.Range(-(columns / 2), columns).Select(line => (uint)(line + (central / 2)) < central
            || (step > 0 ? line % step == 0 : random.Chance((count - central) / (columns - central))))];
        return new(rows, columns, (_, column) => taken[column]);
    }

    private static void Add(Grid<Complex32>[] sums, Grid<Complex32>[] parts)
    {
        foreach ((Grid<Complex32> sum, Grid<Complex32> part) in sums.Zip(parts))
        {
            Kernels.Combine(1, sum.Values, 1, part.Values, sum.Values);
        }
    }
}
