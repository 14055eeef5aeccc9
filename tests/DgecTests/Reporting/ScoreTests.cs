using System.Runtime.InteropServices;
using System.Text.Json;
using DgecCore.Numerics;
using DgecCore.Reporting;
using DgecTests.Support;

namespace DgecTests.Reporting;

public class ScoreTests
{
    private const int Slices = 3;

    // Each slice's scores, then the volume's by the steps of fastMRI's evaluation.
    private const string Scikit = """
        import json, numpy as np
        from skimage.metrics import peak_signal_noise_ratio as psnr, structural_similarity as ssim
        answers = []
        for case in sys.argv[1:]:
            path, rows, columns = case.split(",")
            x, ref = np.fromfile(path, np.float32).reshape(2, -1, int(rows), int(columns)).astype(float)
            nmse = lambda r, v: ((r - v) ** 2).sum() / (r ** 2).sum()
            slices = [[psnr(r, v, data_range=r.max()), ssim(r, v, data_range=r.max()), nmse(r, v)]
                      for r, v in zip(ref, x)]
            top = max(0, (x.shape[1] - x.shape[2]) // 2)
            x, ref = x[:, top:top + x.shape[2]], ref[:, top:top + x.shape[2]]
            volume_ssim = np.mean([ssim(r, v, data_range=ref.max()) for r, v in zip(ref, x)])
            answers.append(slices + [[psnr(ref, x, data_range=ref.max()), volume_ssim, nmse(ref, x)]])
        print(json.dumps(answers))
        """;

    [SkippableFact]
    public void SliceAndVolumeScoresMatchScikitImage()
    {
        (int Rows, int Columns, float Scale)[] cases =
            [(7, 7, 1), (64, 64, 1e-12f), (45, 32, 1e12f), (50, 31, 300), (20, 41, 1e-4f)];
        using var temp = new TempFolder();
        var random = new Random(1);
        List<ImageScores?[]> ours = [];
        foreach ((int rows, int columns, float scale) in cases)
        {
            // The brightest pixels lie in the top rows, which the volume's square leaves out.
            Grid<float>[] references = [.. Enumerable.Range(1, Slices).Select(slice => new Grid<float>(
                rows, columns, (row, column) => scale * slice * (column < 3 ? 0 : rows - row + random.NextSingle())))];
            Grid<float>[] images =
                [.. references.Select(reference => reference.Map(value => value + (scale * 4 * random.NextSingle())))];
            float[] both = [.. images.Concat(references).SelectMany(grid => grid.Values)];
            File.WriteAllBytes(temp[$"{rows}"], MemoryMarshal.AsBytes(both.AsSpan()));
            var scorer = new VolumeScorer(references);
            ImageScores? volume = VolumeScorer.Total([.. images.Zip(references, scorer.Measure)]);
            ours.Add([.. images.Zip(references, ImageScores.Of), volume]);
        }

        JsonElement theirs =
            Oracle.Python(Scikit, [.. cases.Select(each => $"{temp[$"{each.Rows}"]},{each.Rows},{each.Columns}")]).Json;

        for (int i = 0; i < cases.Length; i++)
        {
            for (int slice = 0; slice <= Slices; slice++)
            {
                Assert.Equal(theirs[i][slice][0].GetDouble(), ours[i][slice]!.Psnr, 1e-8);
                Assert.Equal(theirs[i][slice][1].GetDouble(), ours[i][slice]!.Ssim!.Value, 1e-8);
                Assert.Equal(theirs[i][slice][2].GetDouble(), ours[i][slice]!.Nmse, 1e-10);
            }
        }
    }

    [Fact]
    public void DegenerateImagesGiveFiniteScoresOrNone()
    {
        var ramp = new Grid<float>(8, 8, (row, column) => row + column);
        ImageScores same = ImageScores.Of(ramp, ramp)!;
        Assert.Equal((ImageScores.PerfectPsnr, 0), (same.Psnr, same.Nmse));
        Assert.Equal(1, same.Ssim!.Value, 1e-12);
        Assert.Null(ImageScores.Of(ramp, new(8, 8)));
        Assert.Null(ImageScores.Of(ramp.Window(0, 0, 6, 8), ramp.Window(1, 0, 6, 8))!.Ssim);
        Assert.Null(ImageScores.PredictedPsnr(new(8, 8), ramp));
    }

    [Fact]
    public void PredictedPsnrUsesTheImagesOwnPeakAndTheMeanSquaredError() =>
        Assert.Equal(20, ImageScores.PredictedPsnr(new(1, 2, [50, 10]), new(1, 2, [1, 7]))!.Value, 1e-9);

    [Theory]
    [InlineData(1.5f, false)]
    [InlineData(256, true)]
    [InlineData(0.01f, true)]
    public void AReferenceInOtherUnitsIsPointedOut(float factor, bool warns)
    {
        var image = new Grid<float>(8, 8, (row, column) => row + column);
        Assert.Equal(warns, ReferenceCheck.Warnings(image, image.Map(value => value * factor)).Any());
    }
}
