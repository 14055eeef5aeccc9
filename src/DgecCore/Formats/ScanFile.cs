using DgecCore.Mri;

namespace DgecCore.Formats;

/// <summary>Opens scans of every format.</summary>
public static class ScanFile
{
    /// <param name="path">
    /// FILE, or FILE:/dataset where the file holds several scans. The format is found from the content.
    /// </param>
    /// <exception cref="BadInputException">The file is missing, damaged, ambiguous or not Cartesian.</exception>
    public static Scan Open(string path, ScanOptions? options = null)
    {
        options ??= new ScanOptions();
        var input = new ArraySource(path);
        List<IDisposable> resources = [input];
        try
        {
            string? records = MrdFile.FindRecords(input);
            StoredArray? kspace = records is null ? FindKSpace(input) : null;
            var arrays = new ScanArrays(input.File.Path, input.File.Arrays, kspace);
            resources.Add(arrays);
            arrays.Load(options);
            KSpaceSource source = kspace is null
                ? new MrdKSpace((Hdf5File)input.File, records!, options)
                : new ArrayKSpace(input.File, kspace, options, arrays);
            resources.Add(source);
            return new FileScan(input.File, source, arrays, resources);
        }
        catch
        {
            resources.ForEach(resource => resource.Dispose());
            throw;
        }
    }

    private static StoredArray FindKSpace(ArraySource input)
    {
        List<StoredArray> arrays = input.Candidates;
        return (input.Dataset is not null && arrays.Count == 1 ? arrays : ArrayNames.KSpace(arrays)) switch
        {
            [var only] => only,
            [] when arrays is [{ Name: "" } unnamed] => unnamed,
            [] => throw Refusal.Of(input.File.Path, $"it has no k-space: it holds {ArraySource.List(arrays)}. "
                + (ArrayNames.Find(arrays, ArrayNames.Images).Count > 0
                    ? "To make a scan of images, use `dgec simulate`."
                    : "Store complex samples as 'kspace', or name the array with FILE:/dataset.")),
            var several => throw Refusal.Of(input.File.Path, $"it is not clear which array is k-space: it holds "
                + $"{ArraySource.List(several)}. Name one with FILE:/dataset, "
                + $"such as {input.File.Path}:/{several[0].Name}."),
        };
    }
}
