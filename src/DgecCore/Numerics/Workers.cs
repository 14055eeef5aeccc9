namespace DgecCore.Numerics;

internal static class Workers
{
    /// <summary>Runs body(job, 0 … count − 1) in one contiguous share a thread. On one thread it allocates nothing.</summary>
    public static void For<TJob>(int count, int threads, TJob job, Action<TJob, int> body)
    {
        if (Math.Min(threads, count) > 1)
        {
            InParallel(count, Math.Min(threads, count), job, body);
            return;
        }

        for (int index = 0; index < count; index++)
        {
            body(job, index);
        }
    }

    private static void InParallel<TJob>(int count, int shares, TJob job, Action<TJob, int> body) =>
        Parallel.For(0, shares, share =>
    {
        for (int index = share * count / shares; index < (share + 1) * count / shares; index++)
        {
            body(job, index);
        }
    });
}
