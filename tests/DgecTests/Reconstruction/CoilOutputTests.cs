using DgecCore.Denoising;
using DgecCore.Mri;
using DgecCore.Numerics;
using DgecCore.Pipeline;
using DgecCore.Reconstruction;
using DgecCore.Reporting;
using DgecCore.Simulation;
using DgecCore.Training;
using DgecTests.Calibration;
using DgecTests.Support;

namespace DgecTests.Reconstruction;

/// <summary>Scans without maps, scored against the RSS of the same scan fully sampled.</summary>
public sealed class CoilOutputTests
{
    private const double Noise = 4e-4;

    [Theory]
    [InlineData(ReconMethod.Dgec, 12)]
    [InlineData(ReconMethod.PnpPds, 4)]
    [InlineData(ReconMethod.ZeroFilled, 4)]
    public void EveryCoilKeepsItsSamplesAndTheImageIsTheirRss(ReconMethod method, int coils)
    {
        ScanSlice slice = Skipping(CoilScene.Head(50, 45, coils).Lines(1, 0, Noise), step: 3);
        SolvedSlice solved = Solve(slice, new()
        {
            Method = method,
            Dgec = new() { NoisePedestal = false },
            PnpPds = new() { NoisePedestal = false, MaxIterations = 5 },
        });
        IReadOnlyList<Grid<Complex32>> completed = solved.Coils.KSpace();

        Arrays.AssertClose(
            slice.KSpace.SelectMany(coil => coil.Values), completed.SelectMany(coil => Masks.Apply(slice.Mask, coil).Values), 1e-5);
        Assert.All(Coils.RssOfKSpace(completed).Values.Zip(solved.Output.Image.Values), pixel => Assert.Equal(pixel.First, pixel.Second.Magnitude, 1e-4));
        Assert.All(
            OutputImage.MapCombined(solved.Prepared, solved.Result).Image.Values.Zip(solved.Output.Image.Values)
                .Where(pixel => pixel.First.Magnitude > 0.01),
            pixel => Assert.Equal(1, ComplexMatrix.Direction(pixel.First * pixel.Second.Conjugate()).Real, 1e-4));
    }

    [Fact]
    public void TheImagePassesIntoTheExactRssAsTheGapsClose()
    {
        ScanSlice full = CoilScene.Head(64, 64, 6).Lines(1, 0, Noise);
        int[] gapCounts = [16, 4, 1, 0];
        double[] psnrs = [.. gapCounts.Select(gaps =>
            Psnr(Solve(Keeping(full, line => line % 2 == 0 || line >= 2 * gaps || Math.Abs(line - 32) < 10)), full))];

        Assert.All(psnrs.Zip(psnrs.Skip(1)), pair => Assert.InRange(pair.Second - pair.First, 3, 200));
        Assert.InRange(psnrs[^1], 99, 200);
    }

    [Theory]
    [InlineData(8, 2)]
    [InlineData(4, 3)]
    public void TheRssIsNearerToTheFullScanThanTheMapCombinedImageAndIsPredicted(int coils, int step)
    {
        ScanSlice full = CoilScene.Head(128, 128, coils).Lines(1, 0, 4 * Noise), slice = Skipping(full, step);
        SolvedSlice solved = Solve(slice);
        Grid<float> image = solved.Output.Image.Abs(), truth = Coils.RssOfKSpace(full.KSpace);

        Assert.InRange(Psnr(solved, full) - Psnr(Solve(slice, new() { Combine = CoilCombination.Sense }), full), 3, 30);
        Assert.Equal(Psnr(solved, full), ImageScores.PredictedPsnr(image, solved.Output.ErrorSd!)!.Value, 1.5);
        Assert.Equal(1, image.Window(0, 0, 12, 12).Values.Average() / truth.Window(0, 0, 12, 12).Values.Average(), 0.06);
        Assert.DoesNotContain(0, solved.Output.ErrorSd!.Values);
    }

    // Every other line of the vessel is brighter, which puts a ghost exactly where R = 2 folds the vessel itself.
    [Fact]
    public void AVesselKeepsItsSignalFromItsGhostInTheBackground()
    {
        static Grid<Complex32> Disc(double radius) =>
            new(96, 96, (row, column) => new((float)Math.Clamp(radius - double.Hypot(row - 48, column - 48), 0, 1), 0));
        ScanSlice tissue = CoilScene.Of(Disc(24), 8).Lines(1, 0, 1e-5), vessel = CoilScene.Of(Disc(6), 8).Lines(1, 0, 0);
        ScanSlice full = tissue with
        {
            KSpace = [.. tissue.KSpace.Zip(vessel.KSpace, (still, flowing) => new Grid<Complex32>(96, 96, (row, column) =>
                still[row, column] + (flowing[row, column] * (column % 2 == 0 ? 1.06f : 0.94f))))],
        };

        float Middle(Grid<float> image) => image.Centered(5, 5).Values.Average();
        Assert.Equal(Middle(Coils.RssOfKSpace(full.KSpace)), Middle(Solve(Skipping(full, 2)).Output.Image.Abs()), 0.08);
    }

