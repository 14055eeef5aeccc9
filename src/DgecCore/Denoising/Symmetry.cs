using DgecCore.Numerics;

namespace DgecCore.Denoising;

/// <summary>
/// A flip, turn or conjugation of an image. Each keeps the Haar grid, so noise that is white in each band stays so.
/// </summary>
/// <param name="Index">From 0, which changes nothing, to <see cref="Count"/> − 1.</param>
internal readonly record struct Symmetry(int Index)
{
    public const int Count = 16;

    private bool Transposes => (Index & 8) != 0;

    public DenoiserInput Apply(DenoiserInput input) => !Transposes
        ? input with { Image = Apply(input.Image) }
        : input with
        {
            Image = Apply(input.Image),
            Sigma = [.. input.Sigma.Select((_, band) => input.Sigma[TransposedBand(band)])],
            Origin = input.Origin with { WholeRows = input.Origin.WholeColumns, WholeColumns = input.Origin.WholeRows },
        };

    public Grid<Complex32> Apply(Grid<Complex32> image) => Turn(Conjugate(Flip(image)));

    public DenoiserOutput Undo(DenoiserOutput output)
    {
        Grid<Complex32> image = Conjugate(Flip(Turn(output.Image)));
        if (output.Variance is null)
        {
            return new(image);
        }

        var haar = new Haar(image.Rows, image.Columns);
        float[] variance = new float[haar.Length];
        for (int band = 0; band < Haar.Bands; band++)
        {
            int level = Haar.LevelOf(band);
            float[] values = output.Variance[haar.RangeOf(Transposes ? TransposedBand(band) : band)];
            var seen = new Grid<float>(output.Image.Rows >> level, output.Image.Columns >> level, values);
            Flip(Transposes ? seen.Transposed() : seen).Values.CopyTo(variance.AsSpan(haar.RangeOf(band)));
        }

        return new(image) { Variance = variance };
    }

    private static int TransposedBand(int band) => (band % 3) switch { 1 => band + 1, 2 => band - 1, _ => band };

    private Grid<T> Flip<T>(Grid<T> grid)
        where T : unmanaged
    {
        var flipped = new Grid<T>(grid.Rows, grid.Columns);
        for (int row = 0; row < grid.Rows; row++)
        {
            grid.Row((Index & 1) != 0 ? grid.Rows - 1 - row : row).CopyTo(flipped.Row(row));
            if ((Index & 2) != 0)
            {
                flipped.Row(row).Reverse();
            }
        }

        return flipped;
    }

    // In place: it only ever receives a fresh copy.
    private Grid<Complex32> Conjugate(Grid<Complex32> image)
    {
        for (int i = 0; (Index & 4) != 0 && i < image.Values.Length; i++)
        {
            image.Values[i] = image.Values[i].Conjugate();
        }

        return image;
    }

    private Grid<Complex32> Turn(Grid<Complex32> image)
    {
        if (!Transposes)
        {
            return image;
        }

        var turned = new Grid<Complex32>(image.Columns, image.Rows);
        Kernels.Transpose(image.Values, image.Columns, turned.Values, image.Rows, image.Rows, image.Columns);
        return turned;
    }
}
