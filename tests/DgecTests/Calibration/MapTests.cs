using System.Runtime.InteropServices;
using DgecCore;
using DgecCore.Calibration;
using DgecCore.Mri;
using DgecCore.Numerics;
using DgecCore.Simulation;
using DgecTests.Support;
using static DgecTests.Calibration.CoilScene;

namespace DgecTests.Calibration;

public class MapTests
{
    [Theory]
    [InlineData(64, 64, 4, 24)]
    [InlineData(75, 53, 8, 16)]
    [InlineData(131, 90, 12, 24)]
    [InlineData(64, 64, 8, 8)]
    public void EstimatedMapsUnfoldTheImageAndCutNothing(int rows, int columns, int coils, int block)
    {
        CoilScene scene = Head(rows, columns, coils);
        CalibratedSlice prepared = Prepare(scene.Lines(2, block));

        Assert.InRange(scene.Psnr(Sense(prepared)), 40, 100);
        Assert.Contains(prepared.Notes, note => note.Contains("ESPIRiT"));
        Assert.Empty(prepared.Warnings);
        Assert.All(
            scene.Truth.Values.Zip(Coils.RootSumOfSquares(prepared.Slice.Maps!).Values).Where(pixel => pixel.First > 0),
            pixel => Assert.Equal(1, pixel.Second, 1e-4));
    }

    [Fact]
    public void AFaintPartFarFromTheRestStaysInTheSupport()
    {
        Grid<Complex32> image = new(96, 96, (row, column) => new(
            double.Hypot(row - 30, column - 30) < 18 ? 1 : double.Hypot(row - 76, column - 76) < 5 ? 0.04f : 0, 0));
        Grid<float> support = Coils.RootSumOfSquares(Prepare(Of(image, 8).Lines(2, 24)).Slice.Maps!);

        Assert.DoesNotContain(image.Values.Zip(support.Values), pixel => !pixel.First.IsZero && pixel.Second == 0);
        Assert.Contains(0, support.Values);
    }

    [Fact]
    public void TheImageKeepsItsOwnPhaseBesideASmoothOne()
    {
        Grid<Complex32> image = Scanner.WithSmoothPhase(Phantom.Head(64, 64), new Random(3));
        Grid<Complex32> result = Sense(Prepare(Of(image, 8).Lines(2, 24)));
        Grid<Complex32> added = new(64, 64, (row, column) => result[row, column] * image[row, column].Conjugate());

        double[] steps = [.. Enumerable.Range(0, added.Values.Length - 64)
            .SelectMany(i =>
                new[] { (A: added.Values[i], B: added.Values[i + 1]), (A: added.Values[i], B: added.Values[i + 64]) })
            .Where(pair => Math.Min(pair.A.Magnitude, pair.B.Magnitude) > 0.02)
            .Select(pair => Math.Abs(((System.Numerics.Complex)(pair.A * pair.B.Conjugate())).Phase))];
        Assert.InRange(steps.Length, 1000, 8192);
        Assert.InRange(steps.Max(), 0, 0.2);
    }

    [Theory]
    [InlineData(1e-12f)]
    [InlineData(1e12f)]
    public void ScalingTheDataOnlyScalesTheImage(float scale)
    {
        ScanSlice slice = Head(48, 64, 10).WrappedTo(32).Lines(2, 16);
        Grid<Complex32> plain = Sense(Prepare(slice));
        Grid<Complex32> scaled =
            Sense(Prepare(slice with { KSpace = [.. slice.KSpace.Select(coil => coil.Map(z => z * scale))] }));

        Assert.InRange(plain.Values.Zip(scaled.Values, (a, b) => (a - (b * (1 / scale))).Power).Average(), 0, 1e-6);
    }

    [Fact]
    public void WrappedAnatomyIsNotedAndComesOutAsItsRootSumOfSquares()
    {
        CoilScene scene = Head(96, 96, 8).WrappedTo(56);
        CalibratedSlice prepared = Prepare(scene.Lines(2, 24));

        Assert.Contains(prepared.Notes, note => note.Contains("wraps"));
        Assert.NotNull(prepared.Slice.SecondMaps);
        Assert.InRange(scene.Psnr(Sense(prepared)), 35, 100);
    }

    [Fact]
    public void GapsInTheCentreGiveRoughMapsAndAWarning()
    {
        CoilScene scene = Head(64, 64, 6);
        var random = new Random(4);
        ScanSlice slice = scene.Measure(new(64, 64, (row, column) => (row, column) == (32, 32) || random.Chance(0.5)));
        CalibratedSlice prepared = Prepare(slice);
        Grid<float> zeroFilled = Coils.RssOfKSpace(slice.KSpace);

        Assert.Contains("too little calibration data", Assert.Single(prepared.Warnings));
        Assert.InRange(
            scene.Psnr(Sense(prepared)) - scene.Psnr(zeroFilled.Map(value => new Complex32(value, 0))), 6, 100);
    }

