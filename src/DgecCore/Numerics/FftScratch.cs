namespace DgecCore.Numerics;

/// <summary>This thread's two aligned buffers for one block of rows. Valid until the thread asks again.</summary>
internal readonly unsafe ref struct FftScratch
{
    [ThreadStatic]
    private static AlignedBuffer? storage;

    public FftScratch(int rowLength)
    {
        int size = rowLength * FftBackend.BlockRows;
        if (storage is null || storage.Length < 2 * size)
        {
            storage = new(2 * size);
        }

        First = storage.Start;
        Second = First + size;
        FirstSpan = new(First, size);
        SecondSpan = new(Second, size);
    }

    public Complex32* First { get; }

    public Complex32* Second { get; }

    public Span<Complex32> FirstSpan { get; }

    public Span<Complex32> SecondSpan { get; }
}
