using System.Text;
using System.Text.Unicode;

namespace DgecCore.Batch;

/// <summary>A text file that names one scan or folder a line.</summary>
internal static class ListFile
{
    private const int MostBytes = 64 << 20;

    /// <summary>The full paths that a list names, whether they exist or not.</summary>
    /// <exception cref="BadInputException">It is not text, or its encoding is unknown.</exception>
    public static List<string> Read(string path)
    {
        (string text, bool guessed) = Decode(ReadAll(path));
        if (text.Contains('\0'))
        {
            throw new BadInputException($"{path} is not a list of scans: it is not text. Give one path a line.");
        }

        string folder = Path.GetDirectoryName(Path.GetFullPath(path))!;
        string[] lines = text.Replace("\r\n", "\n").Split('\n', '\r');
        var paths = new List<string>();
        for (int i = 0; i < lines.Length; i++)
        {
            // Lists joined with cat keep their byte-order marks, and an old DOS editor ends with Ctrl-Z.
            string line = lines[i].Trim('\uFEFF', '\u001A'), entry = line.Trim();
            if (entry.Length == 0)
            {
                continue;
            }

            // The line as it stands comes first, since a name may really end in a space or start with #.
            string unquoted = entry is ['"', .., '"'] ? entry[1..^1].Replace("\"\"", "\"") : entry;
            string? found = new[] { line, entry, unquoted, unquoted.Replace('\\', '/') }
                .Where(spelling => spelling.Length > 0)
                .SelectMany(spelling => new[] { Path.GetFullPath(spelling, folder), Path.GetFullPath(spelling) })
                .FirstOrDefault(ScanFinder.Exists);
            if (found is null && (entry[0] == '#' || unquoted.Length == 0))
            {
                continue;
            }

            paths.Add(found ?? (!guessed || Ascii.IsValid(entry)
                ? Path.GetFullPath(unquoted, folder)
                : throw new BadInputException(
                    $"{path}, line {i + 1}: '{entry}' is not in UTF-8 or UTF-16, and read as Western European text "
                    + "it names no file. Save the list as UTF-8.")));
        }

        return paths;
    }

    /// <summary>Whether a file starts like text in any of the encodings that <see cref="Read"/> knows.</summary>
    public static bool LooksLikeText(string path)
    {
        using FileStream file = File.OpenRead(path);
        byte[] start = new byte[1024];
        string text = Decode(start[..file.ReadAtLeast(start, start.Length, throwOnEndOfStream: false)]).Text;
        return !text.Any(character => character < ' ' && !char.IsWhiteSpace(character) && character != '\u001A');
    }

    private static byte[] ReadAll(string path)
    {
        // A pipe, as from <(find ...), has no length to check beforehand.
        using FileStream file = File.OpenRead(path);
        using var bytes = new MemoryStream();
        byte[] block = new byte[1 << 16];
        for (int count; (count = file.Read(block)) > 0;)
        {
            bytes.Write(block, 0, count);
            if (bytes.Length > MostBytes)
            {
                throw new BadInputException(
                    $"{path} is over {MostBytes >> 20} MB, too large for a list of scans. Split it.");
            }
        }

        return bytes.ToArray();
    }

    private static (string Text, bool Guessed) Decode(byte[] bytes)
    {
        // Without a mark, UTF-16 shows in the zero that accompanies each ASCII character.
        int evenZeros = 0, oddZeros = 0;
        for (int i = 0; i + 1 < bytes.Length; i += 2)
        {
            (evenZeros, oddZeros) = (evenZeros + (bytes[i] == 0 ? 1 : 0), oddZeros + (bytes[i + 1] == 0 ? 1 : 0));
        }

        Encoding? encoding = bytes switch
        {
            [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
            [0, 0, 0xFE, 0xFF, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: true),
            [0xFF, 0xFE, ..] => Encoding.Unicode,
            [0xFE, 0xFF, ..] => Encoding.BigEndianUnicode,
            _ when oddZeros > bytes.Length / 8 && evenZeros < oddZeros / 4 => Encoding.Unicode,
            _ when evenZeros > bytes.Length / 8 && oddZeros < evenZeros / 4 => Encoding.BigEndianUnicode,
            _ => Utf8.IsValid(bytes) ? Encoding.UTF8 : null,
        };
        return ((encoding ?? CodePagesEncodingProvider.Instance.GetEncoding(1252)!).GetString(bytes), encoding is null);
    }
}
