using DgecCore.Pipeline;

namespace DgecCore.Batch;

/// <summary>Turns files, folders and list files into the scans that they stand for.</summary>
internal static class ScanFinder
{
    private static readonly string[] ScanExtensions = [".h5", ".hdf5", ".hdf", ".mrd", ".mat", ".npy", ".npz", ".cfl"];
    private static readonly string[] ListExtensions = [".txt", ".list", ".lst", ".csv"];

    /// <summary>
    /// Full paths, each once and in an order that depends on nothing but the paths. One that does not exist is kept,
    /// to be reported as a failed scan.
    /// </summary>
    /// <param name="output">Never searched, so that it may lie inside an input folder.</param>
    /// <exception cref="BadInputException">A list cannot be read, or there is no scan at all.</exception>
    public static List<string> Find(IReadOnlyList<string> inputs, string output)
    {
        if (inputs.Contains(""))
        {
            throw new BadInputException("One of the inputs is an empty word. Give files, folders or lists.");
        }

        output = Path.TrimEndingDirectorySeparator(Path.GetFullPath(output));
        List<string> scans = [.. inputs
            .SelectMany(input => IsList(input) ? ListFile.Read(input) : [Path.GetFullPath(input)])
            .SelectMany(path => Directory.Exists(path) ? Search(new(path), output, []) : [DataFile(path)])
            .Distinct()
            .Order(StringComparer.Ordinal)];
        if (!scans.Any(File.Exists))
        {
            throw new BadInputException(scans.Count > 0
                ? $"{scans[0]} does not exist{(scans.Count > 1 ? ", nor does any other scan" : "")}. Check the path."
                : $"No scans were found in {string.Join(", ", inputs)}. Folders are searched for names that end in "
                    + $"{string.Join(", ", ScanExtensions)}; name other files one by one or in a list.");
        }

        return scans;
    }

    public static bool Exists(string path) => Path.Exists(DataFile(path));

    /// <summary>BART's pair of files goes by either name or by neither ending, and counts once.</summary>
    public static string DataFile(string path) =>
        Has(path, ".hdr") && File.Exists(Path.ChangeExtension(path, ".cfl")) ? Path.ChangeExtension(path, ".cfl")
        : !Path.Exists(path) && File.Exists(path + ".cfl") ? path + ".cfl"
        : path;

    // A pipe has no length, and looking into it would use up what it holds.
    private static bool IsList(string path) => File.Exists(path) && !Has(path, [".hdr", .. ScanExtensions])
        && (Has(path, ListExtensions) || FileStamp.TryLook(path) is null or { Bytes: 0 }
            || ListFile.LooksLikeText(path));

    private static bool Has(string path, params string[] extensions) =>
        extensions.Contains(Path.GetExtension(path), StringComparer.OrdinalIgnoreCase);

    /// <param name="linked">The targets of the links followed so far, which ends any circle of them.</param>
    private static List<string> Search(DirectoryInfo folder, string output, HashSet<string> linked)
    {
        linked.Add(Path.TrimEndingDirectorySeparator(folder.FullName));
        FileSystemInfo[] entries;
        try
        {
            entries = folder.GetFileSystemInfos();
        }
        catch (UnauthorizedAccessException)
        {
            // It is reported among the failed scans, and the other folders still run.
            return [folder.FullName];
        }

        // What dgec wrote is no input, but a scan that lies beside its results is.
        bool holdsResult = entries.Any(entry => entry.Name is ResultFiles.Report or ResultFiles.Page);
        bool holdsBatch = entries.Any(entry => entry.Name == BatchFolder.StateName);
        var found = new List<string>();
        foreach (FileSystemInfo entry in entries.OrderBy(entry => entry.Name, StringComparer.Ordinal))
        {
            if (entry.Name is ['.', ..] or "lost+found" || entry.FullName == output
                || (holdsResult && entry.Name.StartsWith("recon.", StringComparison.Ordinal))
                || (holdsBatch && entry.Name == BatchFolder.SubmissionName))
            {
                continue;
            }

            if (entry is not DirectoryInfo inner)
            {
                found.AddRange(Has(entry.Name, ScanExtensions) ? [entry.FullName] : []);
            }
            else if (inner.ResolveLinkTarget(returnFinalTarget: true) is not { } target
                || linked.Add(Path.TrimEndingDirectorySeparator(target.FullName)))
            {
                found.AddRange(Search(inner, output, linked));
            }
        }

        return found;
    }
}
