using System.Runtime.CompilerServices;
using DgecCore.Numerics;
using static DgecCore.Numerics.StripTransform;

namespace DgecCore.Operators;

/// <summary>
/// Coil maps, an image for each of their sets, and a sum for each, all cut into the strips that <see cref="StripTransform"/> takes.
/// Threads may work on different strips at once.
/// </summary>
internal sealed class StripMaps
{
    private readonly int rows, columns;
    private readonly bool ofRows;

    // Indexed by set, and the maps then by coil. Spare lines of the last strip stay zero.
    private readonly AlignedBuffer[][] maps;
    private readonly AlignedBuffer[] images, sums;

    /// <param name="sets">The maps, by set and then by coil. A coil's image is the sum over the sets.</param>
    /// <param name="ofRows">Whether a strip's lines are rows, and not columns.</param>
    public StripMaps(IReadOnlyList<Grid<Complex32>[]> sets, bool ofRows)
    {
        (rows, columns, this.ofRows) = (sets[0][0].Rows, sets[0][0].Columns, ofRows);
        (Length, Strips) = ofRows ? (columns, Count(rows)) : (rows, Count(columns));
        AlignedBuffer Empty() => new(Strips * Length * Lines);
        (images, sums) = ([.. sets.Select(_ => Empty())], [.. sets.Select(_ => Empty())]);
        maps = [.. sets.Select(set => Array.ConvertAll(set, map =>
        {
            AlignedBuffer strips = Empty();
            for (int strip = 0; strip < Strips; strip++)
            {
                Copy(map.Values, columns, strips, strip, back: false);
            }

            return strips;
        }))];
    }

    /// <summary>Of a line.</summary>
    public int Length { get; }

    public int Strips { get; }

    public int Coils => maps[0].Length;

    /// <summary>Takes in one strip of images and sums that are laid out as <see cref="IEncoding.AddNormal"/> has them.</summary>
    public void Load(FilterJob job, int strip)
    {
        for (int set = 0; set < maps.Length; set++)
        {
            Copy(job.Images.AsSpan(set * job.Images.Length / maps.Length), job.Stride, images[set], strip, back: false);
            Copy(job.Sum.AsSpan(set * job.Sum.Length / maps.Length), job.Stride, sums[set], strip, back: false);
        }
    }

    /// <summary>Hands back one strip of the sums.</summary>
    public void Store(FilterJob job, int strip)
    {
        for (int set = 0; set < maps.Length; set++)
        {
            Copy(job.Sum.AsSpan(set * job.Sum.Length / maps.Length), job.Stride, sums[set], strip, back: true);
        }
    }

    /// <summary>Puts what a coil sees into the first buffer.</summary>
    public void See(int coil, int strip, FftScratch scratch)
    {
        Span<Complex32> seen = scratch.FirstSpan[..(Length * Lines)];
        Kernels.Multiply(Of(maps[0][coil], strip), Of(images[0], strip), seen);
        for (int set = 1; set < maps.Length; set++)
        {
            Kernels.Multiply(Of(maps[set][coil], strip), Of(images[set], strip), scratch.SecondSpan);
            Kernels.Combine(1, seen, 1, scratch.SecondSpan, seen);
        }
    }

    /// <summary>sum += conj(map) · seen</summary>
    public void Add(int coil, int strip, ReadOnlySpan<Complex32> seen)
    {
        for (int set = 0; set < maps.Length; set++)
        {
            Kernels.AddConjugateProduct(Of(maps[set][coil], strip), seen, Of(sums[set], strip));
        }
    }

    // A copy of a constant length is inlined, and takes a fraction of a call's time.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void CopyPosition(Span<Complex32> from, Span<Complex32> to)
    {
        if (from.Length == Lines)
        {
            from[..Lines].CopyTo(to);
        }
        else
        {
            from.CopyTo(to);
        }
    }

    private Span<Complex32> Of(AlignedBuffer strips, int strip) => strips.Span.Slice(strip * Length * Lines, Length * Lines);

    [MethodImpl(Kernels.Hot)]
    private void Copy(Span<Complex32> image, int stride, AlignedBuffer strips, int strip, bool back)
    {
        Span<Complex32> packed = Of(strips, strip);
        int first = strip * Lines, lines = Math.Min(Lines, (ofRows ? rows : columns) - first);
        if (!ofRows)
        {
            for (int row = 0; row < rows; row++)
            {
                Span<Complex32> outer = image.Slice((row * stride) + first, lines), inner = packed.Slice(row * Lines, lines);
                CopyPosition(back ? inner : outer, back ? outer : inner);
            }
        }
        else if (back)
        {
            Kernels.Transpose(packed, Lines, image[(first * stride)..], stride, columns, lines);
        }
        else
        {
            Kernels.Transpose(image[(first * stride)..], stride, packed, Lines, lines, columns);
        }
    }
}

/// <summary>The arguments of <see cref="IEncoding.AddNormal"/>.</summary>
internal readonly record struct FilterJob(Complex32[] Images, Complex32[] Sum, int Stride);
