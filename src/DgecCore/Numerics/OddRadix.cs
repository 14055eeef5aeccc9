using System.Numerics;
using System.Runtime.CompilerServices;

namespace DgecCore.Numerics;

/// <summary>
/// Any odd radix p. Outputs k and p − k share their cosine terms, and differ in the sign of their sine terms. Two vectors of
/// lines go at once, so that each root is loaded once for two products.
/// </summary>
/// <param name="roots">From <see cref="Roots"/>.</param>
/// <param name="pairs">Room for 2p vectors.</param>
internal readonly unsafe struct OddRadix(int radix, Complex32* roots, Vector<float>* pairs) : IButterfly
{
    /// <summary>The floats between the two vectors. Where one holds all of a strip's lines, both are the same.</summary>
    public static nint Apart => Vector<float>.Count % (2 * StripTransform.Lines);

    public static nint Floats => 2 * Vector<float>.Count;

    /// <summary>(cos, sin) of k·j/p turns, for k and j from 1. Two values of k alternate, to be summed at once.</summary>
    public static Complex32[] Roots(int radix) => new Grid<Complex32>(((radix / 2) + 1) / 2, radix - 1, (couple, at) =>
        FftDirection.Inverse.Root(((2 * couple) + (at % 2) + 1) * ((at / 2) + 1), radix)).Values;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Run<TInput>(TInput x, float* y, nint stride, Vector<float> turn)
        where TInput : struct, IButterflyInput
    {
        nint count = radix;
        Vector<float> first = x.First, second = x.Beside(0), firstTotal = first, secondTotal = second;
        Vector<float>* end = pairs;
        for (nint j = 1; 2 * j < count; j++, end += 4)
        {
            Vector<float> low = x[j], high = x[count - j];
            (end[0], end[1]) = (low + high, low - high);
            firstTotal += low + high;
            (low, high) = (x.Beside(j), x.Beside(count - j));
            (end[2], end[3]) = (low + high, low - high);
            secondTotal += low + high;
        }

        firstTotal.Store(y);
        secondTotal.Store(y + Apart);
        Complex32* root = roots;
        for (float* rising = y + stride, falling = y + ((count - 1) * stride); rising < falling;)
        {
            Sums near = new(first, second), far = near;
            for (Vector<float>* pair = pairs; pair < end; pair += 4, root += 2)
            {
                near.Add(pair, root);
                far.Add(pair, root + 1);
            }

            // Where the two ends meet, the second couple is the first over again.
            far.Store(turn, rising + stride, falling - stride);
            near.Store(turn, rising, falling);
            rising += 2 * stride;
            falling -= 2 * stride;
        }
    }

    /// <summary>The terms of one couple of outputs, for both vectors.</summary>
    private struct Sums(Vector<float> first, Vector<float> second)
    {
        private Vector<float> firstCosines = first, firstSines, secondCosines = second, secondSines;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(Vector<float>* pair, Complex32* root)
        {
            Vector<float> cosine = new(root->Real), sine = new(root->Imaginary);
            firstCosines = Vector.MultiplyAddEstimate(pair[0], cosine, firstCosines);
            firstSines = Vector.MultiplyAddEstimate(pair[1], sine, firstSines);
            secondCosines = Vector.MultiplyAddEstimate(pair[2], cosine, secondCosines);
            secondSines = Vector.MultiplyAddEstimate(pair[3], sine, secondSines);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly void Store(Vector<float> turn, float* plus, float* minus)
        {
            Butterfly.StorePair(firstCosines, firstSines, turn, plus, minus);
            Butterfly.StorePair(secondCosines, secondSines, turn, plus + Apart, minus + Apart);
        }
    }
}
