using System.IO.Compression;
using System.Runtime.InteropServices;
using System.Text;

namespace DgecCore.Training;

/// <summary>
/// Writes a TorchScript archive, which TorchSharp cannot make: a zip of the class's text, a pickle that names its
/// tensors, and their raw values. The same input gives the same bytes.
/// </summary>
internal static class TorchScriptWriter
{
    private const string ClassName = "Denoiser";

    /// <param name="methods">The methods of the class <c>__torch__.Denoiser</c>, indented by two spaces.</param>
    public static byte[] Write(string methods, IReadOnlyList<NetworkTensor> tensors)
    {
        var archive = new MemoryStream();
        using (var zip = new ZipArchive(archive, ZipArchiveMode.Create))
        {
            Add(zip, "version", "10\n"u8);
            Add(zip, "code/__torch__.py", Encoding.UTF8.GetBytes(Declarations(tensors) + methods));
            Add(zip, "constants.pkl", [Pickle.Protocol, 2, Pickle.EmptyTuple, Pickle.Stop]);
            Add(zip, "data.pkl", PickleModule(tensors));
            for (int index = 0; index < tensors.Count; index++)
            {
                Add(zip, $"data/{index}", MemoryMarshal.AsBytes(tensors[index].Values.AsSpan()));
            }
        }

        return archive.ToArray();
    }

    private static string Declarations(IReadOnlyList<NetworkTensor> tensors)
    {
        string Names(bool trainable) =>
            string.Concat(tensors.Where(tensor => tensor.Trainable == trainable).Select(tensor => $"\"{tensor.Name}\", "));
        return $"class {ClassName}(Module):\n  __parameters__ = [{Names(true)}]\n  __buffers__ = [{Names(false)}]\n"
            + string.Concat(tensors.Select(tensor => $"  {tensor.Name} : Tensor\n")) + "  training : bool\n";
    }

    private static byte[] PickleModule(IReadOnlyList<NetworkTensor> tensors)
    {
        var pickle = new Pickle();
        pickle.Codes(Pickle.Protocol, 2).Global("__torch__", ClassName);
        pickle.Codes(Pickle.EmptyTuple, Pickle.NewObject, Pickle.EmptyDictionary, Pickle.Mark);
        foreach ((int index, NetworkTensor tensor) in tensors.Index())
        {
            IEnumerable<int> strides =
                tensor.Shape.Select((_, axis) => tensor.Shape.Skip(axis + 1).Aggregate(1, (a, b) => a * b));
            pickle.Text(tensor.Name).Global("torch._utils", "_rebuild_tensor_v2").Codes(Pickle.Mark, Pickle.Mark);
            pickle.Text("storage").Global("torch", "FloatStorage").Text($"{index}").Text("cpu").Integer(tensor.Values.Length);
            pickle.Codes(Pickle.Tuple, Pickle.PersistentId).Integer(0).Integers(tensor.Shape).Integers(strides);
            pickle.Codes(tensor.Trainable ? Pickle.True : Pickle.False).Global("collections", "OrderedDict");
            pickle.Codes(Pickle.EmptyTuple, Pickle.Reduce, Pickle.Tuple, Pickle.Reduce);
        }

        return pickle.Text("training").Codes(Pickle.False, Pickle.SetItems, Pickle.Build, Pickle.Stop).ToArray();
    }

    private static void Add(ZipArchive zip, string name, ReadOnlySpan<byte> content)
    {
        ZipArchiveEntry entry = zip.CreateEntry($"denoiser/{name}", CompressionLevel.NoCompression);
        entry.LastWriteTime = new DateTimeOffset(1980, 1, 1, 0, 0, 0, TimeSpan.Zero);
        using Stream stream = entry.Open();
        stream.Write(content);
    }

    /// <summary>The few instructions of Python's pickle protocol 2 that a module needs.</summary>
    private sealed class Pickle
    {
        public const byte Protocol = 0x80, NewObject = 0x81, True = 0x88, False = 0x89;
        public const byte Mark = (byte)'(', EmptyTuple = (byte)')', Tuple = (byte)'t', EmptyDictionary = (byte)'}';
        public const byte SetItems = (byte)'u', Build = (byte)'b', Reduce = (byte)'R', PersistentId = (byte)'Q', Stop = (byte)'.';

        private readonly List<byte> bytes = [];

        public Pickle Codes(params ReadOnlySpan<byte> codes)
        {
            bytes.AddRange(codes);
            return this;
        }

        public Pickle Global(string module, string name) => Codes(Encoding.ASCII.GetBytes($"c{module}\n{name}\n"));

        public Pickle Text(string text) =>
            Codes([(byte)'X', .. BitConverter.GetBytes(text.Length), .. Encoding.ASCII.GetBytes(text)]);

        public Pickle Integer(int value) => Codes([(byte)'J', .. BitConverter.GetBytes(value)]);

        public Pickle Integers(IEnumerable<int> values) =>
            values.Aggregate(Codes(Mark), (pickle, value) => pickle.Integer(value)).Codes(Tuple);

        public byte[] ToArray() => [.. bytes];
    }
}
