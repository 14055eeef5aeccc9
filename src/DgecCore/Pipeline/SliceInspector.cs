using System.Numerics;
using DgecCore.Calibration;
using DgecCore.Mri;
using DgecCore.Numerics;
using DgecCore.Reconstruction;
using DgecCore.Reporting;

namespace DgecCore.Pipeline;

/// <summary>Gathers what pages show of one slice, between the solver's view of it and the user's.</summary>
internal sealed class SliceInspector
{
    private const int MostMaps = 16;

    // An error that is alike in both components has twice the energy of its effect on the magnitude.
    private const double MostComplexErrorRatio = 5;

    private readonly ScanInfo scan;
    private readonly SliceTask task;
    private readonly CalibratedSlice calibrated;
    private readonly Grid<float>? reference;
    private readonly SliceTrace trace;

    /// <summary>Does at once whatever needs no result, since the model is usually still loading.</summary>
    public SliceInspector(ScanInfo scan, SliceTask task, CalibratedSlice calibrated, Grid<float>? reference)
    {
        (this.scan, this.task, this.calibrated, this.reference) = (scan, task, calibrated, reference);
        trace = new(reference, ToOutput, new(Support(calibrated.Slice), SolverTruth()));
        Maps = calibrated.Slice.Maps is { } maps ? Painter.CoilMaps(maps.Take(MostMaps)) : [];
        ZeroFilledImage = calibrated.Slice is { Coils: > 1, Maps: null }
            ? null
            : ToOutput(new ZeroFilled().Reconstruct(calibrated.Slice).Image).Abs();
    }

    private IReadOnlyList<Picture> Maps { get; }

    private Grid<float>? ZeroFilledImage { get; }

    public void Observe(IterationStatus status) => trace.Observe(status);

    public SliceDetail Finish(SliceReport report, Grid<Complex32> image, Grid<float> magnitude, Grid<float>? errorSd)
    {
        if (trace.Bands.Truth is not null && !SharesPhase(image, magnitude))
        {
            trace.Bands.ForgetTruth();
        }

        return new(report, magnitude, task.Slice.Mask, trace)
        {
            Reference = reference,
            ErrorSd = errorSd,
            ZeroFilled = report.Iterations > 0 ? ZeroFilledImage : null,
            Maps = Maps,
            Coils = calibrated.Slice.Coils,
        };
    }

    private static Grid<bool> Support(ScanSlice slice)
    {
        var support = new Grid<bool>(slice.Rows, slice.Columns);
        bool[] seen = support.Values;
        for (int i = 0; i < seen.Length; i++)
        {
            seen[i] = slice.Maps is null;
            for (int coil = 0; !seen[i] && coil < slice.Coils; coil++)
            {
                seen[i] = !slice.Maps![coil].Values[i].IsZero;
            }
        }

        return support;
    }

    private Grid<Complex32> ToOutput(Grid<Complex32> image) => scan.ToOutput(calibrated.Restore(image));

    /// <summary>The reference with calibration's shading and phase taken out. A cropped one is of no use.</summary>
    private Grid<Complex32>? SolverTruth()
    {
        if (task.Reference is not { } truth || scan.OutputSize != scan.Matrix)
        {
            return null;
        }

        return calibrated.Gain is not { } gain ? truth : new(truth.Rows, truth.Columns, (row, column) =>
            gain[row, column].IsZero ? default : (Complex32)((Complex)truth[row, column] / gain[row, column]));
    }

    // A reference of magnitudes, or one combined with other maps, would pass its phase off as error.
    private bool SharesPhase(Grid<Complex32> image, Grid<float> magnitude)
    {
        Complex32[] values = image.Values, truth = task.Reference!.Values;
        double complexError = 0;
        for (int i = 0; i < values.Length; i++)
        {
            complexError += (values[i] - truth[i]).Power;
        }

        return complexError <= MostComplexErrorRatio * ErrorSums.Of(magnitude, reference!).ErrorEnergy;
    }
}
