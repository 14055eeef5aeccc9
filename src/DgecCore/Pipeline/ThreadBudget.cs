namespace DgecCore.Pipeline;

/// <summary>How many threads a run may keep busy.</summary>
internal static class ThreadBudget
{
    /// <summary>The cores of this process (.NET heeds affinity and container quotas), or fewer if Slurm granted fewer.</summary>
    public static int Default => int.TryParse(Environment.GetEnvironmentVariable("SLURM_CPUS_PER_TASK"), out int granted)
        && granted > 0 ? Math.Min(granted, Environment.ProcessorCount) : Environment.ProcessorCount;
}
