using System.Numerics;
using System.Runtime.CompilerServices;

namespace DgecCore.Numerics;

/// <summary>The inputs of a butterfly. Each vector holds the same position of several lines.</summary>
internal interface IButterflyInput
{
    Vector<float> First { get; }

    /// <summary>Those after the first, counted from 1.</summary>
    Vector<float> this[nint index] { get; }

    /// <summary>Any input of the next vector of lines, counted from 0.</summary>
    Vector<float> Beside(nint index);
}

/// <summary>A short Fourier transform, of which <see cref="MixedRadixTransform"/> builds long ones.</summary>
internal unsafe interface IButterfly
{
    /// <summary>Of each position, the floats that one call transforms.</summary>
    static virtual nint Floats => Vector<float>.Count;

    /// <summary>Reads every input before it writes, so it may work in place.</summary>
    /// <param name="stride">The floats from one output to the next.</param>
    /// <param name="turn">Multiplying a swapped value by it is a quarter turn in the transform's direction.</param>
    void Run<TInput>(TInput x, float* y, nint stride, Vector<float> turn)
        where TInput : struct, IButterflyInput;
}

internal static unsafe class Butterfly
{
    /// <summary>Stores even + odd and even − odd, after the odd part's quarter turn.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void StorePair(Vector<float> even, Vector<float> odd, Vector<float> turn, float* plus, float* minus)
    {
        Vector<float> turned = Kernels.Swapped(odd) * turn;
        (even + turned).Store(plus);
        (even - turned).Store(minus);
    }
}

internal readonly unsafe struct Radix2 : IButterfly
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Run<TInput>(TInput x, float* y, nint stride, Vector<float> turn)
        where TInput : struct, IButterflyInput
    {
        Vector<float> a = x.First, b = x[1];
        (a + b).Store(y);
        (a - b).Store(y + stride);
    }
}

internal readonly unsafe struct Radix3 : IButterfly
{
    private const float Sine = 0.8660254f;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Run<TInput>(TInput x, float* y, nint stride, Vector<float> turn)
        where TInput : struct, IButterflyInput
    {
        Vector<float> a = x.First, b = x[1], c = x[2], sum = b + c;
        (a + sum).Store(y);
        Butterfly.StorePair(Vector.MultiplyAddEstimate(sum, new(-0.5f), a), b - c, turn * Sine, y + stride, y + (2 * stride));
    }
}

internal readonly unsafe struct Radix4 : IButterfly
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Join(
        Vector<float> a, Vector<float> b, Vector<float> c, Vector<float> d, float* y, nint stride, Vector<float> turn)
    {
        Vector<float> even = a + c, odd = b + d;
        (even + odd).Store(y);
        (even - odd).Store(y + (2 * stride));
        Butterfly.StorePair(a - c, b - d, turn, y + stride, y + (3 * stride));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Run<TInput>(TInput x, float* y, nint stride, Vector<float> turn)
        where TInput : struct, IButterflyInput => Join(x.First, x[1], x[2], x[3], y, stride, turn);
}

internal readonly unsafe struct Radix5 : IButterfly
{
    // Of one fifth and two fifths of a turn.
    private const float Cosine1 = 0.309017f, Cosine2 = -0.809017f, Sine1 = 0.95105652f, Sine2 = 0.58778525f;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Run<TInput>(TInput x, float* y, nint stride, Vector<float> turn)
        where TInput : struct, IButterflyInput
    {
        Vector<float> a = x.First, b = x[1], c = x[2], d = x[3], e = x[4];
        Vector<float> outerSum = b + e, innerSum = c + d, outer = b - e, inner = c - d;
        (a + outerSum + innerSum).Store(y);
        Butterfly.StorePair(
            Vector.MultiplyAddEstimate(outerSum, new(Cosine1), Vector.MultiplyAddEstimate(innerSum, new(Cosine2), a)),
            Vector.MultiplyAddEstimate(outer, new(Sine1), inner * Sine2), turn, y + stride, y + (4 * stride));
        Butterfly.StorePair(
            Vector.MultiplyAddEstimate(outerSum, new(Cosine2), Vector.MultiplyAddEstimate(innerSum, new(Cosine1), a)),
            Vector.MultiplyAddEstimate(outer, new(Sine2), inner * -Sine1), turn, y + (2 * stride), y + (3 * stride));
    }
}

internal readonly unsafe struct Radix8 : IButterfly
{
    private const float RootOfHalf = 0.70710678f;

    // Sums of opposite inputs give the even outputs. Their differences, turned by 0 to 3 eighths, give the odd ones.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Run<TInput>(TInput x, float* y, nint stride, Vector<float> turn)
        where TInput : struct, IButterflyInput
    {
        Vector<float> low = x.First, high = x[4], sum0 = low + high, a = low - high;
        (low, high) = (x[1], x[5]);
        Vector<float> sum1 = low + high, b = low - high;
        (low, high) = (x[2], x[6]);
        Vector<float> sum2 = low + high, c = low - high;
        (low, high) = (x[3], x[7]);
        Vector<float> d = low - high;
        Radix4.Join(sum0, sum1, sum2, low + high, y, 2 * stride, turn);
        Radix4.Join(
            a,
            Vector.MultiplyAddEstimate(Kernels.Swapped(b), turn, b) * RootOfHalf,
            Kernels.Swapped(c) * turn,
            Vector.MultiplyAddEstimate(Kernels.Swapped(d), turn, -d) * RootOfHalf,
            y + stride,
            2 * stride,
            turn);
    }
}
