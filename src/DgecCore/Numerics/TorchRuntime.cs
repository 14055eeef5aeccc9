using System.Runtime.InteropServices;
using TorchSharp;

namespace DgecCore.Numerics;

/// <summary>Loads libtorch once, before TorchSharp's own loader can hide the cause of a failure.</summary>
internal static partial class TorchRuntime
{
    private const string Binding = "libLibTorchSharp.so";
    private const int FastBinLimit = 1, TrimThreshold = -1, TopPadding = -2, MmapThreshold = -3;

    private static readonly Lazy<string> Loaded = new(LoadLibraries);

    // torch::jit::setGraphExecutorOptimize(bool), which TorchSharp does not wrap.
    private static readonly Lazy<nint> GraphOptimizationSwitch =
        new(() => Export(NativeLibrary.Load(Path.Combine(Load(), Binding)), "_ZN5torch3jit24setGraphExecutorOptimizeEb"));

    [ThreadStatic]
    private static int threadsOfThisCaller;

    /// <summary>Takes about half a second the first time. Returns the folder that holds the libraries.</summary>
    /// <exception cref="MachineException">The libraries are missing or do not load.</exception>
    public static string Load() => Loaded.Value;

    /// <summary>Sets how many threads libtorch may use for calls made from the current thread.</summary>
    public static void UseThreads(int threads)
    {
        if (threadsOfThisCaller != threads)
        {
            // A thread's first query adopts the process-wide count; asking first keeps that from undoing ours.
            _ = torch.get_num_threads();
            torch.set_num_threads(threads);
            threadsOfThisCaller = threads;
        }
    }

    /// <summary>
    /// Runs TorchScript as written on the current thread. Otherwise libtorch spends the first calls at each size on
    /// profiling, and gains nothing by it on a processor.
    /// </summary>
    public static unsafe void SkipGraphOptimization()
    {
        if (GraphOptimizationSwitch.Value != 0)
        {
            ((delegate* unmanaged<byte, void>)GraphOptimizationSwitch.Value)(0);
        }
    }

    private static string LoadLibraries()
    {
        string[] folders = [AppContext.BaseDirectory, Path.Combine(AppContext.BaseDirectory, "runtimes/linux-x64/native")];
        string folder = folders.FirstOrDefault(candidate => File.Exists(Path.Combine(candidate, Binding)))
            ?? throw new MachineException($"{Binding} is not in {AppContext.BaseDirectory}. Build or install dgec again.");
        try
        {
            // By default OpenMP's idle threads spin for milliseconds, which on a busy machine makes a run ten times longer.
            _ = SetEnvironment("GOMP_SPINCOUNT", "1000", overwrite: 0);
            KeepLargeBlocksOnTheHeap();
            DisableNnpack(NativeLibrary.Load(Path.Combine(folder, Binding)));
        }
        catch (Exception error) when (error is DllNotFoundException or BadImageFormatException or EntryPointNotFoundException)
        {
            string cause = error.Message.Split('\n', StringSplitOptions.RemoveEmptyEntries)[^1].Trim();
            throw new MachineException(
                $"libtorch in {folder} does not load: {cause}. It needs 64-bit x86 Linux with glibc; "
                + "if this is such a machine, build or install dgec again.",
                error);
        }

        torch.InitializeDeviceType(DeviceType.CPU);
        return folder;
    }

    private static nint Export(nint library, string symbol) =>
        NativeLibrary.TryGetExport(library, symbol, out nint address) ? address : 0;

    // at::globalContext().setUserEnabledNNPACK(false). Where NNPACK cannot start, every small convolution warns of it.
    private static unsafe void DisableNnpack(nint library)
    {
        nint context = Export(library, "_ZN2at13globalContextEv");
        nint setEnabled = Export(library, "_ZN2at7Context20setUserEnabledNNPACKEb");
        if (context != 0 && setEnabled != 0)
        {
            ((delegate* unmanaged<nint, byte, void>)setEnabled)(((delegate* unmanaged<nint>)context)(), 0);
        }
    }

    // Tensors handed back to the kernel are faulted in again on the next call, which doubles its time.
    private static void KeepLargeBlocksOnTheHeap()
    {
        _ = SetAllocatorOption(MmapThreshold, 32 << 20);
        _ = SetAllocatorOption(TrimThreshold, 256 << 20);

        // The heaps of other threads ignore the trim threshold, but keep this much.
        _ = SetAllocatorOption(TopPadding, 64 << 20);

        // Every large request would first merge the fast bins, which libtorch's many small objects keep filling.
        _ = SetAllocatorOption(FastBinLimit, 0);
    }

    [LibraryImport("libc.so.6", EntryPoint = "mallopt")]
    private static partial int SetAllocatorOption(int option, int value);

    // Environment.SetEnvironmentVariable does not reach native libraries.
    [LibraryImport("libc.so.6", EntryPoint = "setenv", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int SetEnvironment(string name, string value, int overwrite);
}
