using System.Text.Json;

namespace DgecTests.Support;

internal sealed record ProcessResult(int ExitCode, string Output, string Error)
{
    /// <summary>Standard output, which must be one JSON document.</summary>
    public JsonElement Json => JsonElement.Parse(Output);

    /// <summary>Fails the test, showing all that was printed, unless the exit code is as expected.</summary>
    public ProcessResult Exits(int expected)
    {
        Assert.True(ExitCode == expected, $"Exit code {ExitCode}, not {expected}.\n{Output}\n{Error}");
        return this;
    }

    public ProcessResult Succeeds() => Exits(0);

    /// <summary>Checks for one error line that holds each phrase, with no stack trace and no result.</summary>
    public void Refuses(int exitCode, params string[] phrases)
    {
        Exits(exitCode);
        string[] lines = Error.Split('\n', StringSplitOptions.RemoveEmptyEntries);
        string line = Assert.Single(lines, line => line.StartsWith("dgec: error: ", StringComparison.Ordinal));
        Assert.Equal(lines[^1], line);
        Assert.All(phrases, phrase => Assert.Contains(phrase, line, StringComparison.Ordinal));
        Assert.DoesNotContain("   at ", Error, StringComparison.Ordinal);
        Assert.Equal("", Output);
    }
}
