using DgecCore.Reconstruction;
using DgecTests.Support;

namespace DgecTests.Reconstruction;

/// <summary>With one coil the data alone give 20 dB here, so every further decibel needs both stages to work.</summary>
public sealed class PresetTests
{
    private static readonly Scene OneCoil = Scene.OfPhantom(48, 48, coils: 1, realValued: true);

    [Fact]
    public void BestGoesOnWhereTheDefaultStopsAndGainsByIt()
    {
        // Four coils on lines have not settled after the default's iterations, however the processor rounds.
        Scene lines = Scene.OfPhantom(64, 64, pattern: DgecCore.Simulation.SamplingPattern.Lines);
        SliceResult usual = new Dgec(Scene.ShippedModel).Reconstruct(lines.Slice);
        SliceResult best = new Dgec(Scene.ShippedModel, DgecOptions.Best).Reconstruct(lines.Slice);

        Assert.InRange(OneCoil.Psnr(Solve(DgecOptions.Default).Image), 35.5, 38);
        Assert.InRange(best.Iterations, usual.Iterations + 5, 40);
        Assert.InRange(lines.Psnr(best.Image) - lines.Psnr(usual.Image), 0.05, 6);
    }

    [Fact]
    public void FastStopsEarlyWithMostOfTheGain()
    {
        SliceResult fast = Solve(DgecOptions.Fast);

        Assert.Equal((3, StopReason.IterationLimit), (fast.Iterations, fast.StopReason));
        Assert.InRange(OneCoil.Psnr(fast.Image), 32, 38);
    }

    [Fact]
    public void ThePapersAlgorithmRunsItsCourseAndEndsNearTheDefault()
    {
        SliceResult paper = Solve(DgecOptions.Paper);

        Assert.Equal((20, StopReason.IterationLimit), (paper.Iterations, paper.StopReason));
        Assert.InRange(OneCoil.Psnr(paper.Image) - OneCoil.Psnr(Solve(DgecOptions.Default).Image), -0.6, 0.3);
    }

    private static SliceResult Solve(DgecOptions options) =>
        new Dgec(Scene.ShippedModel, options).Reconstruct(OneCoil.Slice, new() { Threads = 1 });
}
