using System.Diagnostics;

namespace DgecCore.Pipeline;

/// <summary>
/// Frees finished slices before the next is read. Left to itself, the collector lets several slices' arrays pile up,
/// which adds half again to the peak for a large scan.
/// </summary>
internal static class SliceMemory
{
    // With few objects alive a collection takes a millisecond or two. This bounds the cost where slices end very
    // often, or where a program that uses the library has a large heap.
    private const double MostPausedShare = 0.02;

    private static readonly Stopwatch Clock = Stopwatch.StartNew();
    private static readonly TimeSpan PausedBefore = GC.GetTotalPauseDuration();

    public static void Reclaim()
    {
        if (GC.GetTotalPauseDuration() - PausedBefore <= MostPausedShare * Clock.Elapsed)
        {
            GC.Collect();
        }
    }
}
