namespace DgecCore.Formats;

/// <summary>Says in sentences how an ISMRMRD scan was laid out.</summary>
internal static class MrdNotes
{
    public static IEnumerable<string> Describe(MrdImages images, AxisLayout layout)
    {
        MrdGrid grid = images.Grid;
        yield return grid.IsVolume
            ? "The scan is 3-D. It is transformed along its readout, and each position there is a slice, with lines as "
                + "rows and partitions as columns."
            : "Rows are phase-encoding lines, and columns run along the readout.";

        (string Name, Func<ImageKey, int> Of)[] counters =
        [
            ("repetitions", key => key.Repetition), ("sets", key => key.Set), ("cardiac phases", key => key.Phase),
            ("contrasts", key => key.Contrast), ("slices", key => key.Slice),
        ];
        string[] varying = [.. counters
            .Select(counter =>
                (counter.Name, Count: images.Images.DistinctBy(image => counter.Of(image[0].Image)).Count()))
            .Where(counter => counter.Count > 1).Select(counter => $"{counter.Count} {counter.Name}")];
        if (varying.Length > 0)
        {
            yield return $"Its {string.Join(" × ", varying)} are separate images"
                + (varying.Length > 1 ? ", numbered with the last of these counting fastest." : ".");
        }

        if (images.Images[0].CountBy(grid.Place).Max(place => place.Value) is var averages and > 1)
        {
            yield return $"Lines that were measured up to {averages} times are averaged.";
        }

        int top = images.Lines.Min(line => grid.Place(line).Y), bottom = images.Lines.Max(line => grid.Place(line).Y);
        if (top > grid.Y.Size / 10 || grid.Y.Size - 1 - bottom > grid.Y.Size / 10)
        {
            yield return $"Only rows {top} to {bottom} of {grid.Y.Size} "
                + "were measured (partial Fourier or reduced resolution).";
        }

        if (grid.Extent(images.Lines[0]) is var (first, last)
            && last - first + 1 < Math.Min(grid.X.Encoded, grid.X.Size))
        {
            yield return $"Readouts cover only points {first} to {last} of {grid.X.Size} (an asymmetric echo).";
        }

        if (grid.X.Size > grid.X.Encoded || grid.Y.Size > grid.Y.Encoded || grid.Z.Size > grid.Z.Encoded)
        {
            yield return "The header asks for a finer image than was "
                + "encoded, so k-space is extended with unsampled points.";
        }

        if (grid.X.Output < grid.X.Size && (grid.IsVolume || layout.Columns < grid.X.Size))
        {
            yield return $"Readout oversampling is removed: {grid.X.Size} samples become {grid.X.Output}.";
        }
    }
}
