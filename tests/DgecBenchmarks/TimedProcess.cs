using System.Diagnostics;
using System.Globalization;

namespace DgecBenchmarks;

internal readonly record struct Measurement(double Seconds, double Megabytes, string Output);

internal static class TimedProcess
{
    /// <summary>Runs a program under GNU time, which gives its peak resident memory. It must succeed.</summary>
    public static Measurement Run(IEnumerable<string> commandLine, params (string Name, string Value)[] environment)
    {
        var start = new ProcessStartInfo("/usr/bin/time", ["-f", "%M", .. commandLine])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        Array.ForEach(environment, variable => start.Environment[variable.Name] = variable.Value);
        var clock = Stopwatch.StartNew();
        using Process process = Process.Start(start)!;
        string errors = "";
        var errorReader = new Thread(() => errors = process.StandardError.ReadToEnd());
        errorReader.Start();
        string output = process.StandardOutput.ReadToEnd();
        errorReader.Join();
        process.WaitForExit();
        return process.ExitCode == 0
            ? new(clock.Elapsed.TotalSeconds, double.Parse(errors.TrimEnd().Split('\n')[^1], CultureInfo.InvariantCulture) / 1024,
                output)
            : throw new InvalidOperationException($"{string.Join(' ', commandLine)} failed: {errors}");
    }
}
