using System.Text.Json;
using DgecCore.Denoising;
using DgecCore.Formats;
using DgecCore.Training;
using DgecTests.Support;

namespace DgecTests.Training;

public sealed class TrainCommandTests
{
    private static readonly string[] Tiny = ["--width", "6", "--batch-size", "1", "--threads", "1"];

    [Fact]
    public void BothStagesGiveAModelThatHasLearnedAndScoresAsReported()
    {
        using var temp = new TempFolder();
        (string scan, string model) = (TestScans.Write(temp["scan.h5"], rows: 96, columns: 96), temp["model.pt"]);

        JsonElement run = DgecProgram.Run(
            "train", scan, "--validation", scan, "--out", model, "--width", "18", "--steps", "30", "--batch-size", "2",
            "--learning-rate", "0.005", "--stage1-share", "0.9", "--threads", "1", "--json").Succeeds().Json;

        var images = new ImageAugmenter(ImageFiles.ReadSeries(scan).Single().Images);
        var options = new TrainingOptions { Width = 18, Steps = 30 };
        var validation = new ValidationSet(images, options);
        using var untrained = new Trainer(images, options, DeviceChoice.Cpu, threads: 1);
        using DenoiserModel written = Denoisers.Open(model);
        (ValidationScores before, ValidationScores after) =
            (validation.Score(untrained.Denoiser, default), validation.Score(written, default));
        Assert.Equal(30, run.GetProperty("steps").GetInt32());
        Assert.Equal(after.DenoisingGain, run.GetProperty("validation").GetProperty("denoising_gain").GetDouble(), 0.02);
        Assert.Equal(after.Psnr, run.GetProperty("validation").GetProperty("psnr").GetDouble(), 0.05);
        Assert.InRange(after.DenoisingGain - before.DenoisingGain, 0.2, 3);
        Assert.InRange(after.Psnr - before.Psnr, 1, 12);
        Assert.Equal(["model.pt", "scan.h5"], temp.Files());
        DgecProgram.Run("recon", scan, "--slices", "0", "--out", temp["out"], "--model", model).Succeeds();
        DgecProgram.Run("train", scan, "--out", model).Refuses(2, "model.pt", "--overwrite");
    }

    [Fact]
    public void FineTuningAModelOfTheFirstReleaseKeepsTheShareThatIsAskedFor()
    {
        using var temp = new TempFolder();
        string first = TestData.InRepository("tests/fixtures/0.1.0/model.pt");
        string[] command =
            ["train", TestScans.Write(temp["scan.h5"]), "--width", "4", "--steps", "2", "--stage1-share", "1", "--threads", "1"];
        static float[] Weights(string model) => new UnetWeights(File.ReadAllBytes(model)).Tensor("enter1_weight", 4 * 9 * 16);

        DgecProgram.Run([.. command, "--out", temp["whole.pt"], "--init", first]).Succeeds();
        DgecProgram.Run([.. command, "--out", temp["part.pt"], "--init", first, "--keep-init", "0.75"]).Succeeds();

        (float Old, float Whole, float Part)[] weights = [.. Weights(first).Zip(Weights(temp["whole.pt"]), Weights(temp["part.pt"]))];
        Assert.InRange(weights.Max(weight => Math.Abs(weight.Whole - weight.Old)), 1e-4, 1e-2);
        Assert.All(weights, weight => Assert.Equal((0.75 * weight.Old) + (0.25 * weight.Whole), weight.Part, 1e-6));
        DgecProgram.Run([.. command, "--out", temp["none.pt"], "--keep-init", "0.5"]).Refuses(2, "--init");

        DgecProgram.Run([.. command, "--out", temp["mean.pt"], "--init", first, "--init", first, "--init", temp["whole.pt"], "--keep-init", "1"])
            .Succeeds();
        Assert.All(
            weights.Zip(Weights(temp["mean.pt"])), pair => Assert.Equal(((2.0 * pair.First.Old) + pair.First.Whole) / 3, pair.Second, 1e-6));
    }

    [Fact]
    public void UnrolledTrainingImprovesTheReconstructionAndNeedsTheUnet()
    {
        using var temp = new TempFolder();
        string scan = TestScans.Write(temp["scan.h5"], rows: 96, columns: 96);
        string[] command = ["train", scan, "--validation", scan, "--unroll", "--stage1-share", "0", "--json", .. Tiny];
        double PsnrAfter(string steps) => DgecProgram.Run([.. command, "--steps", steps, "--learning-rate", "0.005", "--out", temp[steps]])
            .Succeeds().Json.GetProperty("validation").GetProperty("psnr").GetDouble();

        Assert.InRange(PsnrAfter("25") - PsnrAfter("1"), 0.3, 12);
        DgecProgram.Run([.. command, "--network", "dncnn", "--out", temp["other.pt"]]).Refuses(2, "--unroll", "--network unet");
    }

    [LinuxFact]
    public void AnInterruptedRunResumesAndKeepsToItsBudget()
    {
        using var temp = new TempFolder();
        string[] command = ["train", TestScans.Write(temp["scan.h5"]), "--out", temp["model.pt"], "--minutes", "0.04",
            "--stage1-share", "1", .. Tiny];
        using (RunningProcess first = DgecProgram.Start(command))
        {
            first.WaitUntil(() => File.Exists(temp["model.pt.checkpoint"]));
            first.Signal("INT");
            first.Wait().Exits(130);
        }

        Assert.Equal(["model.pt.checkpoint", "scan.h5"], temp.Files());
        DgecProgram.Run([.. command, "--seed", "9"]).Refuses(2, "model.pt.checkpoint", "other options");
        Assert.Contains("Resuming", DgecProgram.Run(command).Succeeds().Error);
        Assert.Equal(["model.pt", "scan.h5"], temp.Files());
    }

    [SkippableFact]
    public void PyTorchOpensThePapersNetworks()
    {
        using var temp = new TempFolder();
        foreach (string network in new[] { "dncnn", "dncnn-bands" })
        {
            DgecProgram.Run([
                "train", TestScans.Write(temp[$"{network}.h5"]), "--out", temp[network], "--network", network, "--noise-range",
                "20-50", "--steps", "1", .. Tiny])
                .Succeeds();
        }

        Oracle.Python(
            """
            import torch
            image = torch.rand(2, 1, 32, 16)
            assert torch.jit.load(sys.argv[1])(image).shape == image.shape
            assert torch.jit.load(sys.argv[2])(image, torch.rand(2, 13)).shape == image.shape
            """,
            temp["dncnn"],
            temp["dncnn-bands"]);
    }

    [Fact]
    public void ABadNoiseRangeIsRefused() =>
        DgecProgram.Run("train", "images", "--out", "model.pt", "--noise-range", "50-20").Refuses(2, "--noise-range", "50-20");
}
