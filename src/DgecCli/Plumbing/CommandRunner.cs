using System.CommandLine;
using System.CommandLine.Invocation;
using DgecCore;
using DgecCore.Pipeline;

namespace DgecCli.Plumbing;

/// <summary>Runs a command, and turns whatever stops it into one line and an exit code.</summary>
internal static class CommandRunner
{
    private const string DebugVariable = "DGEC_DEBUG";

    public static int Run(RootCommand root, string[] arguments)
    {
        // Without a replacer, a file whose name starts with @ is a file and not a list of options.
        ParseResult parsed = root.Parse(
            arguments.Length == 0 ? ["--help"] : arguments,
            new ParserConfiguration { ResponseFileTokenReplacer = null });
        if (UsageError(parsed) is { } mistake)
        {
            Command command = parsed.CommandResult.Command;
            Terminal.Error($"{mistake} See '{(command == root ? "dgec" : $"dgec {command.Name}")} --help'.");
            return (int)ExitCode.BadInput;
        }

        return parsed.Invoke(new InvocationConfiguration { EnableDefaultExceptionHandler = false });
    }

    /// <summary>Gives a command its body, and returns the command.</summary>
    public static Command Runs(this Command command, Func<Invocation, ExitCode> body)
    {
        command.SetAction(parsed => (int)Guarded(parsed, body));
        return command;
    }

    private static ExitCode Guarded(ParseResult parsed, Func<Invocation, ExitCode> body)
    {
        using var interruption = new Interruption();
        try
        {
            using var terminal = new Terminal(parsed.GetValue(SharedOptions.Quiet));
            return body(new Invocation(parsed, terminal, interruption.Token));
        }
        catch (Exception) when (interruption.Token.IsCancellationRequested)
        {
            Terminal.Error("Interrupted.");
            return ExitCode.Interrupted;
        }
        catch (Exception error)
        {
            return Report(error);
        }
    }

    private static ExitCode Report(Exception error)
    {
        if (Environment.GetEnvironmentVariable(DebugVariable) is { Length: > 0 })
        {
            Console.Error.WriteLine(error);
        }

        DgecException? known = Failures.Explain(error);
        Terminal.Error(known?.Message
            ?? $"Internal error ({error.GetBaseException().GetType().Name}: {error.GetBaseException().Message}). "
            + $"Run again with {DebugVariable}=1 and report the output.");
        return known switch
        {
            BadInputException => ExitCode.BadInput,
            MachineException => ExitCode.MachineLacks,
            _ => ExitCode.InternalError,
        };
    }

    private static string? UsageError(ParseResult parsed)
    {
        if (parsed.Action is not (ParseErrorAction or null) && parsed.Action != parsed.CommandResult.Command.Action)
        {
            return null;
        }

        // A command that takes any number of files would otherwise swallow a misspelt option as one of them.
        string? unknownOption = parsed.Tokens
            .TakeWhile(token => token.Type != System.CommandLine.Parsing.TokenType.DoubleDash)
            .Where(token => token.Type == System.CommandLine.Parsing.TokenType.Argument)
            .Select(token => token.Value)
            .FirstOrDefault(value => value.StartsWith("--", StringComparison.Ordinal));
        if (unknownOption is not null)
        {
            return $"Unknown or misplaced option '{unknownOption}'.";
        }

        if (parsed.CommandResult.Command is RootCommand root && parsed.UnmatchedTokens is [var first, ..])
        {
            string commands = string.Join(", ", root.Subcommands.Where(c => !c.Hidden).Select(c => c.Name));
            return $"'{first}' is not a command. The commands are {commands}.";
        }

        return parsed.Errors is [var error, ..] ? error.Message.TrimEnd('.') + "." : null;
    }
}
