using System.Runtime.CompilerServices;

namespace DgecCore.Numerics;

/// <summary>Memory that never moves and starts on a cache line, as FFT plans require.</summary>
internal sealed unsafe class AlignedBuffer(int length)
{
    private const int Alignment = 64;

    private readonly Complex32[] storage = GC.AllocateArray<Complex32>(length + (Alignment / sizeof(Complex32)), pinned: true);

    public int Length => length;

    public Complex32* Start => (Complex32*)(((nint)Unsafe.AsPointer(ref storage[0]) + Alignment - 1) & ~(nint)(Alignment - 1));

    public Span<Complex32> Span => new(Start, length);
}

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