    [Fact]
    public void WrappedAnatomyNeedsBothSetsAndAGivenSecondSetIsUsed()
    {
        ScanSlice full = CoilScene.Head(96, 96, 8).WrappedTo(56).Lines(1, 0, 1e-5), slice = Skipping(full, 3);
        SolvedSlice estimated = Solve(slice);
        IReadOnlyList<Grid<Complex32>[]> maps = estimated.Coils.Maps();
        double Given(Grid<Complex32>[]? second, CoilCombination combine) =>
            Psnr(Solve(slice with { Maps = maps[0], SecondMaps = second }, new() { Combine = combine }), full);

        Assert.InRange(Given(maps[1], CoilCombination.Auto) - Psnr(estimated, full), -1.5, 3);
        Assert.True(Solve(slice with { Maps = maps[0], SecondMaps = maps[1] }).Output.IsRss);
        Assert.InRange(Psnr(estimated, full) - Given(null, CoilCombination.Rss), 6, 40);
    }

    // The coarse bands of so small an image have few coefficients for a probe to measure, and this disc leaves three nearly empty.
    [Fact]
    public void NoSeedMakesASmallCleanScanDiverge()
    {
        Grid<Complex32> disc = new(48, 48, (row, column) => new(double.Hypot(row - 23.5, column - 23.5) < 19 ? 1 : 0, 0));
        ScanSlice full = CoilScene.Of(disc, 6).Lines(1, 0, 1e-5), slice = Skipping(full, 3);
        var solver = new SliceSolver(slice.Described(), new(), () => new Dgec(Scene.ShippedModel));

        Assert.All(Enumerable.Range(0, 16), seed => Assert.InRange(Psnr(solver.Solve(0, slice, null, new() { Seed = seed }), full), 50, 70));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(4)]
    public void ALowResolutionScanWithAFewStrayLinesStaysLevelWithZeroFilledOrBetter(int coils)
    {
        ScanSlice full = CoilScene.Head(128, 128, coils).Lines(1, 0, Noise);
        ScanSlice slice = Keeping(full, line => Math.Abs(line - 63.5) < 8 || line is 9 or 101);

        Assert.InRange(Psnr(Solve(slice), full) - Psnr(Solve(slice, new() { Method = ReconMethod.ZeroFilled }), full), -0.5, 10);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(4)]
    public void AFullySampledScanIsExactWhateverTheDenoiserDoes(int coils)
    {
        ScanSlice full = CoilScene.Head(48, 48, coils).Lines(1, 0, 0.05);
        SolvedSlice solved = Solve(full, denoiser: new FunctionDenoiser(input => input.Image.Map(value => value * 100)));

        Assert.Equal(StopReason.Converged, solved.Result.StopReason);
        Assert.DoesNotContain(solved.Result.Warnings, warning => warning.Contains("diverged"));
        Assert.InRange(Psnr(solved, full), 99, 200);
    }

    [Theory]
    [InlineData("auto", false, "rss", "full-scan-rss")]
    [InlineData("sense", false, "sense", "object")]
    [InlineData("auto", true, "sense", "object")]
    [InlineData("rss", true, "rss", "full-scan-rss")]
    public void TheReportSaysHowCoilsWereCombinedAndWhatIsPredicted(string asked, bool withMaps, string used, string truth)
    {
        using var temp = new TempFolder();
        Scene scene = Scene.OfPhantom(48, 48, pattern: SamplingPattern.Equispaced);
        using (var writer = new DgecCore.Formats.NativeScanWriter(temp["scan.h5"], 1))
        {
            writer.Write(scene.Slice with { Maps = withMaps ? scene.Slice.Maps : null }, scene.Truth);
            writer.Commit();
        }

        var slice = DgecProgram.Run("recon", temp["scan.h5"], "--out", temp["out"], "--combine", asked, "--json").Succeeds()
            .Json.GetProperty("slices")[0];
        Assert.Equal((used, truth), (slice.GetProperty("combine").GetString(), slice.GetProperty("predicted_psnr_truth").GetString()));
    }

    private static SolvedSlice Solve(ScanSlice slice, ReconOptions? options = null, IDenoiser? denoiser = null)
    {
        (options, denoiser) = (options ?? new(), denoiser ?? Scene.ShippedModel);
        ISolver method = options.Method switch
        {
            ReconMethod.Dgec => new Dgec(denoiser, options.Dgec),
            ReconMethod.PnpPds => new PnpPds(denoiser, options.PnpPds),
            _ => new ZeroFilled(),
        };
        return new SliceSolver(slice.Described(), options, () => method).Solve(0, slice, lead: null, new());
    }

    private static ScanSlice Skipping(ScanSlice full, int step) =>
        Keeping(full, line => (line - (full.Columns / 2)) % step == 0 || Math.Abs(line - (full.Columns / 2)) < 10);

    private static ScanSlice Keeping(ScanSlice full, Predicate<int> line)
    {
        Grid<bool> mask = new(full.Rows, full.Columns, (_, column) => line(column));
        return new() { KSpace = [.. full.KSpace.Select(coil => Masks.Apply(mask, coil))], Mask = mask };
    }

    private static double Psnr(SolvedSlice solved, ScanSlice full) => ImageScores.Of(solved.Output.Image.Abs(), Coils.RssOfKSpace(full.KSpace))!.Psnr;
}
