using DgecCore.Calibration;
using DgecCore.Denoising;
using DgecCore.Mri;
using DgecCore.Numerics;
using DgecCore.Operators;
using DgecCore.Reconstruction;
using DgecCore.Simulation;
using DgecTests.Support;

namespace DgecTests.Reconstruction;

public sealed class DgecSolverTests
{
    [Theory]
    [InlineData("Points", true)]
    [InlineData("PoissonDisc", false)]
    [InlineData("Lines", false)]
    [InlineData("Equispaced", true)]
    public void GainsMuchWithSeveralCoilsWhetherOrNotTheNoiseIsKnown(string pattern, bool noiseIsKnown)
    {
        Scene scene = Scene.OfPhantom(70, 66, pattern: Enum.Parse<SamplingPattern>(pattern));
        SliceResult result =
            new Dgec(Scene.ShippedModel).Reconstruct(noiseIsKnown ? scene.Slice : scene.Slice with { NoiseVariance = null });
        Assert.InRange(scene.Psnr(result.Image) - scene.Psnr(new ZeroFilled().Reconstruct(scene.Slice).Image), 8, 60);
        Assert.InRange(Math.Sqrt(result.NoiseVariance!.Value / scene.Slice.NoiseVariance!.Value), 0.7, 1.5);
    }

    [Fact]
    public void StopsByItselfOnAnEasyScan()
    {
        Scene scene = Scene.Of(Phantom.Head(64, 64), coils: 8, new(SamplingPattern.Points, 1.5), realValued: false, snr: 30);
        SliceResult result = new Dgec(Scene.ShippedModel, new() { MaxIterations = 100 }).Reconstruct(scene.Slice);
        Assert.Equal(StopReason.Converged, result.StopReason);
        Assert.InRange(result.Iterations, 2, 12);
    }

    [Theory]
    [InlineData(4)]
    [InlineData(6)]
    public void SoftThresholdingStaysStableOnOneCoil(double acceleration)
    {
        Scene scene = Scene.Of(Phantom.Head(128, 128), coils: 1, new(SamplingPattern.Points, acceleration), realValued: false, snr: 35);
        SliceResult result = new Dgec(new SureThresholding()).Reconstruct(scene.Slice);
        Assert.NotEqual(StopReason.Diverged, result.StopReason);
        Assert.InRange(scene.Psnr(result.Image) - scene.Psnr(new ZeroFilled().Reconstruct(scene.Slice).Image), 0.3, 20);
    }

    [Fact]
    public void TheSeedDecidesTheImageAndTheThreadCountDoesNot()
    {
        ScanSlice slice = Scene.OfPhantom().Slice;
        Complex32[] Image(int seed, int threads) =>
            new Dgec(Scene.ShippedModel).Reconstruct(slice, new() { Seed = seed, Threads = threads }).Image.Values;
        Complex32[] first = Image(1, 1);
        Assert.Equal(first, Image(1, 1));
        Assert.NotEqual(first, Image(2, 1));
        Arrays.AssertClose(first, Image(1, 3), 1e-3);
    }

