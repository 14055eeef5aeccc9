namespace DgecCore;

/// <summary>A failure whose message is written for the user: it names the file, the cause and the remedy.</summary>
public abstract class DgecException(string message, Exception? cause) : Exception(message, cause);

/// <summary>A file or an option is wrong. The program exits 2.</summary>
public sealed class BadInputException(string message, Exception? cause = null) : DgecException(message, cause);

/// <summary>The machine lacks a device, a library, memory or disk space. The program exits 3.</summary>
public sealed class MachineException(string message, Exception? cause = null) : DgecException(message, cause);
