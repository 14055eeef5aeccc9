using DgecCore.Denoising;
using DgecCore.Numerics;

namespace DgecCore.Training;

/// <summary>What a denoiser is given, and what it should return.</summary>
internal sealed record Example(DenoiserInput Input, Grid<Complex32> Truth)
{
    public const int PatchSize = 64;

    /// <summary>A flipped, turned patch that keeps to the Haar grid, more often from tissue than from background.</summary>
    public Example Patch(Random random)
    {
        int top = 0, left = 0;
        Grid<Complex32> truth = Truth;
        for (int attempt = 0; attempt < 3; attempt++)
        {
            top = Haar.Block * random.Next(((Truth.Rows - PatchSize) / Haar.Block) + 1);
            left = Haar.Block * random.Next(((Truth.Columns - PatchSize) / Haar.Block) + 1);
            truth = Truth.Window(top, left, PatchSize, PatchSize);
            if (Kernels.Dot(truth.Values, truth.Values) > 0.01 * truth.Values.Length)
            {
                break;
            }
        }

        var view = new Symmetry(random.Next(Symmetry.Count));
        return new(view.Apply(Input with { Image = Input.Image.Window(top, left, PatchSize, PatchSize) }), view.Apply(truth));
    }
}
