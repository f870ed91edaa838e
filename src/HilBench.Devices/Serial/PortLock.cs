using System.Runtime.InteropServices;

namespace HilBench.Devices.Serial;

/// <summary>
/// Gives a Linux device file one owner. The lock is on the file itself, so it holds under any of its names, binds root too,
/// and goes with the process however that ends.
/// </summary>
internal sealed class PortLock : IDisposable
{
    private const int ExclusiveWithoutWaiting = 2 | 4;
    private const int Unlock = 8;

    private int descriptor;

    private PortLock(int descriptor) => this.descriptor = descriptor;

    /// <summary>Open and non-blocking.</summary>
    public int Descriptor => descriptor;

    /// <param name="path">The device file.</param>
    /// <param name="access"><see cref="Libc.ReadWrite"/> or <see cref="Libc.ReadOnly"/>.</param>
    /// <param name="group">The group that may usually open it.</param>
    /// <param name="ifMissing">The cause and the mend where there is no such file.</param>
    /// <exception cref="DeviceException">It is missing, forbidden or in use.</exception>
    public static PortLock Take(string path, int access, string group, string ifMissing)
    {
        int descriptor = Libc.Open(path, access | Libc.NoControllingTerminal | Libc.NonBlocking | Libc.CloseOnExec);
        if (descriptor >= 0 && Libc.Flock(descriptor, ExclusiveWithoutWaiting) == 0)
        {
            return new PortLock(descriptor);
        }

        int errno = Libc.Errno;
        if (descriptor >= 0)
        {
            _ = Libc.Close(descriptor);
        }

        throw new DeviceException(path, errno switch
        {
            Libc.NoEntry => ifMissing,
            Libc.WouldBlock or Libc.Busy => "is in use by another hilbench or another program. Stop that one first.",
            Libc.AccessDenied => $"permission denied. Run sudo usermod -aG {group} $USER, then log in again.",
            _ => $"cannot be opened ({Marshal.GetPInvokeErrorMessage(errno)}). Check the path and the device.",
        });
    }

    public static PortLock Take(SerialSettings serial) => Take(serial.Port, Libc.ReadWrite, "dialout", SerialSettings.NoSuchPort);

    public void Dispose()
    {
        if (Interlocked.Exchange(ref descriptor, -1) is >= 0 and int open)
        {
            // A child process holds a copy of the descriptor, and so the lock, from its fork until its exec.
            _ = Libc.Flock(open, Unlock);
            _ = Libc.Close(open);
        }
    }
}
