using DgecCore.Denoising;
using DgecCore.Numerics;
using DgecCore.Reconstruction;

namespace DgecCore.Training;

/// <param name="DenoisingGain">The mean drop in squared error on patches with Gaussian noise, in dB.</param>
/// <param name="Psnr">D-GEC's mean PSNR on small simulated scans in dB, counting errors of phase too.</param>
internal readonly record struct ValidationScores(double DenoisingGain, double Psnr)
{
    public override string ToString() => $"validation: denoising gain {DenoisingGain:0.00} dB, D-GEC PSNR {Psnr:0.00} dB";
}

/// <summary>Fixed examples from images that are not trained on, the same for every seed.</summary>
internal sealed class ValidationSet
{
    private const int Patches = 96, Scans = 8, ScanSize = 96;

    private readonly Example[] patches;
    private readonly SyntheticScan[] scans;

    /// <param name="options">Runs of under a hundred steps, which are only trials, get fewer examples.</param>
    public ValidationSet(ImageAugmenter images, TrainingOptions options)
    {
        Random random = RandomDraws.Stream(0, 0);
        int divisor = options.Steps < 100 ? Scans : 1;
        var examples = new GaussianExamples(images, options.NoiseRange, white: options.Network == NetworkKind.Dncnn);
        patches = [.. Enumerable.Range(0, Patches / divisor).Select(index => examples.Draw(realValued: index % 3 == 0, random))];
        var synthesizer = new ScanSynthesizer();
        scans = [.. Enumerable.Range(0, Scans / divisor).Select(_ =>
            synthesizer.Simulate(
                images.Draw(ScanSize, ScanSize, realValued: false, random), realValued: false, ScanRecipe.Draw(random), random))];
    }

    public double DenoisingGain(IDenoiser denoiser) => patches.Average(patch =>
        Decibels(MeanSquaredError(patch.Input.Image, patch.Truth) / MeanSquaredError(
            denoiser.Denoise(patch.Input).Image, patch.Truth)));

    public ValidationScores Score(IDenoiser denoiser, CancellationToken cancellation) => new(
        DenoisingGain(denoiser),
        scans.Average(scan =>
        {
            Grid<Complex32> truth = scan.TruthFor(scan.Slice.Maps!);
            Grid<Complex32> image = new Dgec(denoiser).Reconstruct(scan.Slice, new() { Cancellation = cancellation }).Image;
            return Decibels((1e-12 + truth.Values.Max(value => value.Power)) / MeanSquaredError(image, truth));
        }));

    private static double Decibels(double ratio) => 10 * Math.Log10(ratio);

    private static double MeanSquaredError(Grid<Complex32> image, Grid<Complex32> truth) =>
        1e-12 + image.Values.Zip(truth.Values, (a, b) => (a - b).Power).Average();
}
