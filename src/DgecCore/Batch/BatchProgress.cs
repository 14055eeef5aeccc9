namespace DgecCore.Batch;

/// <summary>
/// Adds up the progress of scans, each weighed by the size of its file. Safe to call from many threads.
/// </summary>
internal sealed class BatchProgress
{
    private readonly Lock gate = new();
    private readonly Action<double, int, int>? report;
    private readonly double[] weights, fractions;
    private readonly double total;
    private double done;
    private int finished;

    public BatchProgress(IReadOnlyList<BatchItem> items, Action<double, int, int>? report)
    {
        this.report = report;
        weights = [.. items.Select(item => 1.0 + (FileStamp.TryLook(item.Input)?.Bytes ?? 0))];
        (fractions, total) = (new double[items.Count], weights.Sum());
    }

    public void Advance(int index, double fraction)
    {
        lock (gate)
        {
            done += weights[index] * (fraction - fractions[index]);
            fractions[index] = fraction;
            report?.Invoke(done / total, finished, weights.Length);
        }
    }

    public void Finish(int index)
    {
        Interlocked.Increment(ref finished);
        Advance(index, 1);
    }
}
