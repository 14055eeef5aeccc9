using DgecCore.Mri;

namespace DgecCore.Pipeline;

/// <summary>How many threads a run may keep busy, and how it shares them out.</summary>
internal static class ThreadBudget
{
    // Generous figures for a slice in flight: copies of k-space and maps, then the solver's and the network's images.
    private const long BytesPerSample = 64, BytesPerPixel = 1000;

    /// <summary>
    /// The cores of this process (.NET heeds affinity and container quotas), or fewer if Slurm granted fewer.
    /// </summary>
    public static int Default =>
        int.TryParse(Environment.GetEnvironmentVariable("SLURM_CPUS_PER_TASK"), out int granted)
        && granted > 0 ? Math.Min(granted, Environment.ProcessorCount) : Environment.ProcessorCount;

    /// <summary>
    /// Whole slices share threads best, so a slice gets several only when there are too few slices, or too little
    /// memory for more at once.
    /// </summary>
    public static (int Workers, int ThreadsEach) Split(int threads, int slices, ScanInfo scan, long memory)
    {
        long bytesPerSlice =
            (long)scan.Matrix.Rows * scan.Matrix.Columns * ((scan.Coils * BytesPerSample) + BytesPerPixel);
        int workers = (int)Math.Clamp(memory * 3 / 4 / bytesPerSlice, 1, Math.Min(threads, slices));
        return (workers, threads / workers);
    }
}