    [Fact]
    public void SeparateCalibrationLinesServeWhereTheImageHasNone()
    {
        CoilScene scene = Head(64, 64, 8);
        ScanSlice full = scene.Lines(1, 0);
        ScanSlice lines = new()
        {
            KSpace = [.. full.KSpace.Select(coil => coil.Centered(32, 21))],
            Mask = full.Mask.Centered(32, 21),
        };
        CalibratedSlice prepared = Prepare(scene.Lines(2, 0) with { Calibration = lines });

        Assert.Empty(prepared.Warnings);
        Assert.InRange(scene.Psnr(Sense(prepared)), 40, 100);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(4)]
    public void AFullySampledScanIsItsRootSumOfSquares(int padding)
    {
        ScanSlice slice =
            Head(45, 50, 5).Measure(new(45, 50, (_, column) => column >= padding && column < 50 - padding), 0.01);
        Grid<Complex32>[] images = [.. slice.KSpace.Select(coil => Fourier.ToImage(coil))];
        CalibratedSlice prepared = Prepare(slice);
        Grid<Complex32> image = prepared.Restore(Fourier.ToImage(Assert.Single(prepared.Slice.KSpace)));

        Assert.DoesNotContain(false, prepared.Slice.Mask.Values);
        Assert.All(Enumerable.Range(0, image.Values.Length), i =>
            Assert.Equal(Math.Sqrt(images.Sum(coil => coil.Values[i].Power)), image.Values[i].Magnitude, 1e-5));
    }

    [Fact]
    public void AnEmptySliceIsPassedOnAndAnEmptyCentreIsRefused()
    {
        ScanSlice slice = Head(64, 64, 4).Measure(new(64, 64, (_, column) => column < 10));

        Assert.Contains($"{Setting.Maps}", Assert.Throws<BadInputException>(() => Prepare(slice)).Message);
        Assert.Equal(0, Coils.Energy(Prepare(slice with { KSpace = Coils.Zeros(4, 64, 64) }).Slice.KSpace));
    }

    [Fact]
    public void AnyShapeAndMaskGiveFiniteMaps() => CsCheck.Check.Sample(
        CsCheck.Gen.Int,
        seed =>
        {
            var random = new Random(seed);
            (int rows, int columns, int coils) = (random.Next(1, 30), random.Next(1, 30), random.Next(2, 11));
            (int block, double share) = (random.Next(12), random.NextDouble());
            Grid<bool> mask =
                new(rows, columns, (_, column) => Math.Abs(column - (columns / 2)) <= block || random.Chance(share));
            Grid<Complex32>[] kspace = [.. Enumerable.Range(0, coils).Select(_ =>
                Scanner.Sample(new(rows, columns), mask, random.Chance(0.2) ? 0 : 1, random))];
            CalibratedSlice prepared = Prepare(new() { KSpace = kspace, Mask = mask });
            return prepared.Slice.KSpace.Concat(prepared.Slice.Maps ?? []).Append(prepared.Restore(kspace[0]))
                .All(grid => grid.Values.All(value => value.IsFinite));
        },
        seed: "0N0XIzNsQ0O2",
        iter: 25,
        threads: 1);

    [SkippableFact]
    public void MapsAgreeWithBartsUpToPhase()
    {
        using var temp = new TempFolder();
        CoilScene scene = Head(72, 60, 6);
        ScanSlice slice = scene.Lines(2, 24);
        File.WriteAllText(temp["k.hdr"], "# Dimensions\n60 72 1 6\n");
        File.WriteAllBytes(
            temp["k.cfl"], MemoryMarshal.AsBytes(slice.KSpace.SelectMany(coil => coil.Values).ToArray().AsSpan()));
        Oracle.Run("bart", "ecalib", "-m1", temp["k"], temp["maps"]);
        Grid<Complex32>[] theirs =
            [.. MemoryMarshal.Cast<byte, Complex32>(File.ReadAllBytes(temp["maps.cfl"])).ToArray()
            .Chunk(72 * 60).Select(values => new Grid<Complex32>(72, 60, values))];

        Assert.All(
            scene.Truth.Values.Zip(Coils.Combine(theirs, Prepare(slice).Slice.Maps!).Values)
                .Where(pixel => pixel.First > 0.1),
            pixel => Assert.InRange(pixel.Second.Magnitude, 0.995, 1.001));
    }
}
