using DgecCore;
using DgecCore.Denoising;
using DgecCore.Numerics;
using DgecTests.Support;

namespace DgecTests.Denoising;

/// <summary>Users' own models, scripted and traced by PyTorch itself.</summary>
public sealed class TorchScriptDenoiserTests(
    TorchScriptDenoiserTests.Models models) : IClassFixture<TorchScriptDenoiserTests.Models>
{
    private static readonly DenoiserInput Noisy =
        new(Arrays.Noise(32, 48, new(1)), [.. Enumerable.Range(1, Haar.Bands).Select(band => 0.01 * band)], false);

    [SkippableTheory]
    [InlineData("told.pt", 0.13f)]
    [InlineData("blind.pt", 0.5f)]
    [InlineData("traced-one-channel.pt", 0.25f)]
    [InlineData("traced-two-channels.pt", 0.25f)]
    public void ModelsThatKeepTheContractWorkOnComplexAndRealImages(string name, float gain)
    {
        using DenoiserModel model = Denoisers.Open(models[name]);
        Arrays.AssertClose(Noisy.Image.Map(value => value * gain).Values, model.Denoise(Noisy).Image.Values);
        Arrays.AssertClose(
            Noisy.Image.Map(value => new Complex32(value.Real * gain, 0)).Values,
            model.Denoise(Noisy with { RealValued = true }).Image.Values);
    }

    [SkippableTheory]
    [InlineData("crops.pt", "returned")]
    [InlineData("pair.pt", "returned")]
    [InlineData("nan.pt", "NaN")]
    [InlineData("three-arguments.pt", "takes 3 arguments")]
    [InlineData("traced-three-channels.pt", "channels")]
    [InlineData("weights.pt", "torch.save")]
    [InlineData("cut.pt", "not a usable TorchScript")]
    [InlineData("absent.pt", "no model is there")]
    public void ModelsThatBreakItGetOneLineWithTheCause(string name, string cause)
    {
        string path = models[name], message = Assert.Throws<BadInputException>(() => Denoisers.Open(path)).Message;
        Assert.StartsWith(path, message);
        Assert.Contains(cause, message);
        Assert.DoesNotContain('\n', message);
    }

    [SkippableTheory]
    [InlineData(4, 0.1f)]
    [InlineData(30, 0.3f)]
    [InlineData(900, 0.5f)]
    public void ABankChoosesByNoiseLevel(double eightBitSd, float gain)
    {
        using DenoiserModel bank = Denoisers.Open(models["bank"]);
        DenoiserOutput output = bank.Denoise(Noisy with { Sigma = [.. Enumerable.Repeat(eightBitSd / 255, Haar.Bands)] });
        Arrays.AssertClose(Noisy.Image.Map(value => value * gain).Values, output.Image.Values);
    }

    [SkippableFact]
    public void PyTorchOpensTheShippedModelAndGetsTheSameImage()
    {
        using var temp = new TempFolder();
        Oracle.Python(
            """
            import numpy, torch
            image = torch.view_as_real(torch.from_numpy(numpy.fromfile(sys.argv[2], "complex64").reshape(1, 32, 48))).permute(0, 3, 1, 2)
            model, sigma = torch.jit.load(sys.argv[1]), 0.01 * torch.arange(1, 14.0)[None]
            with torch.no_grad():
                both, real = model(image, sigma), model(image[:, :1].repeat(2, 1, 1, 1), sigma.repeat(2, 1))
            assert real.shape == (2, 1, 32, 48)
            torch.complex(both[0, 0], both[0, 1]).numpy().tofile(sys.argv[3])
            real[1, 0].numpy().astype("complex64").tofile(sys.argv[4])
            """,
            Denoisers.ShippedModelPath,
            Arrays.WriteRaw(temp["in"], Scene.OfPhantom(32, 48).Truth.Values),
            temp["complex"],
            temp["real"]);
        DenoiserInput input = Noisy with { Image = Scene.OfPhantom(32, 48).Truth };
        Arrays.AssertClose(Arrays.ReadRaw(temp["complex"]), Scene.ShippedModel.Denoise(input).Image.Values, 3e-3);
        Arrays.AssertClose(
            Arrays.ReadRaw(temp["real"]), Scene.ShippedModel.Denoise(input with { RealValued = true }).Image.Values, 3e-3);
    }

    [SkippableFact]
    public void AnotherModelReconstructsWithoutNoiseFromLibtorch()
    {
        using var temp = new TempFolder();
        ProcessResult run = DgecProgram.Run(
            "recon", TestScans.Write(temp["scan.h5"], slices: 1), "--out", temp["out"], "--json", "--model",
            TestData.Require("prototype-denoiser.pt"));
        Assert.InRange(run.Succeeds().Json.GetProperty("mean").GetProperty("psnr").GetDouble(), 24, 60);
        Assert.DoesNotContain("NNPACK", run.Error);
    }

    [Fact]
    public void CudaWithoutAGpuExitsThree()
    {
        using var temp = new TempFolder();
        DgecProgram.Run(
            new Dictionary<string, string> { ["CUDA_VISIBLE_DEVICES"] = "" }, "demo", "--out", temp["out"], "--device", "cuda")
            .Refuses(3, "--device cpu");
    }

    /// <summary>Writes all the models in one run of Python, when the first is asked for.</summary>
    public sealed class Models : IDisposable
    {
        private const string Script = """
            import os, torch
            from torch import nn
            os.chdir(sys.argv[1])
            os.mkdir("bank")

            def script(path, arguments, result):
                module = type(f"Model{len(os.listdir()) + len(os.listdir('bank'))}", (torch.jit.ScriptModule,), {})()
                module.define(f"def forward(self, {arguments}):\n    return {result}\n")
                module.save(path)

            def trace(path, channels):
                conv = nn.Conv2d(channels, channels, 1, bias=False)
                conv.weight.data = 0.25 * torch.eye(channels)[:, :, None, None]
                torch.jit.trace(nn.Sequential(conv), torch.zeros(1, channels, 16, 16)).save(path)

            script("told.pt", "image, sigma", "image * sigma[:, 12, None, None, None]")
            script("blind.pt", "image", "image * 0.5")
            script("crops.pt", "image, sigma", "image[:, :, 1:]")
            script("pair.pt", "image, sigma", "image, sigma")
            script("nan.pt", "image, sigma", "image * 0 / 0")
            script("three-arguments.pt", "image, sigma, mask", "image")
            for index, name in enumerate(["0-10", "10-20", "20-50", "50-120", "120-500"]):
                script(f"bank/dncnn-{name}.pt", "image", f"image * 0.{index + 1}")
            for channels, name in enumerate(["one-channel", "two-channels", "three-channels"]):
                trace(f"traced-{name}.pt", channels + 1)
            torch.save(nn.Linear(2, 2).state_dict(), "weights.pt")
            open("cut.pt", "wb").write(open("told.pt", "rb").read()[:500])
            """;

        private readonly TempFolder folder = new();

        internal string this[string name]
        {
            get
            {
                if (folder.Files().Length == 0)
                {
                    Oracle.Python(Script, folder.Path);
                }

                return folder[name];
            }
        }

        public void Dispose() => folder.Dispose();
    }
}
