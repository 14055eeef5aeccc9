namespace DgecCli.Plumbing;

internal enum ExitCode
{
    Done = 0,

    /// <summary>A threshold was missed, or part of a batch failed.</summary>
    CheckFailed = 1,

    BadInput = 2,

    /// <summary>The machine lacks a device, a library, memory or disk space.</summary>
    MachineLacks = 3,

    /// <summary>A fault in dgec itself (EX_SOFTWARE of sysexits.h).</summary>
    InternalError = 70,

    Interrupted = 130,
}
