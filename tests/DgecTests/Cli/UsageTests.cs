using DgecTests.Support;

namespace DgecTests.Cli;

public class UsageTests
{
    [Fact]
    public void NoArgumentsPrintHelp() =>
        Assert.Contains("Usage:", DgecProgram.Run().Succeeds().Output, StringComparison.Ordinal);

    [Theory]
    [InlineData("reconstruct", "'reconstruct' is not a command")]
    [InlineData("recon a.h5", "'--out' is required. See 'dgec recon --help'.")]
    [InlineData("recon a.h5 --out o --threads 0", "--threads takes a whole number from 1")]
    [InlineData(
        "recon a.h5 --out o --method sense", "--method takes dgec, pnp-pds, dvdamp or zero-filled, not 'sense'")]
    [InlineData("recon a.h5 --out o --damping nan", "--damping takes a number")]
    [InlineData("evaluate a.h5 --out o --owerwrite", "option '--owerwrite'")]
    public void AMistakeIsNamed(string arguments, string phrase) =>
        DgecProgram.Run(arguments.Split(' ')).Refuses(2, phrase);
}
