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

    protected override RowTransform CreatePlan(int length, FftDirection direction)
    {
        var scratch = new FftScratch(length);
        lock (Planner)
        {
            return new Plan1D(PlanMany(
                1, &length, BlockRows, scratch.First, null, 1, length, scratch.Second, null, 1, length,
                (int)direction, Estimate | DestroyInput));
        }
    }

    [LibraryImport(Library, EntryPoint = "fftwf_plan_many_dft")]
    private static partial nint PlanMany(
        int rank, int* lengths, int count, Complex32* input, int* inputEmbedding, int inputStride, int inputDistance,
        Complex32* output, int* outputEmbedding, int outputStride, int outputDistance, int sign, uint flags);

    [LibraryImport(Library, EntryPoint = "fftwf_execute_dft")]
    private static partial void ExecutePlan(nint plan, Complex32* input, Complex32* output);

    private sealed class Plan1D(nint plan) : RowTransform
    {
        public override void Execute(Complex32* input, Complex32* output) => ExecutePlan(plan, input, output);
    }
}