    [Fact]
    public void MapsOfAnyScaleGiveTheSameImage()
    {
        ScanSlice slice = Scene.OfPhantom(32, 32).Slice;
        var solver = new Dgec(new SureThresholding());
        ScanSlice rescaled = slice with
        {
            Maps =
            [.. slice.Maps!.Select(map => new Grid<Complex32>(32, 32, (row, column) => map[row, column] * (1 << (row % 9))))]
        };
        Arrays.AssertClose(solver.Reconstruct(slice).Image.Values, solver.Reconstruct(rescaled).Image.Values, 1e-5);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void AProbeMeasuresTheSlopeOfALinearDenoiser(bool eachBand)
    {
        Problem problem = Problem.Of(PreparedSlice.Of(Scene.OfPhantom(32, 32).Slice))!;
        double[] slopes = Bands.Each(band => 0.9 - (0.06 * band));
        Complex32[] Shrunk(Complex32[] coefficients)
        {
            Complex32[] copy = [.. coefficients];
            problem.Haar.Scale(copy, slopes);
            return copy;
        }

        var input = new Message(problem.Haar, Bands.Each(band => 0.01 * (band + 1)));
        problem.Haar.Forward(problem.ZeroFilled, input.Mean);
        double[] alpha = new JacobianProbe(problem, new(1))
            .Measure(r => new(problem.Haar.Inverse(Shrunk(r))), input, Shrunk(input.Mean), eachBand).Alpha;
        Assert.Equal(slopes, alpha, (a, b) => Math.Abs(a - b) < 1e-4);
    }

    [Fact]
    public void OnOneCoilBandErrorsAreGaussianAndAsLargeAsPredictedOnThePhantom() => CheckBandErrors(Phantom.Head(256, 256));

    [SkippableFact]
    public void OnOneCoilBandErrorsAreGaussianAndAsLargeAsPredictedOnABrain() => CheckBandErrors(Scene.Brain());

    [SkippableFact]
    public void LocalVariancesReachAsGoodAnImageInFewerIterations()
    {
        Scene scene = Scene.Of(Scene.Brain(), coils: 4, new(SamplingPattern.Points, 4), realValued: true, snr: 40);
        double Psnr(bool local, int iterations) => scene.Psnr(
            new Dgec(Scene.ShippedModel, new() { LocalVariance = local, Hasten = false, MaxIterations = iterations, StopTolerance = 0 })
                .Reconstruct(scene.Slice).Image);
        double soon = Psnr(local: true, 9);
        Assert.InRange(soon - Psnr(local: false, 9), 0.1, 5);
        Assert.InRange(soon - Psnr(local: false, 25), -0.3, 2);
    }

    [SkippableFact]
    public void MomentumAndClosingGainEarlyAndCostNothingLate()
    {
        Scene scene = Scene.Of(Scene.Brain(), coils: 4, new(SamplingPattern.Points, 4), realValued: true, snr: 40);
        double Psnr(bool hasten, int iterations) => scene.Psnr(
            new Dgec(Scene.ShippedModel, new() { Hasten = hasten, MaxIterations = iterations, StopTolerance = 0 })
                .Reconstruct(scene.Slice).Image);
        Assert.InRange(Psnr(hasten: true, 3) - Psnr(hasten: false, 3), 0.5, 5);
        Assert.InRange(Psnr(hasten: true, 8) - Psnr(hasten: false, 8), 0, 5);
    }

    [Fact]
    public void OneCoilTakesNoMomentum()
    {
        ScanSlice slice = Scene.OfPhantom(coils: 1).Slice;
        Complex32[] Image(bool hasten) => new Dgec(Scene.ShippedModel, new() { Hasten = hasten }).Reconstruct(slice).Image.Values;
        Assert.Equal(Image(hasten: false), Image(hasten: true));
    }

    [Fact]
    public void WarnsWhenTheResultDoesNotFitTheMeasurements()
    {
        ScanSlice slice = Scene.OfPhantom(coils: 8).Slice;
        IReadOnlyList<string> Warnings(ScanSlice changed) => new Dgec(Scene.ShippedModel).Reconstruct(changed).Warnings;
        Assert.Empty(Warnings(slice));
        ScanSlice mixedUp = slice with { Maps = [.. slice.Maps!.Reverse()] };
        Assert.Contains(Warnings(mixedUp), warning => warning.Contains("does not fit", StringComparison.Ordinal));
        Assert.Contains(Warnings(mixedUp with { NoiseVariance = null }), warning =>
            warning.Contains("does not fit", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData(20, 35, "acceleration")]
    [InlineData(3, 0, "noise")]
    public void WarnsOfScansUnlikeThoseTrainedOn(double acceleration, double snr, string cause)
    {
        Scene scene = Scene.Of(Phantom.Head(64, 64), coils: 4, new(SamplingPattern.Points, acceleration), realValued: false, snr);
        Assert.Contains(
            new Dgec(Scene.ShippedModel).Reconstruct(scene.Slice).Warnings,
            warning => warning.Contains("trained for", StringComparison.Ordinal)
                && warning.Contains(cause, StringComparison.Ordinal));
    }

    // The nine finest bands hold enough coefficients for the statistics of one image to mean something.
    private static void CheckBandErrors(Grid<Complex32> image)
    {
        const int SettlingIterations = 6;
        Scene scene = Scene.Of(image, coils: 1, new(SamplingPattern.Points, 4), realValued: true, snr: 40);
        var haar = new Haar(image.Rows, image.Columns);
        var finestPredictions = new List<double>();
        void Check(IterationStatus status)
        {
            Complex32[] errors =
                haar.Forward([.. status.DenoiserInput!().Values.Zip(image.Values, (input, truth) => input - truth)]);
            finestPredictions.Add(status.PredictedBandSd![^1]);
            for (int band = 4; status.Iteration > 0 && band < Haar.Bands; band++)
            {
                double[] squares = [.. errors[haar.RangeOf(band)].Select(error => error.Power)];
                double allowed = status.Iteration < SettlingIterations ? 2 : 1.5;
                Assert.InRange(Math.Sqrt(squares.Average()) / status.PredictedBandSd[band], 1 / allowed, allowed);

                // A Gaussian's kurtosis is 3; that of an image's own details is above 10.
                Assert.InRange(squares.Average(square => square * square) / Math.Pow(squares.Average(), 2), 2.5, 5);
            }
        }

        new Dgec(Scene.ShippedModel).Reconstruct(scene.Slice, new() { OnIteration = Check });
        Assert.InRange(finestPredictions[^1], 0, 0.8 * finestPredictions[0]);
    }
}
