using System.Runtime.CompilerServices;

namespace DgecCore.Numerics;

/// <summary>This thread's two aligned buffers for one block of rows. Valid until the thread asks again.</summary>
internal readonly unsafe ref struct FftScratch
{
    private const int Alignment = 64;
    private const int AlignedElements = Alignment / 8;

    [ThreadStatic]
    private static Complex32[]? storage;

    public FftScratch(int rowLength)
    {
        int size = rowLength * FftBackend.BlockRows;
        if (storage is null || storage.Length < (2 * size) + AlignedElements)
        {
            storage = GC.AllocateArray<Complex32>((2 * size) + AlignedElements, pinned: true);
        }

        First = (Complex32*)(((nint)Unsafe.AsPointer(ref storage[0]) + Alignment - 1) & ~(nint)(Alignment - 1));
        Second = First + size;
        FirstSpan = new(First, size);
        SecondSpan = new(Second, size);
    }

    public Complex32* First { get; }

    public Complex32* Second { get; }

    public Span<Complex32> FirstSpan { get; }

    public Span<Complex32> SecondSpan { get; }
}
