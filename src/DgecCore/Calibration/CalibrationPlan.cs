using DgecCore.Mri;

namespace DgecCore.Calibration;

internal enum MapSource
{
    /// <summary>The slice has maps, or one coil.</summary>
    Given,

    /// <summary>Nothing was skipped, so no maps are needed.</summary>
    FullySampled,

    Espirit,

    /// <summary>The centre of k-space has gaps.</summary>
    Rough,
}

/// <summary>What calibration will do with a slice, decided without reading its samples.</summary>
/// <param name="Data">The slice itself, or its separate calibration lines.</param>
/// <param name="Region">The part of <paramref name="Data"/> that the maps come from.</param>
internal sealed record CalibrationPlan(MapSource Source, ScanSlice Data, CalibrationRegion Region)
{
    /// <summary>Where the centre of k-space lies inside <see cref="Region"/>.</summary>
    public (int Row, int Column) Origin => ((Data.Rows / 2) - Region.Top, (Data.Columns / 2) - Region.Left);

    public static CalibrationPlan For(ScanSlice slice)
    {
        if (slice.Maps is not null || slice.Coils == 1)
        {
            return new(MapSource.Given, slice, default);
        }

        CalibrationPlan own = new(MapSource.Espirit, slice, CalibrationRegion.Find(slice.Mask));
        if (CalibrationRegion.IsFullySampled(slice.Mask))
        {
            return own with { Source = MapSource.FullySampled };
        }

        if (slice.Calibration is { } lines && CalibrationRegion.Find(lines.Mask) is { IsEnough: true } region
            && region.Rows * region.Columns > own.Region.Rows * own.Region.Columns)
        {
            return new(MapSource.Espirit, lines, region);
        }

        return own.Region.IsEnough
            ? own
            : new(MapSource.Rough, slice, CalibrationRegion.Center(slice.Mask, CenterGaps.Side));
    }
}
