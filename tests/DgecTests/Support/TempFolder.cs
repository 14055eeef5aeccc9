namespace DgecTests.Support;

/// <summary>An empty folder that is deleted afterwards. <c>temp["a.h5"]</c> is a path inside it.</summary>
internal sealed class TempFolder : IDisposable
{
    public string Path { get; } = Directory.CreateTempSubdirectory("dgec-test-").FullName;

    public string this[string name] => System.IO.Path.Combine(Path, name);

    /// <summary>Every file under a subfolder, hidden ones too, as sorted relative paths.</summary>
    public string[] Files(string subfolder = "") => Directory.Exists(this[subfolder])
        ? [.. Directory.GetFiles(this[subfolder], "*", SearchOption.AllDirectories)
            .Select(file => System.IO.Path.GetRelativePath(this[subfolder], file)).Order(StringComparer.Ordinal)]
        : [];

    public void Dispose() => Directory.Delete(Path, recursive: true);
}
