using System.Text.Json;
using DgecTests.Support;

namespace DgecTests.Installation;

public class InstallationTests
{
    [Fact]
    public void DoctorRunsTheModelAndOnlyWarnsWithoutFftw()
    {
        JsonElement report = DgecProgram.Run(
            new Dictionary<string, string> { ["DGEC_FFT"] = "libtorch" }, "doctor", "--json").Succeeds().Json;

        Assert.True(report.GetProperty("ready").GetBoolean());
        Assert.Equal("warning", Check(report, "FFTW").GetProperty("status").GetString());
        Assert.Contains("reconstructs a test scan", Check(report, "model").GetProperty("found").GetString());
    }

    [Fact]
    public void DoctorSaysWhatToDoAboutAMissingLibtorch()
    {
        using var temp = new TempFolder();
        foreach (string file in Directory.GetFiles(AppContext.BaseDirectory).Where(file =>
            !Path.GetFileName(file).Contains(".so")))
        {
            // The runtime would follow a link back to the complete folder.
            File.Copy(file, temp[Path.GetFileName(file)]);
        }

        JsonElement report =
            RunningProcess.Run(DgecProgram.CommandLine[0], [temp["dgec.dll"], "doctor", "--json"]).Exits(3).Json;
        Assert.Contains("install dgec again", Check(report, "libtorch").GetProperty("found").GetString());
    }

    [Theory]
    [InlineData("dgec ba", "batch")]
    [InlineData("dgec batch --sub", "--submission")]
    [InlineData("dgec recon scan.h5 --device c", "cpu cuda")]
    [InlineData("dgec recon sca", "")]
    public void BashCompletesCommandsOptionsAndChoices(string line, string expected)
    {
        const string Ask = "COMP_WORDS=($1); COMP_CWORD=$((${#COMP_WORDS[@]} - 1)); _dgec; echo \"${COMPREPLY[*]}\"";
        string script = DgecProgram.Run("completion", "bash").Succeeds().Output;
        Assert.Equal(expected, RunningProcess.Run("bash", ["-c", script + Ask, "bash", line]).Succeeds().Output.Trim());
    }

    [SkippableFact]
    public void FishCompletesChoices()
    {
        Oracle.Require("fish");
        string script = DgecProgram.Run("completion", "fish").Succeeds().Output;
        string offered = Oracle.Run(
            "fish", "--no-config", "-c", $"function dgec; end; {script} complete -C 'dgec recon --method d'").Output;
        Assert.Equal(["dgec", "dvdamp"], offered.Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line =>
            line.Split('\t')[0]).Take(2));
    }

    private static JsonElement Check(JsonElement report, string name) =>
        report.GetProperty("checks").EnumerateArray().Single(check => check.GetProperty("name").GetString() == name);
}
