using DgecCore.Mri;
using DgecCore.Numerics;

namespace DgecCore.Reconstruction;

/// <summary>Aᴴy: the image with every missing sample taken as zero. It stays complex for a real-valued scan too.</summary>
public sealed class ZeroFilled : IReconstructor
{
    public SliceResult Reconstruct(ScanSlice slice, RunContext? context = null)
    {
        Grid<Complex32> image = EncodingOperator.Combine(Problem.NormalizedMaps(slice).Maps, slice.KSpace);
        return Array.TrueForAll(image.Values, value => value.IsZero)
            ? Problem.EmptyResult(slice)
            : new(image, 0, StopReason.Converged);
    }
}
