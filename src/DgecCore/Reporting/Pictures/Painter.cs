using System.Runtime.CompilerServices;
using DgecCore.Numerics;

namespace DgecCore.Reporting;

/// <summary>Turns grids into pictures.</summary>
internal static class Painter
{
    /// <summary>
    /// Evenly spaced colours of the error scale. Their brightness rises steadily, so it also works in grey.
    /// </summary>
    public static readonly int[] HeatColours = [0x000000, 0x3B1070, 0xB0306A, 0xF58A24, 0xFFFAC0];

    private const int MapTileSize = 96;

    private static readonly byte[] HeatPalette = MakeHeatPalette();

    /// <summary>
    /// The magnitude to show as white. A few brighter pixels clip, so that they do not darken the rest.
    /// </summary>
    public static double WhiteLevel(Grid<float> image) => image.Level(0.999);

    /// <summary>The top of one scale for all these error maps.</summary>
    public static double ErrorLimit(params IEnumerable<Grid<float>?> errors) =>
        errors.Select(error => (double)(error?.Level(0.995) ?? 0)).DefaultIfEmpty().Max();

    [MethodImpl(Kernels.Hot)]
    public static Picture Grey(Grid<float> image, double white)
    {
        float[] values = image.Values;
        byte[] samples = new byte[values.Length];
        double gain = white > 0 ? 255 / white : 0;
        for (int i = 0; i < values.Length; i++)
        {
            double level = (values[i] * gain) + 0.5;
            samples[i] = level < 255 ? (byte)level : byte.MaxValue;
        }

        return new(image.Rows, image.Columns, samples);
    }

    public static Picture Heat(Grid<float> error, double limit) => Grey(error, limit) with { Palette = HeatPalette };

    public static Picture Mask(Grid<bool> mask)
    {
        byte[] samples = new byte[mask.Values.Length];
        for (int i = 0; i < samples.Length; i++)
        {
            samples[i] = mask.Values[i] ? byte.MaxValue : byte.MinValue;
        }

        return new(mask.Rows, mask.Columns, samples);
    }

    /// <summary>Averages square blocks until neither side is longer than <paramref name="size"/>.</summary>
    public static Grid<float> Shrunk(Grid<float> image, int size)
    {
        int factor = (Math.Max(image.Rows, image.Columns) + size - 1) / size;
        var small = new Grid<float>(((image.Rows - 1) / factor) + 1, ((image.Columns - 1) / factor) + 1);
        float weight = 1f / (factor * factor);
        for (int row = 0; row < image.Rows; row++)
        {
            Span<float> source = image.Row(row), target = small.Row(row / factor);
            for (int column = 0; column < source.Length; column++)
            {
                target[column / factor] += weight * source[column];
            }
        }

        return small;
    }

    /// <summary>
    /// A small picture of each coil map, with magnitude as brightness, on one scale, and phase as hue.
    /// </summary>
    public static IReadOnlyList<Picture> CoilMaps(IEnumerable<Grid<Complex32>> maps)
    {
        Grid<Complex32>[] tiles = [.. maps.Select(Tile)];
        double white = tiles.Max(tile => WhiteLevel(tile.Abs()));
        return [.. tiles.Select(tile => Coloured(tile, white))];
    }

    private static Grid<Complex32> Tile(Grid<Complex32> map)
    {
        int step = (Math.Max(map.Rows, map.Columns) + MapTileSize - 1) / MapTileSize;
        return new(
            ((map.Rows - 1) / step) + 1,
            ((map.Columns - 1) / step) + 1,
            (row, column) => map[row * step, column * step]);
    }

    private static Picture Coloured(Grid<Complex32> image, double white)
    {
        const double SineOfThirdTurn = 0.8660254, Saturation = 0.3;
        byte[] samples = new byte[3 * image.Values.Length];
        for (int i = 0; i < image.Values.Length; i++)
        {
            // Each channel follows the cosine of the phase less a third of a turn more than the last.
            Complex32 value = image.Values[i];
            double magnitude = value.Magnitude, along = -0.5 * value.Real, across = SineOfThirdTurn * value.Imaginary;
            samples[3 * i] = Channel(magnitude, value.Real);
            samples[(3 * i) + 1] = Channel(magnitude, along + across);
            samples[(3 * i) + 2] = Channel(magnitude, along - across);
        }

        return new(image.Rows, image.Columns, samples);

        byte Channel(double magnitude, double projection) =>
            (byte)Math.Min(255, 255 * (((1 - Saturation) * magnitude) + (Saturation * projection)) / white);
    }

    private static byte[] MakeHeatPalette()
    {
        byte[] palette = new byte[3 * 256];
        for (int i = 0; i < palette.Length; i++)
        {
            double position = i / 3 * (HeatColours.Length - 1) / 255.0;
            int stop = Math.Min((int)position, HeatColours.Length - 2), shift = 16 - (8 * (i % 3));
            int low = (HeatColours[stop] >> shift) & 0xFF, high = (HeatColours[stop + 1] >> shift) & 0xFF;
            palette[i] = (byte)Math.Round(low + ((high - low) * (position - stop)));
        }

        return palette;
    }
}
