using PureHDF;
using PureHDF.Selections;
using PureHDF.VOL.Native;

namespace DgecCore.Formats;

/// <summary>The records of an ISMRMRD file.</summary>
internal sealed class MrdFile(string path, string records) : IDisposable
{
    private const int MostRecords = 10_000_000, Batch = 32;

    /// <summary>
    /// PureHDF keeps every sample that it has read until the file is closed, so it is reopened this often.
    /// </summary>
    private const long BytesBeforeReopening = 16 << 20;

    private NativeFile? file;
    private IH5Dataset? dataset;
    private long bytesRead;

    private IH5Dataset Dataset
    {
        get
        {
            if (dataset is null || bytesRead > BytesBeforeReopening)
            {
                Dispose();
                file = Hdf5File.OpenNative(path);
                (dataset, bytesRead) = (file.Dataset(records), 0);
            }

            return dataset;
        }
    }

    /// <summary>
    /// The name of the acquisitions in the file or group that was named, or null if it is not ISMRMRD.
    /// </summary>
    public static string? FindRecords(ArraySource input) => input.File is not Hdf5File hdf5 ? null
        : AllRecords(hdf5).LastOrDefault(name =>
            input.Dataset is null || (name + '/').StartsWith(input.Dataset + '/', StringComparison.Ordinal));

    public static IEnumerable<string> AllRecords(Hdf5File file) => file.Others
        .Where(entry => entry.Value is { Type.Class: H5DataTypeClass.Compound, Space.Rank: 1 }
            && entry.Value.Type.Compound.Members.Count(member => member.Name is "head" or "data") == 2)
        .Select(entry => entry.Key).Order(StringComparer.Ordinal);

    public List<Acquisition> ReadHeads() => Hdf5File.Guard(path, () =>
    {
        Limits.Check(path, "acquisitions", Dataset.Space.Dimensions[0], MostRecords);
        int count = (int)Dataset.Space.Dimensions[0];
        List<Acquisition> heads = [];
        while (heads.Count < count)
        {
            foreach (Dictionary<string, object> record in ReadRun(heads.Count, Math.Min(Batch, count - heads.Count)))
            {
                var head = Acquisition.From(heads.Count, (Dictionary<string, object>)record["head"]);
                heads.Add(head.IsCompressed
                    ? throw Refusal.Of(path, "its samples are compressed. Export the scan again without compression.")
                    : head);
                Samples(head, record);
            }
        }

        return heads;
    });

    /// <summary>Hands over each acquisition's samples, as real and imaginary parts of (coil, sample).</summary>
    public void Read(IEnumerable<Acquisition> acquisitions, Action<Acquisition, float[]> use)
    {
        Acquisition[] sorted = [.. acquisitions.OrderBy(acquisition => acquisition.Record)];
        for (int first = 0, count; first < sorted.Length; first += count)
        {
            for (count = 1; count < Batch && first + count < sorted.Length
                && sorted[first + count].Record == sorted[first].Record + count; count++)
            {
            }

            Dictionary<string, object>[] run = Hdf5File.Guard(path, () => ReadRun(sorted[first].Record, count));
            for (int i = 0; i < count; i++)
            {
                use(sorted[first + i], Samples(sorted[first + i], run[i]));
            }
        }
    }

    public void Dispose() => file?.Dispose();

    private Dictionary<string, object>[] ReadRun(int first, int count) =>
        Dataset.Read<Dictionary<string, object>[]>(new HyperslabSelection((ulong)first, (ulong)count));

    private float[] Samples(Acquisition head, Dictionary<string, object> record)
    {
        float[] samples = record["data"] as float[] ?? [];
        bytesRead += samples.Length * sizeof(float);
        return samples.Length == 2L * head.Samples * head.Coils ? samples : throw Refusal.Damaged(
            path, $"acquisition {head.Record} has {samples.Length / 2} samples, not {head.Coils}×{head.Samples}");
    }
}
