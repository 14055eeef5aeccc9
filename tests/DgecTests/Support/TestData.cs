namespace DgecTests.Support;

/// <summary>Finds the files that tests read.</summary>
internal static class TestData
{
    private const string Variable = "DGEC_TEST_DATA";

    /// <summary>
    /// A file of the data that does not ship, such as "bench/paper-c1-r4.h5". Skips a [SkippableFact] without it.
    /// </summary>
    public static string Require(string relativePath)
    {
        string? root = Environment.GetEnvironmentVariable(Variable);
        Skip.If(string.IsNullOrEmpty(root), $"{Variable} is not set.");
        string path = Path.GetFullPath(Path.Combine(root, relativePath));
        Skip.IfNot(Path.Exists(path), $"{relativePath} is not in {Variable}.");
        return path;
    }

    /// <summary>A path in the checkout, such as "models/README.md".</summary>
    public static string InRepository(string relativePath)
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "dgec.sln")))
        {
            folder = folder.Parent ?? throw new InvalidOperationException("The tests must run inside the checkout.");
        }

        return Path.Combine(folder.FullName, relativePath);
    }
}
