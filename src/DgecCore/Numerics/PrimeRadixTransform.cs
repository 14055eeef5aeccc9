using System.Numerics;
using System.Runtime.CompilerServices;

namespace DgecCore.Numerics;

/// <summary>
/// Rows of length p·m with an awkward prime p, such as 368 = 23·16, where FFTW is several times slower than usual.
/// FFTW does the p interleaved transforms of length m, and a vectorised last Cooley-Tukey step joins them.
/// </summary>
internal sealed unsafe class PrimeRadixTransform : RowTransform
{
    // FFTW has quick code of its own for primes up to 13.
    private const int LeastPrime = 17, MostPrime = 97;

    private readonly RowTransform parts;
    private readonly int prime, partLength;

    // Each twiddle factor w as (Re w, Re w) and (−Im w, Im w), and the (cos, sin) of the prime's own transform.
    private readonly Complex32[] twiddleReal, twiddleImaginary, roots;

    /// <param name="parts">Leaves the transform of elements j, j + p, j + 2p … in the j-th run of m elements.</param>
    public PrimeRadixTransform(int length, FftDirection direction, RowTransform parts)
    {
        (this.parts, prime) = (parts, LargestPrimeFactor(length));
        partLength = length / prime;
        Grid<Complex32> twiddles = Twiddles(length, prime, direction);
        twiddleReal = twiddles.Map(w => new Complex32(w.Real, w.Real)).Values;
        twiddleImaginary = twiddles.Map(w => new Complex32(-w.Imaginary, w.Imaginary)).Values;
        roots = new Grid<Complex32>(prime / 2, prime / 2, (k, j) => Root((k + 1) * (j + 1), prime, direction)).Values;
    }

    private static int Lanes => Vector<float>.Count / 2;

    public static bool Suits(int length) =>
        LargestPrimeFactor(length) is >= LeastPrime and <= MostPrime and int prime && length / prime >= Lanes;

    /// <summary>The factors between the two steps of a transform that is split into prime × rest.</summary>
    public static Grid<Complex32> Twiddles(int length, int prime, FftDirection direction) =>
        new(prime, length / prime, (part, position) => Root(part * position, length, direction));

    public static int LargestPrimeFactor(int length)
    {
        int rest = length;
        for (int factor = 2; factor * factor <= rest; factor++)
        {
            while (rest % factor == 0 && rest > factor)
            {
                rest /= factor;
            }
        }

        return rest;
    }

    [MethodImpl(Kernels.Hot)]
    [SkipLocalsInit]
    public override void Execute(Complex32* input, Complex32* output)
    {
        parts.Execute(input, output);
        Vector<float>* pairs = stackalloc Vector<float>[prime];
        for (int row = 0; row < FftBackend.BlockRows; row++)
        {
            for (int next = 0; next < partLength; next += Lanes)
            {
                // The last vector may overlap the one before it, whose finished lanes must stay.
                int first = Math.Min(next, partLength - Lanes);
                Vector<float> finished = Vector.AsVectorSingle(Vector.LessThan(Vector<int>.Indices, new(2 * (next - first))));
                Join((float*)(output + (row * prime * partLength) + first), first, finished, pairs);
            }
        }
    }

    private static Complex32 Root(int power, int order, FftDirection direction) =>
        (Complex32)Complex.FromPolarCoordinates(1, (int)direction * Math.Tau * power / order);

    // Outputs k and p − k share their cosine terms and differ in the sign of their sine terms.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Join(float* values, int first, Vector<float> finished, Vector<float>* pairs)
    {
        nint stride = 2 * partLength, half = prime / 2, end = prime * stride;
        Vector<float> zeroth = Vector.Load(values), total = zeroth, timesI = Kernels.Pair(-1, 1);
        fixed (Complex32* real = &twiddleReal[first], imaginary = &twiddleImaginary[first], allRoots = roots)
        {
            for (nint j = 0, at = stride; j < half; j++, at += stride)
            {
                Vector<float> low = Twiddled(values, real, imaginary, at), high = Twiddled(values, real, imaginary, end - at);
                (pairs[2 * j], pairs[(2 * j) + 1]) = (low + high, low - high);
                total += low + high;
            }

            Store(total, finished, values);
            Complex32* root = allRoots;
            for (nint k = 0, at = stride; k < half; k++, at += stride)
            {
                Vector<float> cosines = zeroth, sines = Vector<float>.Zero;
                for (Vector<float>* pair = pairs; pair < pairs + (2 * half); pair += 2, root++)
                {
                    cosines = Vector.MultiplyAddEstimate(pair[0], new(root->Real), cosines);
                    sines = Vector.MultiplyAddEstimate(pair[1], new(root->Imaginary), sines);
                }

                sines = Kernels.Swapped(sines) * timesI;
                Store(cosines + sines, finished, values + at);
                Store(cosines - sines, finished, values + end - at);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> Twiddled(float* values, Complex32* real, Complex32* imaginary, nint at)
    {
        Vector<float> value = Vector.Load(values + at);
        return Vector.MultiplyAddEstimate(
            value, Vector.Load((float*)real + at), Kernels.Swapped(value) * Vector.Load((float*)imaginary + at));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Store(Vector<float> value, Vector<float> keep, float* target) =>
        Vector.ConditionalSelect(keep, Vector.Load(target), value).Store(target);
}
