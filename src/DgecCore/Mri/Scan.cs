using DgecCore.Numerics;

namespace DgecCore.Mri;

/// <summary>An opened scan of any format, read one slice at a time and by one thread at a time.</summary>
public abstract class Scan : IDisposable
{
    public abstract ScanInfo Info { get; }

    /// <exception cref="BadInputException">The slice is damaged, holds NaN or has an empty mask.</exception>
    public abstract ScanSlice ReadSlice(int index);

    /// <summary>
    /// The true image at the size of the output, or null. It is kept apart so that only scoring sees it.
    /// </summary>
    public abstract Grid<Complex32>? ReadReference(int index);

    public void Dispose()
    {
        Dispose(disposing: true);
        GC.SuppressFinalize(this);
    }

    protected virtual void Dispose(bool disposing)
    {
    }
}
