using DgecCore.Numerics;

namespace DgecCore.Formats;

/// <summary>The true images of a scan, stored at the size of its k-space or of its output.</summary>
internal sealed class ReferenceImages(PlaneView view, (int Rows, int Columns)? crop)
{
    /// <summary>The size of the output, which a fastMRI target decides.</summary>
    public (int Rows, int Columns)? Crop => crop;

    /// <summary>Null if the array does not fit the scan.</summary>
    public static ReferenceImages? Match(StoredArray array, AxisLayout layout, (int Rows, int Columns)? crop)
    {
        if (ArrayNames.Target.Contains(ArrayNames.Key(array))
            && array.Shape is [_, <= Limits.Side and var rows, <= Limits.Side and var columns]
            && ShapeMatch.Images(array, layout.Resized((int)rows, (int)columns)) is { } target)
        {
            int side = Math.Min(layout.Rows, layout.Columns);
            return new(target, rows <= layout.Rows && columns <= layout.Columns
                ? ((int)rows, (int)columns)
                : ((int)Math.Min(rows, side), (int)Math.Min(columns, side)));
        }

        PlaneView? view = crop is var (height, width) ? ShapeMatch.Images(array, layout.Resized(height, width)) : null;
        return (view ?? ShapeMatch.Images(array, layout)) is { } found ? new(found, crop) : null;
    }

    public Grid<Complex32> Read(int slice)
    {
        Grid<Complex32>[] image = view.Read(slice);
        return !Planes.AreFinite(image)
            ? throw Refusal.NotFinite(view.Array.Path, $"slice {slice} of {view.Array.Label}")
            : crop is var (rows, columns)
                ? image[0].Window((image[0].Rows - rows) / 2, (image[0].Columns - columns) / 2, rows, columns)
            : image[0];
    }
}
