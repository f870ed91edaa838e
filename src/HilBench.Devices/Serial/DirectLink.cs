using System.Runtime.InteropServices;

namespace HilBench.Devices.Serial;

/// <summary>A link on a non-blocking Linux descriptor. The tick itself reads and writes, so no thread's wake-up lies in the way.</summary>
internal sealed unsafe class DirectLink : ISerialLink
{
    private const nuint GetTermios2 = 0x802C542A;
    private const nuint SetTermios2 = 0x402C542B;
    private const nuint FlushQueues = 0x540B;
    private const nuint CountUnsent = 0x5411;
    private const nuint RaiseModemLines = 0x5416;
    private const nuint GetSerialInfo = 0x541E;
    private const nuint SetSerialInfo = 0x541F;
    private const int DrainMs = 200;

    private readonly PortLock port;

    // The tail of a write that the kernel had no room for. Until it has left, new frames are dropped whole.
    private readonly byte[] unsent = new byte[1024];
    private int unsentCount;

    private DirectLink(PortLock port) => this.port = port;

    public string? Failure { get; private set; }

    public static DirectLink Open(SerialSettings settings)
    {
        var link = new DirectLink(PortLock.Take(settings));
        if (link.Configure(settings) is { } problem)
        {
            link.port.Dispose();
            throw new DeviceException(settings.Port, problem);
        }

        link.AskForLowLatency();
        return link;
    }

    public int Read(Span<byte> buffer)
    {
        if (Failure is not null || buffer.IsEmpty)
        {
            return 0;
        }

        nint count = Libc.Read(port.Descriptor, buffer, buffer.Length);
        if (count == 0)
        {
            Failure = "the port closed";
        }

        return Checked(count);
    }

    public void Write(ReadOnlySpan<byte> frame)
    {
        if (unsentCount > 0)
        {
            Send(unsent.AsSpan(0, unsentCount));
        }

        if (unsentCount == 0 && frame.Length <= unsent.Length)
        {
            Send(frame);
        }
    }

    public void Dispose()
    {
        // The last frames are stop commands: give them time to leave. Closing would wait 30 s for any that cannot.
        int waiting = 0;
        for (int ms = 0; ms < DrainMs && Libc.Ioctl(port.Descriptor, CountUnsent, &waiting) == 0 && waiting > 0; ms++)
        {
            Thread.Sleep(1);
        }

        if (waiting > 0)
        {
            _ = Libc.Ioctl(port.Descriptor, FlushQueues, (void*)1);
        }

        Failure ??= "the port closed";
        port.Dispose();
    }

    private void Send(ReadOnlySpan<byte> bytes)
    {
        if (Failure is null)
        {
            ReadOnlySpan<byte> rest = bytes[Checked(Libc.Write(port.Descriptor, bytes, bytes.Length))..];
            rest.CopyTo(unsent);
            unsentCount = rest.Length;
        }
    }

    private int Checked(nint count)
    {
        if (count < 0 && Libc.Errno is not (Libc.WouldBlock or Libc.Interrupted))
        {
            Failure = "the port closed";
        }

        return (int)Math.Max(0, count);
    }

    private string? Configure(SerialSettings settings)
    {
        const uint anyBaud = 0x1000, eightBits = 0x30, receive = 0x80, hangUpOnClose = 0x400, noModem = 0x800;
        const int minimumBytes = 6;
        Termios2 before;
        if (Libc.Ioctl(port.Descriptor, GetTermios2, &before) != 0)
        {
            return "is not a serial port. Correct the port; hilbench doctor lists the ports.";
        }

        // With a minimum of one byte, an empty read says "would block", and only a hang-up reads as zero bytes.
        var raw = new Termios2
        {
            Control = anyBaud | eightBits | receive | noModem | (before.Control & hangUpOnClose),
            InputBaud = (uint)settings.Baud,
            OutputBaud = (uint)settings.Baud,
        };
        raw.Characters[minimumBytes] = 1;
        if (Libc.Ioctl(port.Descriptor, SetTermios2, &raw) != 0 || Libc.Ioctl(port.Descriptor, GetTermios2, &raw) != 0
            || Math.Abs(raw.OutputBaud - (long)settings.Baud) > 0.03 * settings.Baud)
        {
            return $"cannot run at {settings.Baud} baud. Choose a rate that the adapter has, such as 115200 or 1000000.";
        }

        int dtr = 2;
        if (settings.RaiseDtr && Libc.Ioctl(port.Descriptor, RaiseModemLines, &dtr) != 0)
        {
            return "has no DTR line. Remove dtr = true.";
        }

        _ = Libc.Ioctl(port.Descriptor, FlushQueues, (void*)0);
        return null;
    }

    // ASYNC_LOW_LATENCY in serial_struct.flags sets an FTDI adapter's latency timer to 1 ms, and needs no root. Other ports may refuse it.
    private void AskForLowLatency()
    {
        const int flags = 4, lowLatency = 1 << 13;
        int* info = stackalloc int[32];
        if (Libc.Ioctl(port.Descriptor, GetSerialInfo, info) == 0)
        {
            info[flags] |= lowLatency;
            _ = Libc.Ioctl(port.Descriptor, SetSerialInfo, info);
        }
    }

    [StructLayout(LayoutKind.Explicit, Size = 44)]
    private struct Termios2
    {
        [FieldOffset(8)]
        public uint Control;

        [FieldOffset(17)]
        public fixed byte Characters[19];

        [FieldOffset(36)]
        public uint InputBaud;

        [FieldOffset(40)]
        public uint OutputBaud;
    }
}
