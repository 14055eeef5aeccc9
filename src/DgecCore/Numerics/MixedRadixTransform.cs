using System.Numerics;
using System.Runtime.CompilerServices;

namespace DgecCore.Numerics;

/// <summary>Cooley and Tukey's FFT, by decimation in time.</summary>
internal sealed unsafe class MixedRadixTransform : StripTransform
{
    /// <summary>A prime factor costs in proportion to its size. Past this, <see cref="ChirpTransform"/> is quicker.</summary>
    public const int MostRadix = 97;

    // The floats that one position takes in a strip.
    private const int Width = 2 * Lines;

    private readonly int length;
    private readonly FftDirection direction;
    private readonly Stage[] stages;

    // Where each butterfly of the first stage finds its first input: the digits of its number, reversed.
    private readonly int[] starts = [0];

    public MixedRadixTransform(int length, FftDirection direction)
    {
        (this.length, this.direction) = (length, direction);
        int[] radices = Radices(length);
        stages = new Stage[radices.Length];
        for (int index = 0, part = 1; index < radices.Length; part *= radices[index++])
        {
            (int radix, int whole) = (radices[index], part * radices[index]);
            var twiddles = new Grid<Complex32>(part, radix, (position, input) => direction.Root(position * input, whole));
            stages[index] = new(radix, part, twiddles.Values, radix is 2 or 3 or 4 or 5 or 8 ? [] : OddRadix.Roots(radix));
            if (index > 0)
            {
                int[] earlier = starts;
                starts = new int[earlier.Length * radix];
                for (int at = 0; at < starts.Length; at++)
                {
                    starts[at] = earlier[at % earlier.Length] + (at / earlier.Length * (length / whole));
                }
            }
        }
    }

    /// <summary>The factors of a length, stage by stage: odd primes from the largest down, then 8, 4 and 2.</summary>
    public static int[] Radices(int length)
    {
        List<int> radices = [];
        int twos = BitOperations.TrailingZeroCount(length);
        for (int factor = 3, rest = length >> twos; rest > 1; factor += 2)
        {
            for (; rest % factor == 0; rest /= factor)
            {
                radices.Insert(0, factor);
            }
        }

        // 4·4 is quicker than 8·2.
        for (int step; twos > 0; twos -= step)
        {
            step = twos == 4 ? 2 : Math.Min(twos, 3);
            radices.Add(1 << step);
        }

        return [.. radices];
    }

    [MethodImpl(Kernels.Hot)]
    [SkipLocalsInit]
    public override void Execute(Complex32* input, Complex32* output)
    {
        if (length == 1)
        {
            new Span<Complex32>(input, Lines).CopyTo(new(output, Lines));
        }

        Vector<float>* pairs = stackalloc Vector<float>[2 * MostRadix];
        foreach (Stage stage in stages)
        {
            fixed (Complex32* roots = stage.Roots)
            {
                switch (stage.Radix)
                {
                    case 2: Run(default(Radix2), stage, input, output); break;
                    case 3: Run(default(Radix3), stage, input, output); break;
                    case 4: Run(default(Radix4), stage, input, output); break;
                    case 5: Run(default(Radix5), stage, input, output); break;
                    case 8: Run(default(Radix8), stage, input, output); break;
                    default: Run(new OddRadix(stage.Radix, roots, pairs), stage, input, output); break;
                }
            }
        }
    }

    // The first stage moves the strip to the output, and the others work in place.
    private void Run<T>(T butterfly, Stage stage, Complex32* input, Complex32* output)
        where T : struct, IButterfly
    {
        if (stage.Part == 1)
        {
            Gather(butterfly, stage.Radix, (float*)input, (float*)output);
        }
        else
        {
            Join(butterfly, stage, (float*)output);
        }
    }

    [MethodImpl(Kernels.Hot)]
    private void Gather<T>(T butterfly, int radix, float* source, float* target)
        where T : struct, IButterfly
    {
        Vector<float> turn = Kernels.Pair(-(int)direction, (int)direction);
        nint stride = starts.Length * Width;
        foreach (int start in starts)
        {
            for (nint lane = 0; lane < Width; lane += T.Floats)
            {
                butterfly.Run(new Plain(source + (start * Width) + lane, stride), target + lane, Width, turn);
            }

            target += radix * Width;
        }
    }

    [MethodImpl(Kernels.Hot)]
    private void Join<T>(T butterfly, Stage stage, float* values)
        where T : struct, IButterfly
    {
        Vector<float> turn = Kernels.Pair(-(int)direction, (int)direction);
        nint radix = stage.Radix, stride = stage.Part * Width;
        fixed (Complex32* twiddles = stage.Twiddles)
        {
            for (float* group = values, end = values + (length * Width); group < end; group += radix * stride)
            {
                Complex32* factors = twiddles;
                for (float* element = group; element < group + stride; element += Width, factors += radix)
                {
                    for (float* at = element; at < element + Width; at += T.Floats)
                    {
                        butterfly.Run(new Twiddled(at, stride, factors), at, stride, turn);
                    }
                }
            }
        }
    }

    /// <summary>Joins transforms of length <paramref name="Part"/>, <paramref name="Radix"/> at a time.</summary>
    private sealed record Stage(int Radix, int Part, Complex32[] Twiddles, Complex32[] Roots);

    private readonly struct Plain(float* values, nint stride) : IButterflyInput
    {
        public Vector<float> First => Vector.Load(values);

        public Vector<float> this[nint index] => Vector.Load(values + (index * stride));

        public Vector<float> Beside(nint index) => Vector.Load(values + (index * stride) + OddRadix.Apart);
    }

    private readonly struct Twiddled(float* values, nint stride, Complex32* factors) : IButterflyInput
    {
        public Vector<float> First => Vector.Load(values);

        public Vector<float> this[nint index]
        {
            [MethodImpl(MethodImplOptions.AggressiveInlining)]
            get => Kernels.Product(
                Vector.Load(values + (index * stride)), new(factors[index].Real), new(factors[index].Imaginary));
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Vector<float> Beside(nint index) => new Twiddled(values + OddRadix.Apart, stride, factors)[index];
    }
}
