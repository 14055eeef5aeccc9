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
