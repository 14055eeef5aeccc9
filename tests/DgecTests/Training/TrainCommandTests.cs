using DgecTests.Support;

namespace DgecTests.Training;

public sealed class TrainCommandTests
{
    private static readonly string[] Tiny = ["--width", "6", "--batch-size", "1", "--threads", "1"];

    [Fact]
    public void BothStagesGiveAModelThatReconstructs()
    {
        using var temp = new TempFolder();
        string scan = TestScans.Write(temp["scan.h5"]);
        ProcessResult run = DgecProgram.Run(
            ["train", scan, "--out", temp["model.pt"], "--steps", "4", "--stage1-share", "0.5", "--json", .. Tiny]).Succeeds();
        Assert.Equal(4, run.Json.GetProperty("steps").GetInt32());
        Assert.InRange(run.Json.GetProperty("validation").GetProperty("psnr").GetDouble(), 10, 60);
        Assert.Equal(["model.pt", "scan.h5"], temp.Files());
        DgecProgram.Run("recon", scan, "--slices", "0", "--out", temp["out"], "--model", temp["model.pt"]).Succeeds();
        DgecProgram.Run("train", scan, "--out", temp["model.pt"]).Refuses(2, "model.pt", "--overwrite");
    }

    [Fact]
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
