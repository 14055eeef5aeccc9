using DgecCore.Mri;
using DgecCore.Numerics;

namespace DgecCore.Formats;

/// <summary>A mask from a file, turned the way that the samples show it to be meant.</summary>
internal sealed class GivenMask
{
    private readonly PlaneView view;
    private readonly Recentering frame;

    public GivenMask(
        PlaneView stored, Recentering recentering, (int Index, ScanSlice Slice)? sample, List<string> assumptions)
    {
        (view, frame) = (stored, recentering);
        if (sample is not var (index, slice))
        {
            return;
        }

        double all = Planes.Energies(slice.KSpace).Rows.Sum(), captured = Captured(view, frame);
        if (captured < all && view.Layout.Rows == view.Layout.Columns && !view.Follows(AxisRole.Row)
            && view.Reassigned(AxisRole.Column, AxisRole.Row) is var turned && Captured(turned, frame) == all)
        {
            (view, captured) = (turned, all);
            assumptions.Add("The mask counts rows, not columns, as the zeros of k-space show.");
        }

        bool rolled = frame.MovesKSpace;
        Recentering other = rolled ? Recentering.None : Recentering.From(Centering.KSpaceCorner);
        if (captured < 0.5 * all && Captured(view, other) > 0.8 * all)
        {
            frame = other;
            assumptions.Add(
                rolled ? "The mask is centred already." : "The mask has its centre in the corner, and was centred.");
        }

        if (Captured(view, frame) < all)
        {
            assumptions.Add("K-space has samples outside the mask, which are left out.");
        }

        double Captured(PlaneView candidate, Recentering moved) =>
            Planes.Energies(slice.KSpace, Read(candidate, moved, index)).Rows.Sum();
    }

    public StoredArray Array => view.Array;

    /// <summary>Whether every slice's mask is made of whole columns if any one is.</summary>
    public bool KeepsItsKind => !view.VariesBySlice || !view.Follows(AxisRole.Row);

    public Grid<bool> Read(int slice) => Read(view, frame, slice);

    /// <summary>Moves a density the way the mask was moved.</summary>
    public Grid<float> Align(Grid<float> density) => frame.Roll(density);

    /// <summary>
    /// Leaves out the empty rows and columns around the samples, which are padding whatever a mask says.
    /// </summary>
    public static Grid<bool> WithoutPadding(Grid<bool> mask, Grid<bool> nonZero)
    {
        (int top, int bottom, int left, int right) = (int.MaxValue, -1, int.MaxValue, -1);
        for (int row = 0; row < mask.Rows; row++)
        {
            if (nonZero.Row(row).IndexOf(true) is var first and >= 0)
            {
                (top, bottom) = (Math.Min(top, row), row);
                (left, right) = (Math.Min(left, first), Math.Max(right, nonZero.Row(row).LastIndexOf(true)));
            }
        }

        // So little is left only of a made-up image, whose zeros are true.
        return bottom < 0 || 4 * (bottom - top) < mask.Rows || 4 * (right - left) < mask.Columns
            ? mask
            : mask.Window(top, left, bottom - top + 1, right - left + 1).Window(-top, -left, mask.Rows, mask.Columns);
    }

    private static Grid<bool> Read(PlaneView view, Recentering frame, int slice)
    {
        // In a 3-D scan, the centre of the readout speaks for all of it.
        int readout = view.Layout.Size(AxisRole.Readout);
        Grid<Complex32>[] values = view.Read(slice - (slice % readout) + (frame.Rows.KSpaceInCorner ? 0 : readout / 2));
        return Planes.AreFinite(values) ? frame.Roll(Planes.NonZero(values))
            : throw Refusal.NotFinite(view.Array.Path, view.Array.Label);
    }
}
