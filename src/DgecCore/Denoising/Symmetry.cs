using System.Runtime.CompilerServices;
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

    public Grid<Complex32> Apply(Grid<Complex32> image) => Copy(image, swapsFlips: Transposes);

    public DenoiserOutput Undo(DenoiserOutput output)
    {
        Grid<Complex32> image = Copy(output.Image, swapsFlips: false);
        if (output.Variance is null)
        {
            return new(image);
        }

        var haar = new Haar(image.Rows, image.Columns);
        float[] variance = GC.AllocateUninitializedArray<float>(haar.Length);
        for (int band = 0; band < Haar.Bands; band++)
        {
            int columns = image.Columns >> Haar.LevelOf(band);
            Span<float> target = variance.AsSpan(haar.RangeOf(band));
            CopyBand(output.Variance.AsSpan(haar.RangeOf(Transposes ? TransposedBand(band) : band)), target, columns);
            Flip(target, columns, swapsFlips: false);
        }

        return new(image) { Variance = variance };
    }

    private static int TransposedBand(int band) => (band % 3) switch { 1 => band + 1, 2 => band - 1, _ => band };

    // The flips are those of the image as the solver has it, so they change axes where the copy is the turned one.
    [MethodImpl(Kernels.Hot)]
    private Grid<Complex32> Copy(Grid<Complex32> image, bool swapsFlips)
    {
        (int rows, int columns) = Transposes ? (image.Columns, image.Rows) : (image.Rows, image.Columns);
        Complex32[] values = GC.AllocateUninitializedArray<Complex32>(image.Values.Length);
        if (Transposes)
        {
            Kernels.Transpose(image.Values, image.Columns, values, columns, image.Rows, image.Columns);
        }
        else
        {
            image.Values.CopyTo(values, 0);
        }

        Flip<Complex32>(values, columns, swapsFlips);
        for (int i = 0; (Index & 4) != 0 && i < values.Length; i++)
        {
            values[i] = values[i].Conjugate();
        }

        return new(rows, columns, values);
    }

    [MethodImpl(Kernels.Hot)]
    private void CopyBand(ReadOnlySpan<float> source, Span<float> target, int columns)
    {
        (int rows, bool transposes) = (target.Length / columns, Transposes);
        for (int row = 0; row < rows; row++)
        {
            for (int column = 0; column < columns; column++)
            {
                target[(row * columns) + column] = source[transposes ? (column * rows) + row : (row * columns) + column];
            }
        }
    }

    // Reversing all the values flips both ways.
    private void Flip<T>(Span<T> values, int columns, bool swapsFlips)
    {
        (bool down, bool across) = ((Index & 1) != 0, (Index & 2) != 0);
        if (swapsFlips ? across : down)
        {
            values.Reverse();
        }

        for (int start = 0; down != across && start < values.Length; start += columns)
        {
            values.Slice(start, columns).Reverse();
        }
    }
}
