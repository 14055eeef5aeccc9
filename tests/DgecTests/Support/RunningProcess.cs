using System.Diagnostics;

namespace DgecTests.Support;

/// <summary>A child process whose output is being collected. Disposing of it ends it.</summary>
internal sealed class RunningProcess : IDisposable
{
    // Only a hang comes near this.
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(5);

    private readonly Process process;
    private readonly Task<string> output, error;

    public RunningProcess(
        string program,
        IEnumerable<string> arguments,
        IReadOnlyDictionary<string, string>? environment = null,
        string? folder = null)
    {
        var start = new ProcessStartInfo(program, arguments)
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            WorkingDirectory = folder,
        };
        foreach ((string name, string value) in environment ?? new Dictionary<string, string>())
        {
            start.Environment[name] = value;
        }

        process = Process.Start(start)!;
        process.StandardInput.Close();
        (output, error) = (process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
    }

    public bool HasExited => process.HasExited;

    public static ProcessResult Run(
        string program,
        IEnumerable<string> arguments,
        IReadOnlyDictionary<string, string>? environment = null,
        string? folder = null)
    {
        using var running = new RunningProcess(program, arguments, environment, folder);
        return running.Wait();
    }

    /// <param name="name">INT, TERM or KILL.</param>
    public void Signal(string name) => Run("/bin/sh", ["-c", $"kill -{name} {process.Id}"]);

    /// <summary>Waits until something holds, and fails the test if the process ends first.</summary>
    public void WaitUntil(Func<bool> condition)
    {
        for (var clock = Stopwatch.StartNew(); !condition(); Thread.Sleep(10))
        {
            Assert.False(clock.Elapsed > Patience, "The process hangs.");
            if (HasExited && !condition())
            {
                Assert.Fail($"The process ended too soon: {Wait()}");
            }
        }
    }

    public ProcessResult Wait()
    {
        Assert.True(process.WaitForExit(Patience), "The process hangs.");
        return new ProcessResult(process.ExitCode, output.Result, error.Result);
    }

    public void Dispose()
    {
        process.Kill(entireProcessTree: true);
        process.Dispose();
    }
}
