using DgecCore.Mri;
using DgecCore.Numerics;

namespace DgecCore.Calibration;

/// <summary>A slice that any method can reconstruct: it has maps or only one coil.</summary>
/// <param name="Slice">Its coils may be virtual ones, and fewer than the scan's.</param>
public sealed record CalibratedSlice(ScanSlice Slice)
{
    /// <summary>What calibration did, as sentences.</summary>
    public IReadOnlyList<string> Notes { get; init; } = [];

    /// <summary>Reasons to distrust the maps, as sentences.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>The shading and smooth phase that calibration took out of the image, or null for none.</summary>
    internal Grid<Complex32>? Gain { get; init; }

    /// <summary>
    /// Gives an image of <see cref="Slice"/> the scan's own units and phase. Call it before cropping.
    /// </summary>
    public Grid<Complex32> Restore(Grid<Complex32> image)
    {
        if (Gain is null)
        {
            return image;
        }

        Grid<Complex32> restored = image.Window(0, 0, image.Rows, image.Columns);
        for (int row = 0; row < Gain.Rows; row++)
        {
            Span<Complex32> values = restored.Row(row)[..Gain.Columns];
            Kernels.Multiply(Gain.Row(row), values, values);
        }

        return restored;
    }

    /// <summary>The same for a map of magnitudes, such as the predicted error.</summary>
    public Grid<float> Restore(Grid<float> magnitudes) => Gain is null
        ? magnitudes
        : new(Gain.Rows, Gain.Columns, (row, column) => magnitudes[row, column] * Gain[row, column].Magnitude);
}
