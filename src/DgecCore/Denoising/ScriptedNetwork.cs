using System.Runtime.InteropServices;
using DgecCore.Numerics;
using static TorchSharp.torch;

namespace DgecCore.Denoising;

/// <summary>A loaded TorchScript module, called on batches of images. Callers hold a dispose scope.</summary>
internal sealed class ScriptedNetwork : IDisposable
{
    public ScriptedNetwork(byte[] archive, Device device)
    {
        Device = device;
        Signature = ScriptSignature.Read(archive);
        Module = jit.load(archive, device.type, device.index);
        Module.eval();
    }

    public Device Device { get; }

    public jit.ScriptModule Module { get; }

    public ScriptSignature Signature { get; }

    /// <summary>Parameters and buffers.</summary>
    public Dictionary<string, Tensor> NamedTensors() => Module.named_parameters()
        .Select(entry => (entry.name, (Tensor)entry.parameter)).Concat(Module.named_buffers()).ToDictionary();

    /// <summary>Gives images as (batch, row, column, 2), and variances where the network predicts them.</summary>
    /// <param name="inputs">Of one size. They may mix real and complex only if the network predicts variances.</param>
    /// <param name="images">Their images, where the caller has stacked them to get their gradient.</param>
    public (Tensor Images, Tensor? Variances) Run(IReadOnlyList<DenoiserInput> inputs, Tensor? images = null)
    {
        TorchRuntime.SkipGraphOptimization();
        images ??= Stack([.. inputs.Select(input => input.Image)], [.. inputs.Select(input => input.RealValued)]);
        Tensor sigma = Table(inputs.Select(input => input.Sigma));
        if (Signature.HasEstimate)
        {
            Tensor context = Table(inputs.Select(input => input.Context));
            return ((Tensor, Tensor))Module.invoke("estimate", images, sigma, context, ComputeDevice.UsesBfloat16(Device));
        }

        int channels = inputs[0].RealValued ? 1 : 2;
        Tensor planes = images.narrow(3, 0, channels).permute(0, 3, 1, 2).contiguous();
        object output = Signature.TakesSigma ? Module.forward(planes, sigma) : Module.forward(planes);
        if (output is not Tensor denoised || !denoised.shape.SequenceEqual(planes.shape) || !denoised.is_floating_point())
        {
            string found = output is Tensor other
                ? $"{other.dtype} ({string.Join(", ", other.shape)})"
                : "something other than one tensor";
            throw new InvalidDataException($"it returned {found} for an image of shape ({string.Join(", ", planes.shape)})");
        }

        return (nn.functional.pad(denoised.to_type(ScalarType.Float32).permute(0, 2, 3, 1), [0, 2 - channels]), null);
    }

    /// <summary>Copies images to the device as (batch, row, column, 2).</summary>
    public Tensor Stack(IReadOnlyList<Grid<Complex32>> images, IReadOnlyList<bool>? realPartOnly = null)
    {
        Tensor stack = empty([images.Count, images[0].Rows, images[0].Columns, 2], ScalarType.Float32);
        for (int i = 0; i < images.Count; i++)
        {
            Span<Complex32> target =
                MemoryMarshal.Cast<byte, Complex32>(stack.bytes).Slice(i * images[i].Values.Length, images[i].Values.Length);
            images[i].Values.CopyTo(target);
            if (realPartOnly?[i] == true)
            {
                Kernels.DropImaginary(target);
            }
        }

        return stack.to(Device);
    }

    /// <summary>Copies values to the device as one long vector.</summary>
    public Tensor Upload(ReadOnlySpan<float> values)
    {
        Tensor vector = empty([values.Length], ScalarType.Float32);
        MemoryMarshal.AsBytes(values).CopyTo(vector.bytes);
        return vector.to(Device);
    }

    public static T[] ToArray<T>(Tensor values)
        where T : unmanaged
    {
        using Tensor plain = values.detach().cpu().contiguous();
        return MemoryMarshal.Cast<byte, T>(plain.bytes).ToArray();
    }

    public void Dispose() => Module.Dispose();

    private Tensor Table(IEnumerable<IReadOnlyList<double>> rows) =>
        Upload([.. rows.SelectMany(row => row).Select(value => (float)value)]).reshape(rows.Count(), -1);
}
