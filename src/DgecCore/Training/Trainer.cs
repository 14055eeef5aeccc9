using System.Diagnostics;
using System.Runtime.InteropServices;
using DgecCore.Denoising;
using DgecCore.Numerics;
using static TorchSharp.torch;

namespace DgecCore.Training;

/// <summary>Trains a denoiser one step at a time, on the thread that made it.</summary>
internal sealed class Trainer : IDisposable
{
    private const string CheckpointMark = "dgec checkpoint 1";
    private const double RealShare = 0.33, GaussianShareOfStage2 = 0.2;

    // An unrolled run has the pixels of about three patches. Beside the runs, Gaussian noise keeps the network fit for other methods.
    private const int PatchesToARun = 3;
    private const double GaussianWeight = 0.1;

    private readonly TrainingOptions options;
    private readonly NetworkDefinition definition;
    private readonly ScriptedNetwork network;
    private readonly Dictionary<string, Tensor> tensors;
    private readonly Optimizer optimizer;
    private readonly GaussianExamples gaussianExamples;
    private readonly TrainingScans scans;
    private readonly SolverExamples solverExamples;
    private readonly int threads;

    public Trainer(ImageAugmenter images, TrainingOptions options, DeviceChoice deviceChoice, int threads)
    {
        (this.options, this.threads) = (options, threads);
        ComputeDevice chosen = ComputeDevice.Select(deviceChoice);
        definition = new(options.Network, options.Width, options.NoiseRange, RandomDraws.Stream(options.Seed, -1));
        byte[] archive = TorchScriptWriter.Write(definition.Methods, definition.Tensors);
        (network, Device device, Note) = chosen.Load(on => new ScriptedNetwork(archive, on), loaded => AsDenoiser(loaded).Try());
        tensors = network.NamedTensors();
        Denoiser = AsDenoiser(network);
        optimizer = new(
            definition.Tensors.Where(tensor => tensor.Trainable)
                .Select(tensor => tensors[tensor.Name]), ComputeDevice.UsesBfloat16(device));
        gaussianExamples = new(images, options.NoiseRange, white: options.Network == NetworkKind.Dncnn);
        scans = new(images, threads);
        solverExamples = new(scans, Denoiser, leastExamples: Math.Min(80, options.Steps));
    }

    /// <summary>The network as it is now.</summary>
    public IDenoiser Denoiser { get; }

    /// <summary>Why the processor stands in for a GPU, if it does.</summary>
    public string? Note { get; }

    public int StepsDone { get; private set; }

    /// <summary>Time spent in steps, those before a resumption included.</summary>
    public TimeSpan Elapsed { get; private set; }

    /// <summary>From 0 to 1, when training is done.</summary>
    public double Progress => Math.Min(1, Math.Max((double)StepsDone / options.Steps, Elapsed / options.Budget ?? 0));

    public int Stage => Progress < options.Stage1Share || options.Stage1Share == 1 ? 1 : 2;

    private IEnumerable<Tensor> State => definition.Tensors.Select(tensor => tensors[tensor.Name]).Concat(optimizer.State);

    public void Step()
    {
        long start = Stopwatch.GetTimestamp();
        Random random = RandomDraws.Stream(options.Seed, StepsDone);
        UnrolledRun[] runs = Stage == 2 && options.Unrolls ? DrawRuns(random) : [];
        Example[] batch = runs.Length == 0 ? DrawBatch(random) : [.. runs.Select(_ => gaussianExamples.Draw(random.Chance(RealShare), random))];
        TorchRuntime.UseThreads(threads);
        using (NewDisposeScope())
        {
            network.Module.train();
            (TrainingLoss.Of(network, batch) * (runs.Length == 0 ? 1 : GaussianWeight)).backward();
            if (runs.Length > 0)
            {
                UnrolledRun.Backward(network, runs);
            }

            network.Module.eval();

            // A short warm-up, a plateau, and a straight line down to zero.
            double warmUp = Math.Max((StepsDone + 1) / 200.0, 20 * Progress);
            optimizer.Step(StepsDone, options.LearningRate * Math.Min(Math.Min(warmUp, 1), 1.25 * (1 - Progress)));
        }

        StepsDone++;
        Elapsed += Stopwatch.GetElapsedTime(start);
    }

