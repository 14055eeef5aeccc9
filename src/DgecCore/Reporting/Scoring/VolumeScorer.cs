using DgecCore.Numerics;

namespace DgecCore.Reporting;

/// <summary>
/// Scores by fastMRI's convention: on the central square as wide as the reference, with the whole volume's maximum as
/// the peak. SSIM needs that maximum in advance, so the references are read twice and no slice is kept.
/// </summary>
internal sealed class VolumeScorer(IEnumerable<Grid<float>> references)
{
    private readonly double peak =
        references.Select(reference => (double)Square(reference).Peak()).DefaultIfEmpty().Max();

    /// <summary>Null if the reference is all zero.</summary>
    public static ImageScores? Total(IReadOnlyList<VolumePart> parts)
    {
        ErrorSums error = default;
        double? ssim = 0;
        foreach (VolumePart part in parts)
        {
            (error, ssim) = (error.Plus(part.Error), ssim + part.Ssim);
        }

        return error.Peak > 0 ? new(error.Psnr, ssim / parts.Count, error.Nmse) : null;
    }

    /// <summary>One slice's share of the scores. Safe to call from many threads.</summary>
    public VolumePart Measure(Grid<float> image, Grid<float> reference)
    {
        (image, reference) = (Square(image), Square(reference));
        return new(ErrorSums.Of(image, reference), StructuralSimilarity.Mean(image, reference, peak));
    }

    // fastMRI's own code refuses an image wider than it is tall. Such an image is scored whole.
    private static Grid<float> Square(Grid<float> image) => image.Rows > image.Columns
        ? image.Window((image.Rows - image.Columns) / 2, 0, image.Columns, image.Columns)
        : image;
}

internal sealed record VolumePart(ErrorSums Error, double? Ssim);
