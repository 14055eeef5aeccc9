using DgecCore.Numerics;

namespace DgecCore.Formats;

/// <summary>Images of one size that belong together, such as the slices of one volume.</summary>
internal sealed record ImageSeries(string Name, IReadOnlyList<Grid<Complex32>> Images);

internal static class ImageFiles
{
    public static IEnumerable<ImageSeries> ReadSeries(string path)
    {
        if (Directory.Exists(path))
        {
            return Directory.EnumerateFiles(path, "*", SearchOption.AllDirectories)
                .Where(name => Path.GetExtension(name).ToLowerInvariant() is ".h5" or ".png")
                .Order(StringComparer.Ordinal).SelectMany(ReadSeries);
        }

        using ArrayFile file = path.EndsWith(".png", StringComparison.OrdinalIgnoreCase) ? new PngFile(path) : new Hdf5File(path);
        StoredArray array = file.Find("images") ?? file.Find("reference") ?? file.Find("")
            ?? throw Refusal.Of(path, "it holds no 'images' or 'reference'.");
        int rows = (int)array.Shape[^2], columns = (int)array.Shape[^1];
        return [new(Path.GetFileNameWithoutExtension(path), [.. array.ReadAll().Chunk(rows * columns).Select(values => new Grid<Complex32>(rows, columns, values))])];
    }
}
