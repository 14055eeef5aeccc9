namespace DgecCore.Pipeline;

/// <summary>Adds up the progress of slices that run side by side.</summary>
internal sealed class ProgressCounter(int slices, Action<RunProgress>? report)
{
    private readonly Lock gate = new();
    private readonly double[] shares = new double[slices];
    private double total;
    private int done;

    /// <param name="share">How much of that slice is done.</param>
    public void Advance(int position, double share, bool finished = false)
    {
        lock (gate)
        {
            double gain = Math.Max(Math.Min(share, 1) - shares[position], 0);
            (shares[position], total, done) = (shares[position] + gain, total + gain, done + (finished ? 1 : 0));
            report?.Invoke(new(total / slices, done, slices));
        }
    }
}
