using System.CommandLine;
using DgecCli.Plumbing;
using DgecCore.Pipeline;

namespace DgecCli;

/// <summary>The options of every command that writes result folders.</summary>
internal static class RunOptions
{
    public static Command AddTo(Command command)
    {
        command.Add(SharedOptions.Threads);
        command.Add(SharedOptions.Json);
        command.Add(SharedOptions.Quiet);
        command.Add(SharedOptions.Overwrite);
        return command;
    }

    public static RunSettings Read(Invocation call) => new()
    {
        Threads = call.Get(SharedOptions.Threads),
        Overwrite = call.Get(SharedOptions.Overwrite),
        Exports = call.Get(ExportOption.Formats) ?? [],
        Cancellation = call.Cancellation,
        OnProgress = !call.Terminal.ShowsProgress ? null : progress => call.Terminal.Progress(
            progress.Fraction, progress.Slices > 1 ? $"{progress.SlicesDone} of {progress.Slices} slices" : ""),
    };
}
