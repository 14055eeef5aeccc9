using System.CommandLine;

namespace DgecCli.Plumbing;

/// <summary>What a running command is given.</summary>
/// <param name="Cancellation">Set by Ctrl-C and SIGTERM. A command checks it often and lets the exception fly.</param>
internal sealed record Invocation(ParseResult Parsed, Terminal Terminal, CancellationToken Cancellation)
{
    public T Get<T>(Option<T> option) => Parsed.GetValue(option)!;

    public T Get<T>(Argument<T> argument) => Parsed.GetValue(argument)!;

    /// <summary>Whether the user typed the option, as opposed to its default standing.</summary>
    public bool Has(Option option) => Parsed.GetResult(option) is { Implicit: false };
}
