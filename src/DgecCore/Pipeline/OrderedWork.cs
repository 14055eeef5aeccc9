using System.Runtime.ExceptionServices;

namespace DgecCore.Pipeline;

/// <summary>
/// Reads items in order, works on several at once, and writes them in order. Each worker does its own reading and
/// writing, one at a time, so no further thread competes for a core. Only a few items are ever in memory.
/// </summary>
internal sealed class OrderedWork<TInput, TOutput>(
    int count, Func<int, TInput> read, Func<TInput, CancellationToken, TOutput> work, Action<TOutput> write)
{
    private readonly Lock reading = new();
    private readonly object writing = new();
    private readonly Dictionary<int, TOutput> waiting = [];
    private int next, written;
    private ExceptionDispatchInfo? failure;

    /// <summary>
    /// The caller is one of the workers. The first exception stops the others, and is thrown once they have.
    /// </summary>
    public void Run(int workers, CancellationToken cancellation)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        var others = new Thread[workers - 1];
        for (int i = 0; i < others.Length; i++)
        {
            others[i] = new(() => Serve(2 * workers, stop)) { IsBackground = true };
            others[i].Start();
        }

        Serve(2 * workers, stop);
        Array.ForEach(others, thread => thread.Join());
        failure?.Throw();
    }

    private void Serve(int mostInFlight, CancellationTokenSource stop)
    {
        try
        {
            while (true)
            {
                int position;
                TInput input;
                lock (reading)
                {
                    if (next == count)
                    {
                        return;
                    }

                    WaitForRoom(mostInFlight);
                    stop.Token.ThrowIfCancellationRequested();
                    position = next++;
                    input = read(position);
                }

                Deliver(position, work(input, stop.Token));
            }
        }
        catch (Exception error)
        {
            lock (writing)
            {
                failure ??= ExceptionDispatchInfo.Capture(error);
                stop.Cancel();
                Monitor.PulseAll(writing);
            }
        }
    }

    // One slow item must not let the finished ones behind it pile up.
    private void WaitForRoom(int mostInFlight)
    {
        lock (writing)
        {
            while (next - written >= mostInFlight && failure is null)
            {
                Monitor.Wait(writing);
            }
        }
    }

    private void Deliver(int position, TOutput output)
    {
        lock (writing)
        {
            waiting.Add(position, output);
            for (; failure is null && waiting.Remove(written, out TOutput? due); written++)
            {
                write(due);
            }

            Monitor.PulseAll(writing);
        }
    }
}
