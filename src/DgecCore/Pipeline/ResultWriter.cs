using DgecCore.Formats;
using DgecCore.Mri;
using DgecCore.Numerics;
using DgecCore.Reconstruction;
using DgecCore.Reporting;

namespace DgecCore.Pipeline;

/// <summary>Fills a result folder slice by slice.</summary>
internal sealed class ResultWriter(ResultFolder folder, ScanInfo scan, IReadOnlyList<int> slices, string method) : IDisposable
{
    private const int MostThumbnails = 36, ThumbnailSize = 128;

    private readonly Thumbnail?[] thumbnails = new Thumbnail?[slices.Count];
    private readonly List<int> emptyPositions = [];
    private ReconWriter? images;

    /// <summary>Safe to call from many threads.</summary>
    public void WritePictures(FinishedSlice slice)
    {
        SliceReport report = slice.Report;
        Save(ResultFiles.Picture(report.Index), Painter.Grey(slice.Magnitude, report.PictureWhite));
        if (slice.Error is { } error)
        {
            Save(ResultFiles.Picture(report.Index, ResultFiles.Error), Painter.Heat(error, report.PictureErrorLimit!.Value));
        }

        if (slice.ErrorSd is { } errorSd)
        {
            Save(ResultFiles.Picture(report.Index, ResultFiles.ErrorSd), Painter.Heat(errorSd, report.PictureErrorLimit!.Value));
        }

        if (slices.Count > 1 && slice.Position % (((slices.Count - 1) / MostThumbnails) + 1) == 0)
        {
            thumbnails[slice.Position] =
                new(report.Index, Painter.Grey(Painter.Shrunk(slice.Magnitude, ThumbnailSize), report.PictureWhite));
        }
    }

    public void WriteImage(FinishedSlice slice)
    {
        // An empty slice cannot tell whether the method predicts its error, and the file must know from the start.
        if (slice.Report.StopReason == StopReason.Empty)
        {
            emptyPositions.Add(slice.Position);
            return;
        }

        images ??= CreateImages(withErrorSd: slice.ErrorSd is not null);
        images.Write(slice.Position, slice.Image, slice.ErrorSd);
    }

    /// <summary>Writes the rest and makes everything appear. Returns the report with its list of files.</summary>
    public ScanReport Finish(ScanReport report, SliceDetail detail, RunSettings settings)
    {
        images ??= CreateImages(withErrorSd: false);
        emptyPositions.ForEach(position => images.Write(position, new Grid<Complex32>(scan.OutputSize.Rows, scan.OutputSize.Columns), null));
        images.Commit();
        ImageExport.Write(folder[ResultFiles.Images], settings.Exports, scan.VoxelSize, settings.Cancellation);

        File.WriteAllText(folder[ResultFiles.Page], ReconPage.Write(report, detail, [.. thumbnails.OfType<Thumbnail>()]));
        report = report with { Files = [.. folder.Written, ResultFiles.Report] };
        File.WriteAllText(folder[ResultFiles.Report], ReportJson.Write(report));
        settings.Cancellation.ThrowIfCancellationRequested();
        folder.Commit(last: ResultFiles.Report);
        return report;
    }

    public void Dispose() => images?.Dispose();

    private void Save(string name, Picture picture) => File.WriteAllBytes(folder[name], picture.ToPng());

    private ReconWriter CreateImages(bool withErrorSd) => new(
        folder[ResultFiles.Images], slices, scan.OutputSize.Rows, scan.OutputSize.Columns, withErrorSd,
        new Dictionary<string, string> { ["tool_version"] = Product.Version, ["method"] = method });
}
