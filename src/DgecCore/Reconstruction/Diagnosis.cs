namespace DgecCore.Reconstruction;

/// <summary>Reasons to distrust a result, as sentences for the report.</summary>
internal static class Diagnosis
{
    public static string Diverged(string method, int iteration) =>
        $"{method} diverged in iteration {iteration}, so the image is its best sound iterate from before. "
        + "Check the maps, the mask and the model.";
}
