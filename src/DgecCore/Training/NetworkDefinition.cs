using System.Text;
using DgecCore.Denoising;
using DgecCore.Numerics;

namespace DgecCore.Training;

internal enum NetworkKind
{
    /// <summary>The shipped model's network.</summary>
    Unet,

    /// <summary>The paper's blind 20-layer DnCNN.</summary>
    Dncnn,

    /// <summary>That DnCNN, told each band's SD.</summary>
    DncnnBands,
}

internal sealed record NetworkTensor(string Name, int[] Shape, float[] Values, bool Trainable);

/// <summary>A network's one definition: its methods as TorchScript text, and its tensors with their first values.</summary>
internal sealed class NetworkDefinition
{
    private const int DncnnLayers = 20;
    private const int FeatureChannels = 16, ContextValues = 5, ConditionChannels = 64;

    // The SD of each band in a typical MR image whose 98th percentile is 1.
    private static readonly float[] TypicalSd =
        [8, 0.8f, 0.8f, 0.5f, 0.3f, 0.3f, 0.2f, 0.12f, 0.12f, 0.07f, 0.05f, 0.05f, 0.025f];

    private readonly List<NetworkTensor> tensors = [];
    private readonly StringBuilder methods = new();
    private readonly Random random;

    /// <param name="width">Channels of the first layer; null for the usual number.</param>
    /// <param name="noiseRange">Recorded in the model, so that a bank can choose between models.</param>
    public NetworkDefinition(NetworkKind kind, int? width, NoiseRange? noiseRange, Random random)
    {
        this.random = random;
        if (kind == NetworkKind.Unet)
        {
            DefineUnet(width ?? 48);
        }
        else
        {
            DefineDncnn(width ?? 64, toldSigma: kind == NetworkKind.DncnnBands);
        }

        if (noiseRange is { } range)
        {
            tensors.Add(new(TorchScriptDenoiser.NoiseRangeBuffer, [2], [(float)range.Low, (float)range.High], Trainable: false));
        }
    }

    public IReadOnlyList<NetworkTensor> Tensors => tensors;

    public string Methods => methods.ToString();

    private void DefineUnet(int width)
    {
        AddMethods("unet");
        tensors.Add(new("typical_sd", [Haar.Bands], TypicalSd, Trainable: false));
        tensors.Add(new("haar", [8, 8], HaarStep(), Trainable: false));
        AddWeight("condition", [ConditionChannels, Haar.Bands + ContextValues], 1);
        AddFilled("condition_bias", ConditionChannels, 0);
        int[] widths = [width, 4 * width / 3, 2 * width, 2 * width];
        for (int level = 1; level <= Haar.Levels; level++)
        {
            int channels = widths[level - 1];
            AddWeight($"enter{level}", [channels, 3, 3, FeatureChannels], 2);
            AddFilled($"enter{level}_bias", channels, 0);
            AddWeight($"tell{level}", [channels, ConditionChannels], 0.5);
            AddBlock($"encode{level}", channels);
            if (level < Haar.Levels)
            {
                AddWeight($"down{level}", [widths[level], 2, 2, channels], 0.7);
                AddWeight($"up{level}", [4 * channels, 1, 1, widths[level]], 0.5);
                AddBlock($"decode{level}", channels);
            }

            int kernel = level == 1 ? 3 : 1;
            AddWeight($"head{level}", [FeatureChannels, kernel, kernel, channels], 0.02);
            AddFilled($"head{level}_bias", FeatureChannels, 0);
            AddWeight($"variance{level}", [4, 1, 1, channels], 0.02);
            AddFilled($"variance{level}_bias", 4, 0);
        }
    }

    private void DefineDncnn(int width, bool toldSigma)
    {
        AddMethods(toldSigma ? "dncnn-bands" : "dncnn");
        AddMethods("dncnn-layers");
        AddWeight("first", [width, 3, 3, toldSigma ? 2 + Haar.Bands : 2], Math.Sqrt(2));
        AddFilled("first_bias", width, 0);
        methods.Append("\n  def hidden_layers(self: __torch__.Denoiser) -> List[Tuple[Tensor, Tensor, Tensor, Tensor, Tensor]]:\n    return [\n");
        foreach (string layer in Enumerable.Range(2, DncnnLayers - 2).Select(number => $"layer{number}"))
        {
            // Starting near the identity lets the input reach through all the layers from the first step.
            AddWeight(layer, [width, 3, 3, width], 0.1);
            for (int channel = 0; channel < width; channel++)
            {
                tensors[^1].Values[(((channel * 9) + 4) * width) + channel] += 1;
            }

            AddFilled($"{layer}_scale", width, 1);
            AddFilled($"{layer}_shift", width, 1);
            AddFilled($"{layer}_mean", width, 0, trainable: false);
            AddFilled($"{layer}_variance", width, 1, trainable: false);
            methods.Append("      (").AppendJoin(", ", tensors[^5..].Select(tensor => "self." + tensor.Name)).Append("),\n");
        }

        methods.Append("    ]\n");
        AddWeight("last", [2, 3, 3, width], 0.01);
    }

    // The symmetric matrix from a 2×2 block of complex pixels to its approximation and details, and back.
    private static float[] HaarStep()
    {
        int[,] signs = { { 1, 1, 1, 1 }, { 1, 1, -1, -1 }, { 1, -1, 1, -1 }, { 1, -1, -1, 1 } };
        return new Grid<float>(8, 8, (from, to) => from % 2 == to % 2 ? 0.5f * signs[from / 2, to / 2] : 0).Values;
    }

    private void AddBlock(string name, int channels)
    {
        AddWeight($"{name}a", [channels, 3, 3, channels], Math.Sqrt(2));
        AddFilled($"{name}a_bias", channels, 0);
        AddWeight($"{name}b", [channels, 3, 3, channels], 0.3);
    }

    // The gain is the SD of an output for inputs of SD 1.
    private void AddWeight(string layer, int[] shape, double gain)
    {
        int inputs = shape.Skip(1).Aggregate((product, size) => product * size);
        float[] values =
            [.. Enumerable.Range(0, shape[0] * inputs).Select(_ => (float)(gain * random.Gaussian() / Math.Sqrt(inputs)))];
        tensors.Add(new($"{layer}_weight", shape, values, Trainable: true));
    }

    private void AddFilled(string name, int length, float value, bool trainable = true) =>
        tensors.Add(new(name, [length], [.. Enumerable.Repeat(value, length)], trainable));

    private void AddMethods(string resource)
    {
        using var text =
            new StreamReader(typeof(NetworkDefinition).Assembly.GetManifestResourceStream($"{resource}.torchscript")!);
        methods.Append(text.ReadToEnd());
    }
}
