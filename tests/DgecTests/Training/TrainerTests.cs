using DgecCore.Denoising;
using DgecCore.Numerics;
using DgecCore.Simulation;
using DgecCore.Training;
using DgecTests.Support;

namespace DgecTests.Training;

public sealed class TrainerTests
{
    private static readonly ImageAugmenter Phantoms = new([Phantom.Head(128, 128)]);
    private static readonly TrainingOptions Small =
        new() { Width = 18, Steps = 40, BatchSize = 2, Stage1Share = 1, LearningRate = 0.005 };

    [Theory]
    [InlineData("Unet", 18)]
    [InlineData("Dncnn", 16)]
    [InlineData("DncnnBands", 16)]
    public void EachNetworkLearnsAndItsExportGivesTheSameScore(string network, int width)
    {
        TrainingOptions options = Small with
        {
            Network = Enum.Parse<NetworkKind>(network),
            Width = width,
            NoiseRange = NoiseRange.FromEightBit(20, 50),
        };
        var validation = new ValidationSet(Phantoms, options);
        using var trainer = new Trainer(Phantoms, options, DeviceChoice.Cpu, threads: 1);
        double before = validation.DenoisingGain(trainer.Denoiser);
        while (trainer.Progress < 1)
        {
            trainer.Step();
        }

        double after = validation.DenoisingGain(trainer.Denoiser);
        Assert.InRange(after, before + 0.5, 30);
        using var exported = new TorchScriptDenoiser("exported", trainer.Export(), TorchSharp.torch.CPU);
        Assert.Equal(after, validation.DenoisingGain(exported), 1e-3);
        Assert.Equal(50, 255 * exported.NoiseRange!.Value.High, 1e-3);
    }

    [Fact]
    public void ThePapersNetworkHasTwentyLayersOfSixtyFourChannels()
    {
        int[][] kernels = [.. new NetworkDefinition(NetworkKind.Dncnn, null, null, new(0)).Tensors.Select(tensor => tensor.Shape)
            .Where(shape => shape.Length == 4)];
        Assert.Equal([.. Enumerable.Repeat(64, 19), 2], kernels.Select(shape => shape[0]));
    }

    [Fact]
    public void TheSeedDecidesTheModel()
    {
        byte[] Model(int seed)
        {
            using var trainer = new Trainer(Phantoms, Small with { Seed = seed }, DeviceChoice.Cpu, threads: 1);
            trainer.Step();
            trainer.Step();
            return trainer.Export();
        }

        Assert.Equal(Model(1), Model(1));
        Assert.NotEqual(Model(1), Model(2));
    }

    [Fact]
    public void ACheckpointRestoresEverythingItSaved()
    {
        using Trainer first = new(Phantoms, Small, DeviceChoice.Cpu, 1), second = new(Phantoms, Small, DeviceChoice.Cpu, 1);
        using MemoryStream saved = new(), savedAgain = new();
        first.Step();
        first.SaveCheckpoint(saved);
        second.LoadCheckpoint(new MemoryStream(saved.ToArray()));
        second.SaveCheckpoint(savedAgain);
        Assert.Equal(1, second.StepsDone);
        Assert.Equal(first.Export(), second.Export());
        Assert.Equal(saved.ToArray(), savedAgain.ToArray());
    }

    [Fact]
    public void StageTwoPairsTheSolversInputsWithTheirTruthAndTheirNoiseLevel()
    {
        var examples = new SolverExamples(new(Phantoms, threads: 1), Scene.ShippedModel, leastExamples: 10);
        var random = new Random(3);

        Example[] patches = [.. Enumerable.Range(0, 40).Select(_ => examples.Draw(realValued: false, random))];

        // A truth from another place, or in other units, would not fit the input with a gain of 1.
        double gain = patches.Sum(patch => Kernels.Dot(patch.Input.Image.Values, patch.Truth.Values))
            / patches.Sum(patch => Kernels.Energy(patch.Truth.Values));
        Assert.InRange(gain, 0.98, 1.02);

        // Background has less error than the band's mean, so the upper quartile is judged. A factor of √2 puts it out.
        double[] ratios = [.. patches.Select(ErrorOverStatedNoise).Order()];
        Assert.InRange(ratios[30], 0.85, 1.19);
        Assert.InRange(ratios[^1], 0.85, 1.5);
    }

    private static double ErrorOverStatedNoise(Example patch) => Math.Sqrt(
        patch.Input.Image.Values.Zip(patch.Truth.Values, (a, b) => (a - b).Power).Average()
        / (2 * Bands.Mean([.. patch.Input.Sigma.Select(sigma => sigma * sigma)])));
}
