namespace DgecCore.Formats;

/// <summary>Sorts the acquisitions of an ISMRMRD file into images, calibration lines and noise.</summary>
internal sealed class MrdImages
{
    /// <summary>
    /// Lines on each side of the centre that are gathered from repetitions when there is no calibration.
    /// </summary>
    private const int GatheredLines = 16;

    private readonly ILookup<ImageKey, Acquisition> calibration;
    private readonly ILookup<ImageKey, Acquisition> byRepeatedImage;

    public MrdImages(
        string path, MrdHeader header, List<Acquisition> all, List<string> assumptions, List<string> warnings)
    {
        // A body coil's reference scan, or a second encoding, may be mixed in. The image is what has most samples.
        List<Acquisition> imaging = [.. all.Where(line => line is { IsImaging: true, Coils: > 0, KeptSamples: > 0 })
            .GroupBy(line => (line.Coils, line.Encoding))
            .MaxBy(group => group.Sum(line => (long)line.Samples * line.Coils))
            ?? throw Refusal.Of(path, "it has no imaging acquisitions, only noise, calibration or navigators. "
                + "Name the file that holds the measurement itself.")];
        Grid = new MrdGrid(path, header, imaging);
        Coils = imaging[0].Coils;
        int others = all.Count(line => line.IsImaging) - imaging.Count;
        int outside = imaging.RemoveAll(line => !Grid.Holds(line));
        Lines = imaging.Count > 0 ? imaging : throw Refusal.Damaged(path, "none of its lines lies inside its matrix");
        Images = [.. imaging.GroupBy(line => line.Image)
            .OrderBy(image => image.Key.Order).Select(image => image.ToArray())];
        Noise = all.FindAll(line => line is { IsNoise: true, KeptSamples: > 0 } && line.Coils == Coils);
        List<Acquisition> usable = all.FindAll(line =>
            line.IsCalibration && line.Coils == Coils && Grid.SharesFieldOfView(line) && Grid.Holds(line));
        calibration = usable.ToLookup(line => line.Image);
        byRepeatedImage = imaging.ToLookup(line => line.Image with { Repetition = 0 });

        int apart = usable.Count(line => line.IsCalibrationOnly);
        Say(assumptions, apart, "calibration lines serve only to estimate the coil maps.");
        Say(assumptions, all.Count(line => line.IsAuxiliary),
            "navigator, phase-correction or dummy acquisitions are left out.");
        Say(assumptions, others + all.Count(line => line.IsCalibrationOnly) - apart,
            "acquisitions with other coils or another encoding are left out.");
        Say(assumptions, imaging.Count(line => line.IsReversed),
            "reversed readouts are mirrored, without phase correction.");
        Say(warnings, outside, "lines lie outside the matrix that the header gives, and are left out.");
        Say(warnings,
            imaging.Count(line => Grid.Extent(line) is var (first, last) && last - first + 2 < line.KeptSamples),
            "readouts reach beyond the matrix that the header gives, and are cut short.");
        if (Images.Count > 1 && Repetitions(Images[0]).Length > 0 && calibration.Count == 0)
        {
            assumptions.Add(
                "There are no calibration lines, so the centre of k-space is pieced together from the repetitions.");
        }
    }

    public MrdGrid Grid { get; }

    public int Coils { get; }

    /// <summary>The imaging lines of all images.</summary>
    public List<Acquisition> Lines { get; }

    /// <summary>The lines of each image, with slices counting fastest.</summary>
    public List<Acquisition[]> Images { get; }

    public List<Acquisition> Noise { get; }

    /// <summary>What to estimate an image's maps from. Empty where its own lines are the best there is.</summary>
    public Acquisition[] CalibrationOf(Acquisition[] image)
    {
        // A reference scan is often measured once, for all contrasts and repetitions of its slice.
        ImageKey key = image[0].Image;
        Acquisition[] lines = [.. calibration.Contains(key) ? calibration[key]
            : calibration.FirstOrDefault(other => other.Key.Slice == key.Slice) ?? Enumerable.Empty<Acquisition>()];
        if (!lines.Any(line => line.IsCalibrationOnly || line.Image != key))
        {
            return lines.Length > 0 ? [] : Repetitions(image);
        }

        // Some writers flag only the extra lines of an embedded block.
        HashSet<(int Y, int Z)> places = [.. lines.Select(Grid.Place)];
        (int top, int bottom) = (places.Min(place => place.Y), places.Max(place => place.Y));
        (int near, int far) = (places.Min(place => place.Z), places.Max(place => place.Z));
        bool whole = places.Count == (bottom - top + 1) * (far - near + 1);
        IEnumerable<Acquisition> between = byRepeatedImage[lines[0].Image with { Repetition = 0 }].Where(line =>
            line.Image == lines[0].Image && Grid.Place(line) is var (y, z) && !places.Contains((y, z))
            && y >= top - 1 && y <= bottom + 1 && z >= near && z <= far);
        return whole ? lines : [.. lines, .. between];
    }

    /// <summary>
    /// The central lines, each from the nearest repetition, if only together they fill the very centre.
    /// </summary>
    private Acquisition[] Repetitions(Acquisition[] image)
    {
        ImageKey key = image[0].Image;
        if (Grid.IsVolume || FillsCentre(image))
        {
            return [];
        }

        Acquisition[] gathered = [.. byRepeatedImage[key with { Repetition = 0 }]
            .Where(line => IsWithin(line, GatheredLines))
            .GroupBy(line => line.Line)
            .Select(copies => copies.MinBy(line => Math.Abs(line.Image.Repetition - key.Repetition))!)];
        return FillsCentre(gathered) ? gathered : [];

        bool FillsCentre(Acquisition[] lines) =>
            lines.Where(line => IsWithin(line, 4)).DistinctBy(line => line.Line).Count() == 9;
        bool IsWithin(Acquisition line, int reach) => Math.Abs(Grid.Place(line).Y - (Grid.Y.Size / 2)) <= reach;
    }

    private static void Say(List<string> sentences, int count, string rest)
    {
        if (count > 0)
        {
            sentences.Add($"{count} {rest}");
        }
    }
}
