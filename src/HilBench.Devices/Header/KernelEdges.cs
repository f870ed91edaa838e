using System.Runtime.InteropServices;
using HilBench.Devices.Serial;
using HilBench.Devices.Timing;

namespace HilBench.Devices.Header;

/// <summary>
/// A pin's edges from the kernel's GPIO character device (linux/gpio.h, version 2), which times them in its interrupt handler.
/// System.Device.Gpio is not used for this: it drops those times, and with libgpiod 2 one interrupted system call ends its
/// edge thread in silence, which would read as a rotor at rest.
/// </summary>
/// <param name="descriptor">Of a line request that does not block. Owned from here on.</param>
/// <param name="clock">The host's.</param>
internal sealed unsafe class KernelEdges(int descriptor, SystemClock clock) : IEdgeSource
{
    private const nuint RequestLine = 0xC250B407;
    private const nuint SetNonBlocking = 0x5421;
    private const ulong Input = 1 << 2;
    private const ulong FallingEdges = 1 << 5;
    private const ulong PullUp = 1 << 8;

    private readonly LineEvent[] events = new LineEvent[64];
    private int count;
    private int next;
    private bool isClosed;

    public bool HasFailed { get; private set; }

    /// <param name="chip">The descriptor of a <c>/dev/gpiochip</c>.</param>
    /// <param name="pin">The line's number on that chip.</param>
    /// <param name="clock">The host's.</param>
    /// <exception cref="DeviceException">The kernel refuses the pin.</exception>
    public static KernelEdges Open(int chip, int pin, SystemClock clock)
    {
        var request = new LineRequest { Line = (uint)pin, Lines = 1, Flags = Input | PullUp | FallingEdges, EventsKept = IEdgeSource.Capacity };
        "hilbench"u8.CopyTo(new Span<byte>(request.Consumer, 32));
        if (Libc.Ioctl(chip, RequestLine, &request) != 0)
        {
            int errno = Libc.Errno;
            throw new DeviceException($"pin {pin}", errno == Libc.Busy
                ? "is in use by another program or an overlay. Free it, or choose another pin."
                : $"gives no edges ({Marshal.GetPInvokeErrorMessage(errno)}). Check the pin's number, and that Linux is 5.10 or later.");
        }

        // A read that could block would hang the loop, so none is tried.
        int on = 1;
        return new KernelEdges(request.Descriptor, clock) { HasFailed = Libc.Ioctl(request.Descriptor, SetNonBlocking, &on) != 0 };
    }

    public bool TryRead(out Edge edge)
    {
        if (next == count && !HasFailed)
        {
            Span<byte> bytes = MemoryMarshal.AsBytes(events.AsSpan());
            nint read = Libc.Read(descriptor, bytes, bytes.Length);
            HasFailed = read == 0 || (read < 0 && Libc.Errno is not (Libc.WouldBlock or Libc.Interrupted));
            (next, count) = (0, (int)Math.Max(0, read) / sizeof(LineEvent));
        }

        bool found = next < count;
        edge = found ? new Edge(clock.FromMonotonic(events[next].Nanoseconds), events[next++].Number) : default;
        return found;
    }

    public void Dispose()
    {
        if (!isClosed)
        {
            (isClosed, HasFailed) = (true, true);
            _ = Libc.Close(descriptor);
        }
    }

    // struct gpio_v2_line_request
    [StructLayout(LayoutKind.Explicit, Size = 592)]
    private struct LineRequest
    {
        [FieldOffset(0)]
        public uint Line;

        [FieldOffset(256)]
        public fixed byte Consumer[32];

        [FieldOffset(288)]
        public ulong Flags;

        [FieldOffset(560)]
        public uint Lines;

        [FieldOffset(564)]
        public uint EventsKept;

        [FieldOffset(588)]
        public int Descriptor;
    }

    // struct gpio_v2_line_event
    [StructLayout(LayoutKind.Explicit, Size = 48)]
    private struct LineEvent
    {
        [FieldOffset(0)]
        public long Nanoseconds;

        [FieldOffset(20)]
        public uint Number;
    }
}
