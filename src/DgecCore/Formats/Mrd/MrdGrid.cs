namespace DgecCore.Formats;

/// <summary>One axis of the grid on which an ISMRMRD scan is reconstructed.</summary>
/// <param name="Size">Points of k-space: the encoded ones, and zeros around them if the image is to be finer.</param>
/// <param name="Output">Pixels of the image that are kept: fewer where the axis was oversampled.</param>
internal readonly record struct MrdAxis(int Encoded, int Size, int Output)
{
    public static MrdAxis From(int encoded, double encodedField, int wanted, double wantedField)
    {
        wanted = wanted > 1 ? wanted : encoded;
        double forField = encodedField > 0 && wantedField > 0 ? Math.Round(wanted * encodedField / wantedField) : 0;

        // A point more is only rounding in the header, and many times more is a field of view in the wrong unit.
        int size = forField > encoded + 1 && forField <= 4.0 * Math.Max(encoded, wanted)
            ? (int)Math.Min(forField, 1e9)
            : encoded;
        return new(encoded, Math.Max(size, wanted), wanted);
    }
}

/// <summary>Where the samples of an ISMRMRD scan go.</summary>
internal sealed class MrdGrid
{
    private readonly IReadOnlyList<MrdEncoding> encodings;
    private readonly (int Line, int Partition) centre;
    private readonly int encoding;

    public MrdGrid(string path, MrdHeader header, List<Acquisition> imaging)
    {
        (encodings, encoding) = (header.Encodings, imaging[0].Encoding);
        if (encoding >= encodings.Count || encodings[encoding] is not { Encoded: { X: > 0, Y: > 0 } encoded } own)
        {
            throw Refusal.Damaged(path, $"its header gives no matrix size for encoding {encoding}");
        }

        MrdSpace recon = own.RequireCartesian(path).Recon;
        IsVolume = imaging.Any(line => line.Partition != imaging[0].Partition);
        X = MrdAxis.From(encoded.X, encoded.FieldX, recon.X, recon.FieldX);
        Y = MrdAxis.From(encoded.Y, encoded.FieldY, recon.Y, recon.FieldY);
        int lastPartition = imaging.Max(line => line.Partition);
        int partitions = encoded.Z > 1 ? encoded.Z : lastPartition + 1;
        Z = IsVolume ? MrdAxis.From(partitions, encoded.FieldZ, recon.Z, recon.FieldZ) : new(1, 1, 1);
        Limits.CheckScan(path, 1, imaging[0].Coils, Y.Size, X.Size);
        Limits.CheckScan(path, 1, imaging[0].Coils, Y.Size, Z.Size);
        centre = (Centre(own.Lines, Y, imaging.Max(line => line.Line)), Centre(own.Partitions, Z, lastPartition));
        Voxel = recon.Voxel;
    }

    public MrdAxis X { get; }

    public MrdAxis Y { get; }

    public MrdAxis Z { get; }

    public bool IsVolume { get; }

    public (double X, double Y, double Z)? Voxel { get; }

    /// <summary>The index along y and z of a readout, which may lie outside the grid.</summary>
    public (int Y, int Z) Place(Acquisition line)
    {
        (int y, int z) = line.Encoding == encoding ? centre : (
            encodings[line.Encoding].Lines.Center ?? encodings[line.Encoding].Encoded.Y / 2,
            encodings[line.Encoding].Partitions.Center ?? encodings[line.Encoding].Encoded.Z / 2);
        return (line.Line + (Y.Size / 2) - y, IsVolume ? line.Partition + (Z.Size / 2) - z : 0);
    }

    public bool Holds(Acquisition line) =>
        Place(line) is var (y, z) && (uint)y < Y.Size && (uint)z < Z.Size
            && Extent(line) is var (first, last) && first <= last;

    /// <summary>The first and last index along x that a readout fills.</summary>
    public (int First, int Last) Extent(Acquisition line)
    {
        int a = line.Frequency(line.DiscardBefore), b = line.Frequency(line.DiscardBefore + line.KeptSamples - 1);
        return line.KeptSamples == 0 ? (0, -1)
            : (Math.Max(Math.Min(a, b) + (X.Size / 2), 0), Math.Min(Math.Max(a, b) + (X.Size / 2), X.Size - 1));
    }

    /// <summary>
    /// Whether a readout, perhaps of another encoding, has the same spacing in k-space as the image's.
    /// </summary>
    public bool SharesFieldOfView(Acquisition line) => line.Encoding == encoding || (line.Encoding < encodings.Count
        && (encodings[line.Encoding].Encoded, encodings[encoding].Encoded) is var (other, own)
        && Math.Abs(other.FieldX - own.FieldX) <= 0.01 * own.FieldX
        && Math.Abs(other.FieldY - own.FieldY) <= 0.01 * own.FieldY);

    /// <summary>A centre of 0 with lines that would then run off the grid was never filled in.</summary>
    private static int Centre(MrdLimits limits, MrdAxis axis, int last) =>
        limits.Center is { } stated && (stated > 0 || last <= axis.Encoded / 2) ? stated : axis.Encoded / 2;
}
