using DgecCore.Numerics;

namespace DgecCore.Reporting;

/// <summary>Catches a reference in other units, which would make a good image score badly without saying why.</summary>
internal static class ReferenceCheck
{
    // Even a zero-filled image of a variable-density scan keeps most of its energy.
    private const double SuspectRatio = 4;

    public static IEnumerable<string> Warnings(Grid<float> image, Grid<float>? reference)
    {
        double ratio = reference is null
            ? 1
            : Math.Sqrt(
                ErrorSums.Of(reference, reference).ReferenceEnergy / ErrorSums.Of(image, image).ReferenceEnergy);
        return !double.IsNormal(ratio) || ratio is >= 1 / SuspectRatio and <= SuspectRatio ? [] :
        [
            $"The reference is {Html.Number(ratio, "G3")} times as bright as the image, so the scores mean little. "
                + "Give it in the units of the scan under a unitary FFT.",
        ];
    }
}
