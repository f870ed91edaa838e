using System.Runtime.InteropServices;
using System.Text;
using HilBench.Devices;
using HilBench.Devices.Serial;

namespace HilBench.VirtualRig.Terminals;

/// <summary>The device's end of a Linux pseudo-terminal. Another process opens <see cref="Path"/> as it would a serial port.</summary>
internal sealed partial class PseudoTerminal : ISerialLink
{
    private const int OpenFlags = Libc.ReadWrite | Libc.NoControllingTerminal | Libc.NonBlocking | Libc.CloseOnExec;

    private int master;
    private readonly int slave;

    public PseudoTerminal()
    {
        Span<byte> name = stackalloc byte[128];
        if (!OperatingSystem.IsLinux() || (master = PosixOpenpt(OpenFlags)) < 0 || Unlockpt(master) != 0 || PtsName(master, name, name.Length) != 0)
        {
            throw new DeviceException(
                "virtual-rig", "cannot make a pseudo-terminal. It needs Linux; elsewhere, give the virtual rig's file to calibrate or fly.");
        }

        Path = Encoding.ASCII.GetString(name[..name.IndexOf((byte)0)]);

        // Holding the other end open keeps the line up between hosts, and raw mode keeps it from echoing what is sent meanwhile.
        slave = Libc.Open(Path, OpenFlags);
        Span<byte> termios = stackalloc byte[256];
        _ = GetAttributes(slave, termios);
        MakeRaw(termios);
        _ = SetAttributes(slave, 0, termios);
    }

    public string Path { get; }

    public string? Failure => null;

    public int Read(Span<byte> buffer) => (int)Math.Max(0, Libc.Read(master, buffer, buffer.Length));

    public void Write(ReadOnlySpan<byte> frame) => _ = Libc.Write(master, frame, frame.Length);

    public void Dispose()
    {
        if (Interlocked.Exchange(ref master, -1) is >= 0 and int descriptor)
        {
            _ = Libc.Close(slave);
            _ = Libc.Close(descriptor);
        }
    }

    [LibraryImport("libc", EntryPoint = "posix_openpt")]
    private static partial int PosixOpenpt(int flags);

    [LibraryImport("libc", EntryPoint = "unlockpt")]
    private static partial int Unlockpt(int descriptor);

    [LibraryImport("libc", EntryPoint = "ptsname_r")]
    private static partial int PtsName(int descriptor, Span<byte> name, nint length);

    [LibraryImport("libc", EntryPoint = "tcgetattr")]
    private static partial int GetAttributes(int descriptor, Span<byte> termios);

    [LibraryImport("libc", EntryPoint = "cfmakeraw")]
    private static partial void MakeRaw(Span<byte> termios);

    [LibraryImport("libc", EntryPoint = "tcsetattr")]
    private static partial int SetAttributes(int descriptor, int when, ReadOnlySpan<byte> termios);
}
