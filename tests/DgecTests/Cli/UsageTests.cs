using DgecTests.Support;

namespace DgecTests.Cli;

public class UsageTests
{
    [Fact]
    public void NoArgumentsPrintHelp() =>
        Assert.Contains("Usage:", DgecProgram.Run().Succeeds().Output, StringComparison.Ordinal);

    [Fact]
    public void AnUnknownCommandIsNamed() => DgecProgram.Run("reconstruct").Refuses(2, "'reconstruct' is not a command");
}