    /// <summary>The network as a TorchScript file.</summary>
    public byte[] Export() => TorchScriptWriter.Write(
        definition.Methods,
        [.. definition.Tensors.Select(tensor => tensor with { Values = ScriptedNetwork.ToArray<float>(tensors[tensor.Name]) })]);

    /// <summary>Takes over the weights of an exported model.</summary>
    /// <param name="share">Below 1, each weight moves only this part of the way there.</param>
    /// <exception cref="InvalidDataException">It is not the same network.</exception>
    public void TakeWeights(byte[] model, double share = 1)
    {
        using var source = new ScriptedNetwork(model, CPU);
        using var noGradients = no_grad();
        Dictionary<string, Tensor> given = source.NamedTensors();
        foreach ((string name, Tensor tensor) in tensors.Where(entry => entry.Key != TorchScriptDenoiser.NoiseRangeBuffer))
        {
            if (!given.TryGetValue(name, out Tensor? found) || !found.shape.SequenceEqual(tensor.shape))
            {
                throw new InvalidDataException($"it has no tensor {name} of shape ({string.Join(", ", tensor.shape)})");
            }

            tensor.mul_(1 - share).add_(found.to(tensor.device), alpha: share);
        }
    }

    public void SaveCheckpoint(Stream stream)
    {
        using var writer = new BinaryWriter(stream, System.Text.Encoding.UTF8, leaveOpen: true);
        writer.Write(CheckpointMark);
        writer.Write(options.Recorded());
        writer.Write(StepsDone);
        writer.Write(Elapsed.Ticks);
        foreach (Tensor tensor in State)
        {
            writer.Write(ScriptedNetwork.ToArray<byte>(tensor));
        }
    }

    /// <exception cref="InvalidDataException">It is no checkpoint, or one made with other options.</exception>
    /// <exception cref="IOException">It is damaged or cut short.</exception>
    public void LoadCheckpoint(Stream stream)
    {
        using var reader = new BinaryReader(stream, System.Text.Encoding.UTF8, leaveOpen: true);
        if (reader.ReadByte() != CheckpointMark.Length
            || System.Text.Encoding.UTF8.GetString(reader.ReadBytes(CheckpointMark.Length)) != CheckpointMark)
        {
            throw new InvalidDataException("it is not a checkpoint of `dgec train`");
        }

        if (reader.ReadString() is string saved && saved != options.Recorded())
        {
            throw new InvalidDataException($"it was made with other options ({saved.Split('{', 2)[^1].Trim(' ', '}')})");
        }

        (StepsDone, Elapsed) = (reader.ReadInt32(), TimeSpan.FromTicks(reader.ReadInt64()));
        using var scope = NewDisposeScope();
        using var noGradients = no_grad();
        foreach (Tensor tensor in State)
        {
            float[] values = new float[tensor.NumberOfElements];
            stream.ReadExactly(MemoryMarshal.AsBytes(values.AsSpan()));
            tensor.copy_(network.Upload(values).reshape(tensor.shape));
        }
    }

    public void Dispose() => network.Dispose();

    private static TorchScriptDenoiser AsDenoiser(ScriptedNetwork network) => new("the network in training", network);

    private UnrolledRun[] DrawRuns(Random random)
    {
        IDenoiser quickest = (network.Device.type == TorchSharp.DeviceType.CPU ? UnetDenoiser.TryRead(Export()) : null) ?? Denoiser;
        int size = random.Pick([96, 112, 128]);
        return [.. Enumerable.Range(0, (options.BatchSize + PatchesToARun - 1) / PatchesToARun)
            .Select(_ => UnrolledRun.Draw(scans, quickest, size, random.Chance(RealShare), random))];
    }

    // Only the U-Net is told which patches are real, so the other networks get batches of one kind.
    private Example[] DrawBatch(Random random)
    {
        bool? realValued = network.Signature.HasEstimate ? null : random.Chance(RealShare);
        return [.. Enumerable.Range(0, options.BatchSize).Select(_ => Stage == 2 && !random.Chance(GaussianShareOfStage2)
            ? solverExamples.Draw(realValued ?? random.Chance(RealShare), random)
            : gaussianExamples.Draw(realValued ?? random.Chance(RealShare), random))];
    }
}
