using DgecCore.Mri;
using DgecCore.Numerics;

namespace DgecCore.Calibration;

/// <summary>Makes the slices of one scan ready for reconstruction. One instance can serve several threads.</summary>
public sealed class Calibrator(ScanInfo info, CalibrationOptions? options = null)
{
    private const int CenterSize = 24;

    public CalibrationOptions Options { get; } = options ?? new();

    /// <summary>What <see cref="Prepare"/> would do with a slice, judged from its mask alone.</summary>
    public (IReadOnlyList<string> Notes, IReadOnlyList<string> Warnings) Describe(ScanSlice slice) =>
        (info.Coils > 1 && slice.Maps is null ? ["Coil maps are estimated from the centre of k-space."] : [], []);

    public CalibratedSlice Prepare(ScanSlice slice, CancellationToken cancellation = default)
    {
        cancellation.ThrowIfCancellationRequested();
        return slice.Maps is not null || slice.Coils == 1
            ? new(slice)
            : new(slice with { Maps = [.. slice.KSpace.Select(LowResolution)] }) { Notes = Describe(slice).Notes };
    }

    private static Grid<Complex32> LowResolution(Grid<Complex32> kspace) =>
        Fourier.ToImage(kspace.Centered(CenterSize, CenterSize).Centered(kspace.Rows, kspace.Columns));
}
