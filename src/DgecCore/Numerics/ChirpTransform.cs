using System.Numerics;

namespace DgecCore.Numerics;

/// <summary>Bluestein's FFT, for lengths with a large prime factor: the transform as a convolution of an easy length.</summary>
internal sealed unsafe class ChirpTransform : StripTransform
{
    [ThreadStatic]
    private static AlignedBuffer? storage;

    private readonly MixedRadixTransform forward, inverse;

    // As strips, the same in every line.
    private readonly Complex32[] chirp, spectrum;

    public ChirpTransform(int length, FftDirection direction)
    {
        int padded = (int)BitOperations.RoundUpToPowerOf2((uint)(2 * length));
        (forward, inverse) = (new(padded, FftDirection.Forward), new(padded, FftDirection.Inverse));
        chirp = new Grid<Complex32>(length, Lines, (at, _) => direction.Root((long)at * at, 2 * length)).Values;
        spectrum = new Complex32[padded * Lines];
        var kernel = new Grid<Complex32>(padded, Lines, (at, _) =>
            Math.Min(at, padded - at) is int distance && distance < length ? chirp[distance * Lines].Conjugate() * (1f / padded) : default);
        fixed (Complex32* from = kernel.Values, to = spectrum)
        {
            forward.Execute(from, to);
        }
    }

    public override void Execute(Complex32* input, Complex32* output)
    {
        int size = spectrum.Length;
        if (storage is null || storage.Length < 2 * size)
        {
            storage = new(2 * size);
        }

        Span<Complex32> first = storage.Span[..size], second = storage.Span[size..];
        Kernels.Multiply(chirp, new(input, chirp.Length), first);
        first[chirp.Length..].Clear();
        forward.Execute(storage.Start, storage.Start + size);
        Kernels.Multiply(spectrum, second, second);
        inverse.Execute(storage.Start + size, storage.Start);
        Kernels.Multiply(chirp, first, new(output, chirp.Length));
    }
}
