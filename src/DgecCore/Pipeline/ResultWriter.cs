using DgecCore.Formats;
using DgecCore.Mri;
using DgecCore.Numerics;
using DgecCore.Reporting;

namespace DgecCore.Pipeline;

/// <summary>Fills a result folder slice by slice.</summary>
internal sealed class ResultWriter(
    ResultFolder folder, ScanInfo scan, IReadOnlyList<int> slices, ReconMethod method) : IDisposable
{
    private const int MostThumbnails = 36, ThumbnailSize = 128;

    private readonly Thumbnail?[] thumbnails = new Thumbnail?[slices.Count];
    private readonly ReconWriter images = new(
        folder[ResultFiles.Images],
        slices,
        scan.OutputSize.Rows,
        scan.OutputSize.Columns,
        withErrorSd: method == ReconMethod.Dgec,
        new Dictionary<string, string> { ["tool_version"] = Product.Version, ["method"] = method.Name() });

    private Task<ReconPage>? page;

    /// <summary>The first write to HDF5 takes some 50 ms longer than the rest. This gets it over with.</summary>
    public void WarmUp() => images.Write(0, new Grid<Complex32>(scan.OutputSize.Rows, scan.OutputSize.Columns), null);

    /// <summary>Safe to call from many threads.</summary>
    /// <param name="threads">How many threads the slice had. A spare one draws the page's figures meanwhile.</param>
    public void WritePictures(FinishedSlice slice, int threads)
    {
        SliceReport report = slice.Report;
        if (slice.Detail is { } detail)
        {
            ReconPage Draw() => new(method.Title(), detail);
            page = threads > 1 ? Task.Run(Draw) : Task.FromResult(Draw());
        }

        Save(ResultFiles.Picture(report.Index), Painter.Grey(slice.Magnitude, report.PictureWhite));
        double limit = report.PictureErrorLimit ?? 0;
        if (slice.Error is { } error)
        {
            Save(ResultFiles.Picture(report.Index, ResultFiles.Error), Painter.Heat(error, limit));
        }

        if (slice.ErrorSd is { } errorSd)
        {
            Save(ResultFiles.Picture(report.Index, ResultFiles.ErrorSd), Painter.Heat(errorSd, limit));
        }

        if (slices.Count > 1 && slice.Position % (((slices.Count - 1) / MostThumbnails) + 1) == 0)
        {
            thumbnails[slice.Position] =
                new(report.Index, Painter.Grey(Painter.Shrunk(slice.Magnitude, ThumbnailSize), report.PictureWhite));
        }
    }

    // A slice that diverged at once has no error estimate. Zero would claim that it is perfect, so it gets 100%.
    public void WriteImage(FinishedSlice slice) =>
        images.Write(slice.Position, slice.Image, slice.ErrorSd ?? slice.Magnitude);

    /// <summary>Writes the rest and makes everything appear. Returns the report with its list of files.</summary>
    public ScanReport Finish(ScanReport report, RunSettings settings)
    {
        images.Commit();
        ImageExport.Write(folder[ResultFiles.Images], settings.Exports, scan.VoxelSize, settings.Cancellation);

        report = report with { Files = [.. folder.Written, ResultFiles.Page, ResultFiles.Report] };
        File.WriteAllText(folder[ResultFiles.Report], ReportJson.Write(report));
        File.WriteAllText(
            folder[ResultFiles.Page],
            page!.GetAwaiter().GetResult().Write(report, [.. thumbnails.OfType<Thumbnail>()]));
        settings.Cancellation.ThrowIfCancellationRequested();
        folder.Commit(last: ResultFiles.Report);
        return report;
    }

    public void Dispose() => images.Dispose();

    private void Save(string name, Picture picture) => File.WriteAllBytes(folder[name], picture.ToPng());
}
