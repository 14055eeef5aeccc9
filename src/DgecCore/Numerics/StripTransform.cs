using System.Collections.Concurrent;

namespace DgecCore.Numerics;

/// <summary>
/// dgec's own FFT: the unnormalised transforms of a strip, which is a few lines stored as (position, line). Every vector then
/// holds one position of several lines, and every step is plain vector arithmetic. Safe to share between threads.
/// </summary>
internal abstract unsafe class StripTransform
{
    public const int Lines = FftBackend.BlockRows;

    private static readonly ConcurrentDictionary<(int Length, FftDirection Direction), StripTransform> Plans = new();

    public static StripTransform Plan(int length, FftDirection direction) => Plans.GetOrAdd((length, direction), key =>
        MixedRadixTransform.Radices(key.Length) is [> MixedRadixTransform.MostRadix, ..]
            ? new ChirpTransform(key.Length, key.Direction)
            : new MixedRadixTransform(key.Length, key.Direction));

    /// <summary>How many strips hold this many lines.</summary>
    public static int Count(int lines) => (lines + Lines - 1) / Lines;

    /// <summary>The two must not overlap.</summary>
    public abstract void Execute(Complex32* input, Complex32* output);
}
