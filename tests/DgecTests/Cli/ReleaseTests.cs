using System.Text.Json;
using DgecCore;
using DgecCore.Formats;
using DgecTests.Support;

namespace DgecTests.Cli;

/// <summary>Files that each release wrote (scripts/make-fixtures) must go on working.</summary>
public class ReleaseTests
{
    private static readonly string Fixtures = TestData.InRepository("tests/fixtures");

    public static TheoryData<string> Releases =>
        [.. Directory.GetDirectories(Fixtures).Select(folder => Path.GetFileName(folder))];

    [Fact]
    public void ThisVersionHasItsFixtures() =>
        Assert.True(Directory.Exists(Path.Combine(Fixtures, Product.Version)), "Run scripts/make-fixtures.");

    [Theory]
    [MemberData(nameof(Releases))]
    public void TheScanMeansWhatItMeant(string release)
    {
        using var temp = new TempFolder();
        JsonElement now = DgecProgram.Run(
            "recon", Fixture(release, "scan.h5"), "--out", temp.Path, "--method", "zero-filled", "--json")
            .Succeeds().Json;

        Assert.Equal(Psnr(Stored(release, "zero-filled")), Psnr(now), 0.001);
    }

    [Theory]
    [MemberData(nameof(Releases))]
    public void TheResultScoresAsItsReportSays(string release)
    {
        JsonElement now = DgecProgram.Run("compare", Fixture(release, "result"), Fixture(release, "scan.h5"), "--json")
            .Succeeds().Json;

        Assert.Equal(Psnr(Stored(release, "result")), Psnr(now), 0.001);
        using var images = new ReconReader(Fixture(release, "result/recon.h5"));
        Assert.Contains(images.ReadErrorSd(0)!.Values, error => error > 0);
        Assert.Contains(images.ReadImage(0).Values, value => value.Imaginary != 0);
    }

    [Theory]
    [MemberData(nameof(Releases))]
    public void TheModelStillWorksAndTheReportKeepsEveryMember(string release)
    {
        using var temp = new TempFolder();
        ProcessResult run = DgecProgram.Run(
            "recon", Fixture(release, "scan.h5"), "--out", temp.Path, "--model", Fixture(release, "model.pt"), "--json")
                .Succeeds();

        // The solver may change, so the old result is only a loose floor.
        string baseline = Fixture(release, "result");
        DgecProgram.Run("compare", temp.Path, baseline, "--psnr-tolerance", "2", "--ssim-tolerance", "0.1").Succeeds();
        JsonElement before = Stored(release, "result");
        Assert.Equal(
            before.GetProperty("model").GetProperty("sha256").GetString(),
            run.Json.GetProperty("model").GetProperty("sha256").GetString());
        Assert.Empty(Members(before, "").Except(Members(run.Json, "")));
    }

    private static string Fixture(string release, string name) => Path.Combine(Fixtures, release, name);

    private static JsonElement Stored(string release, string result) =>
        JsonElement.Parse(File.ReadAllText(Fixture(release, $"{result}/report.json")));

    private static double Psnr(JsonElement report) => report.GetProperty("mean").GetProperty("psnr").GetDouble();

    private static IEnumerable<string> Members(JsonElement element, string path) => element.ValueKind switch
    {
        JsonValueKind.Object =>
            element.EnumerateObject().SelectMany(member => Members(member.Value, $"{path}.{member.Name}")),
        JsonValueKind.Array => [path, .. element.EnumerateArray().SelectMany(item => Members(item, path))],
        _ => [path],
    };
}
