using System.Runtime.InteropServices;

namespace DgecCore.Numerics;

/// <summary>FFTW 3 in single precision. It is GPL, so it is loaded from the system and never bundled.</summary>
internal sealed unsafe partial class FftwBackend : FftBackend
{
    private const string Library = "libfftw3f.so.3";
    private const uint DestroyInput = 1, Estimate = 64;

    // Only executing a plan is thread-safe in FFTW.
    private static readonly Lock Planner = new();

    private FftwBackend()
    {
    }

    public override string Name => "FFTW";

    /// <summary>Null where FFTW is missing, or where DGEC_FFT=libtorch asks for the other back end.</summary>
    public static FftwBackend? TryLoad() =>
        Environment.GetEnvironmentVariable("DGEC_FFT") != "libtorch" && NativeLibrary.TryLoad(Library, out _)
            ? new FftwBackend()
            : null;

    protected override RowTransform CreatePlan(int length, FftDirection direction) => PrimeRadixTransform.PrimeFor(length) is int prime
        ? new PrimeRadixTransform(length, prime, direction, PlanParts(length, prime, direction))
        : PlanParts(length, 1, direction);

    // Plans are estimated, not measured. On short contiguous rows measuring gains less than it costs, and its choice
    // varies from run to run, and with it the last bits of the image.
    private static Plan1D PlanParts(int length, int parts, FftDirection direction)
    {
        var scratch = new FftScratch(length);
        var transform = new Dimension(length / parts, parts, 1);
        Dimension* loops = stackalloc Dimension[] { new(BlockRows, length, length), new(parts, 1, length / parts) };
        lock (Planner)
        {
            return new(PlanGuru(1, &transform, 2, loops, scratch.First, scratch.Second, (int)direction, Estimate | DestroyInput));
        }
    }

    [LibraryImport(Library, EntryPoint = "fftwf_plan_guru_dft")]
    private static partial nint PlanGuru(
        int rank, Dimension* dimensions, int loopRank, Dimension* loops, Complex32* input, Complex32* output, int sign, uint flags);

    [LibraryImport(Library, EntryPoint = "fftwf_execute_dft")]
    private static partial void ExecutePlan(nint plan, Complex32* input, Complex32* output);

    /// <summary>FFTW's fftw_iodim.</summary>
    [StructLayout(LayoutKind.Sequential)]
    private readonly record struct Dimension(int Length, int InputStride, int OutputStride);

    private sealed class Plan1D(nint plan) : RowTransform
    {
        public override void Execute(Complex32* input, Complex32* output) => ExecutePlan(plan, input, output);
    }
}
