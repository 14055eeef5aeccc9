using System.Security.Cryptography;
using System.Text;

namespace DgecCore.Batch;

/// <summary>
/// Named locks between the processes that share an output folder. Each is one byte of one file, locked as NFS
/// understands, and the kernel lets go of it when a process is killed. They do not keep threads apart.
/// </summary>
internal sealed class FolderLock(string path) : IDisposable
{
    /// <summary>EAGAIN, which an IOException carries as its HResult.</summary>
    public const int HeldElsewhere = 11;

    private readonly FileStream file = new(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.ReadWrite);

    public void Dispose() => file.Dispose();

    /// <summary>Waits for the lock and runs the work under it.</summary>
    public T Holding<T>(string name, Func<T> work, CancellationToken cancellation)
    {
        long position = BitConverter.ToUInt32(SHA256.HashData(Encoding.UTF8.GetBytes(name))) >> 1;
        bool held = Take(position, cancellation);
        try
        {
            return work();
        }
        finally
        {
            if (held && OperatingSystem.IsLinux())
            {
                file.Unlock(position, 1);
            }
        }
    }

    /// <summary>
    /// False on a cluster file system without locks. Shards are still safe there, as their scans differ.
    /// </summary>
    private bool Take(long position, CancellationToken cancellation)
    {
        while (OperatingSystem.IsLinux())
        {
            try
            {
                file.Lock(position, 1);
                return true;
            }
            catch (IOException error)
            {
                if (error.HResult != HeldElsewhere)
                {
                    break;
                }
            }

            cancellation.WaitHandle.WaitOne(100);
            cancellation.ThrowIfCancellationRequested();
        }

        return false;
    }
}
