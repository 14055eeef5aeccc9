using System.Globalization;
using System.Xml;
using System.Xml.Linq;

namespace DgecCore.Formats;

/// <summary>A grid, with x along the readout. Fields of view are in millimetres. Whatever is not stated is 0.</summary>
internal sealed record MrdSpace(int X, int Y, int Z, double FieldX, double FieldY, double FieldZ)
{
    public (double X, double Y, double Z)? Voxel =>
        (FieldX / X, FieldY / Y, FieldZ / Math.Max(Z, 1)) is ( > 0 and var x, > 0 and var y, > 0 and var z)
            && double.IsFinite(x + y + z)
            ? (x, y, z)
            : null;
}

internal sealed record MrdLimits(int? Center, int? Maximum);

internal sealed record MrdEncoding(
    MrdSpace Encoded, MrdSpace Recon, MrdLimits Lines, MrdLimits Partitions, string Trajectory)
{
    public MrdEncoding RequireCartesian(string path) => Trajectory.ToLowerInvariant() is "cartesian" or ""
        ? this
        : throw Refusal.NonCartesian(path, $"its trajectory is '{Refusal.Printable(Trajectory)}'");
}

/// <summary>The geometry in an ISMRMRD header. Nothing about the patient or the study is read.</summary>
/// <param name="NoiseBandwidth">The share of the receiver's band that its filter lets noise through.</param>
internal sealed record MrdHeader(IReadOnlyList<MrdEncoding> Encodings, double NoiseBandwidth)
{
    public static MrdHeader Parse(string path, string xml)
    {
        XElement root;
        try
        {
            var settings = new XmlReaderSettings { DtdProcessing = DtdProcessing.Ignore, CheckCharacters = false };
            using var reader =
                XmlReader.Create(new StringReader(xml.Trim('\0', '\uFEFF', ' ', '\n', '\r', '\t')), settings);
            root = XElement.Load(reader);
        }
        catch (XmlException error)
        {
            // The parser's own message may quote the header, and with it a patient's name.
            throw Refusal.Damaged(path, $"its ISMRMRD header is not valid XML at line {error.LineNumber}");
        }

        double bandwidth = Number(root, "acquisitionSystemInformation", "relativeReceiverNoiseBandwidth") ?? 1;
        return new(
            [.. root.Elements().Where(element => element.Name.LocalName == "encoding").Select(Encoding)],
            bandwidth is > 0.1 and <= 1 ? bandwidth : 1);
    }

    private static MrdEncoding Encoding(XElement encoding)
    {
        XElement? limits = Find(encoding, "encodingLimits");
        return new(
            Space(Find(encoding, "encodedSpace")), Space(Find(encoding, "reconSpace")),
            Range(Find(limits, "kspace_encoding_step_1")), Range(Find(limits, "kspace_encoding_step_2")),
            Find(encoding, "trajectory")?.Value.Trim() ?? "");
    }

    private static MrdSpace Space(XElement? space)
    {
        return new(Size("x"), Size("y"), Size("z"), Field("x"), Field("y"), Field("z"));

        int Size(string axis) => (int)(Number(space, "matrixSize", axis) ?? 0);
        double Field(string axis) => Number(space, "fieldOfView_mm", axis) ?? 0;
    }

    private static MrdLimits Range(XElement? limits) =>
        new((int?)Number(limits, "center"), (int?)Number(limits, "maximum"));

    private static double? Number(XElement? parent, params ReadOnlySpan<string> names) =>
        double.TryParse(Find(parent, names)?.Value, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
            && value >= 0
            ? Math.Min(value, 1e9)
            : null;

    private static XElement? Find(XElement? parent, params ReadOnlySpan<string> names)
    {
        foreach (string name in names)
        {
            parent = parent?.Elements().FirstOrDefault(element => element.Name.LocalName == name);
        }

        return parent;
    }
}
