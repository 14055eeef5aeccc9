using System.Runtime.InteropServices;
using DgecCore.Denoising;
using DgecCore.Mri;
using DgecCore.Numerics;
using DgecCore.Reconstruction;

namespace DgecCore.Pipeline;

/// <summary>Hides as much as it can behind the half second that libtorch takes to load, which is half of a small run.</summary>
internal static class StartUp
{
    private static int begun;

    /// <summary>
    /// Call it before libtorch starts to load. From then on any thread that binds a native function waits for the loader,
    /// as the one that reads the scan soon does; compiling the solver needs only FFTW, which is bound here.
    /// </summary>
    public static void Begin(ReconMethod method)
    {
        if (method == ReconMethod.Dgec && Interlocked.Exchange(ref begun, 1) == 0 && FftBackend.Default is FftwBackend)
        {
            Task.Factory.StartNew(CompileSolver, default, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        }
    }

    /// <summary>
    /// Makes the process end, once .NET has shut down, without the tenth of a second in which libtorch would take its
    /// tables apart. Exit handlers run last in, first out, so this one comes before libtorch's.
    /// </summary>
    public static unsafe void SkipNativeCleanUp()
    {
        if (NativeLibrary.TryLoad("libc.so.6", out nint libc) && NativeLibrary.TryGetExport(libc, "on_exit", out nint onExit))
        {
            _ = ((delegate* unmanaged<nint, nint, int>)onExit)(NativeLibrary.GetExport(libc, "_exit"), 0);
        }
    }

    // Runs D-GEC on a tiny scan, with a stand-in for the denoiser.
    private static void CompileSolver()
    {
        var random = new Random(0);
        var mask = new Grid<bool>(16, 92, (_, _) => random.Chance(0.5));
        Grid<Complex32> Noise() => new(mask.Rows, mask.Columns, (_, _) => random.ComplexGaussian(1));
        var slice = new ScanSlice { KSpace = [Sampling.Apply(mask, Noise())], Maps = [Noise()], Mask = mask };
        new Dgec(new Passthrough(), new() { MaxIterations = 2 }).Reconstruct(slice);
    }

    private sealed class Passthrough : IDenoiser
    {
        public DenoiserOutput Denoise(DenoiserInput input) =>
            new(input.Image) { Variance = input.Image.Map(_ => 0.01f).Values };
    }
}
