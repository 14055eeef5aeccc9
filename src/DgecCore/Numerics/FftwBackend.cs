using System.Runtime.InteropServices;

namespace DgecCore.Numerics;

/// <summary>FFTW 3 in single precision. It is GPL, so it is loaded from the system and never bundled.</summary>
internal sealed unsafe partial class FftwBackend : FftBackend
{
    private const string Library = "libfftw3f.so.3";
    private const uint DestroyInput = 1, Estimate = 64;

    // Only executing a plan is thread-safe in FFTW.
    private static readonly Lock Planner = new();

    // Binding later would have to wait for libtorch, which holds the loader's lock for half a second.
    private FftwBackend() => Marshal.PrelinkAll(typeof(FftwBackend));

    public override string Name => "FFTW";

    /// <summary>Null where FFTW is missing, or where DGEC_FFT=libtorch asks for the other back end.</summary>
    public static FftwBackend? TryLoad() =>
        Environment.GetEnvironmentVariable("DGEC_FFT") != "libtorch" && NativeLibrary.TryLoad(Library, out _)
            ? new FftwBackend()
            : null;

    protected override RowTransform CreatePlan(int length, FftDirection direction)
    {
        int prime = PrimeRadixTransform.LargestPrimeFactor(length), rest = length / prime;
        Plan1D Plan(Dimension transform, Dimension repeats) => PlanRows(length, transform, repeats, direction);
        if (prime is 11 or 13 && rest >= 4)
        {
            return new TwoPassPlan(
                Plan(new(prime, rest, rest), new(rest, 1, 1)),
                PrimeRadixTransform.Twiddles(length, prime, direction).Values,
                Plan(new(rest, 1, prime), new(prime, rest, 1)));
        }

        return PrimeRadixTransform.Suits(length)
            ? new PrimeRadixTransform(length, direction, Plan(new(rest, prime, 1), new(prime, 1, rest)))
            : Plan(new(length, 1, 1), new(1, 0, 0));
    }

    // Plans are estimated, not measured. On short contiguous rows measuring gains less than it costs, and its choice
    // varies from run to run, and with it the last bits of the image.
    private static Plan1D PlanRows(int length, Dimension transform, Dimension repeats, FftDirection direction)
    {
        var scratch = new FftScratch(length);
        Dimension* loops = stackalloc Dimension[] { new(BlockRows, length, length), repeats };
        lock (Planner)
        {
            return new(PlanGuru(1, &transform, 2, loops, scratch.First, scratch.Second, (int)direction, Estimate | DestroyInput));
        }
    }

    [LibraryImport(Library, EntryPoint = "fftwf_plan_guru_dft")]
    private static partial nint PlanGuru(
        int rank, Dimension* dimensions, int loopRank, Dimension* loops, Complex32* input, Complex32* output, int sign,
        uint flags);

    [LibraryImport(Library, EntryPoint = "fftwf_execute_dft")]
    private static partial void ExecutePlan(nint plan, Complex32* input, Complex32* output);

    /// <summary>FFTW's fftw_iodim.</summary>
    [StructLayout(LayoutKind.Sequential)]
    private readonly record struct Dimension(int Length, int InputStride, int OutputStride);

    private sealed class Plan1D(nint plan) : RowTransform
    {
        public override void Execute(Complex32* input, Complex32* output) => ExecutePlan(plan, input, output);
    }

    // FFTW vectorises transforms of length 11 and 13 only without twiddle factors, so those are applied in between.
    private sealed class TwoPassPlan(Plan1D first, Complex32[] twiddles, Plan1D second) : RowTransform
    {
        public override void Execute(Complex32* input, Complex32* output)
        {
            first.Execute(input, output);
            for (int start = 0; start < BlockRows * twiddles.Length; start += twiddles.Length)
            {
                Kernels.Multiply(twiddles, new(output + start, twiddles.Length), new(input + start, twiddles.Length));
            }

            second.Execute(input, output);
        }
    }
}
