using System.IO.Ports;

namespace HilBench.Devices.Serial;

/// <summary>
/// A link through System.IO.Ports, on any platform. Its reads and writes can block for ever on a port that was unplugged,
/// so each has a thread of its own, and the control loop touches only the queues between.
/// </summary>
internal sealed class PortLink : ISerialLink
{
    private const int TimeoutMs = 200;

    private readonly SerialPort port;
    private readonly PortLock? owner;
    private readonly Stream stream;
    private readonly ByteQueue incoming = new(1 << 16);

    // Small, so that a line that recovers does not replay old commands for long.
    private readonly ByteQueue outgoing = new(1024);
    private readonly AutoResetEvent queued = new(false);
    private readonly Thread writer;
    private volatile bool closing;
    private volatile string? failure;

    private PortLink(SerialPort port, PortLock? owner)
    {
        (this.port, this.owner) = (port, owner);
        stream = port.BaseStream;
        Start($"read {port.PortName}", ReadUntilClosed);
        writer = Start($"write {port.PortName}", WriteUntilClosed);
    }

    public string? Failure => failure;

    public static PortLink Open(SerialSettings settings)
    {
        if (!OperatingSystem.IsWindows() && !File.Exists(settings.Port))
        {
            throw new DeviceException(settings.Port, SerialSettings.NoSuchPort);
        }

        // Windows and macOS give a port one owner by themselves; Linux lets root open it twice.
        PortLock? owner = Libc.IsSupported ? PortLock.Take(settings) : null;
        SerialPort? port = null;
        try
        {
            port = new SerialPort(settings.Port, settings.Baud) { ReadTimeout = TimeoutMs, WriteTimeout = TimeoutMs };
            port.Open();
            if (settings.RaiseDtr)
            {
                port.DtrEnable = true;
            }

            port.DiscardInBuffer();
            return new PortLink(port, owner);
        }
        catch (Exception error) when (IsPortFailure(error))
        {
            port?.Dispose();
            owner?.Dispose();
            throw new DeviceException(
                settings.Port,
                $"cannot be opened at {settings.Baud} baud ({error.GetBaseException().Message}). "
                + "Check the port and the rate, and close other programs that use it.",
                error);
        }
    }

    public int Read(Span<byte> buffer) => incoming.Read(buffer);

    public void Write(ReadOnlySpan<byte> frame)
    {
        if (!closing && outgoing.TryWrite(frame))
        {
            queued.Set();
        }
    }

    public void Dispose()
    {
        if (closing)
        {
            return;
        }

        // The last frames are stop commands: give them time to leave.
        closing = true;
        queued.Set();
        writer.Join(2 * TimeoutMs);

        // Closing the port hangs once a write has timed out on a dead line, unless its stream is closed first.
        Start($"close {port.PortName}", () =>
        {
            using (owner)
            {
                stream.Dispose();
                port.Dispose();
            }
        }).Join(5 * TimeoutMs);
        queued.Dispose();
    }

    private static bool IsPortFailure(Exception error) =>
        error is IOException or UnauthorizedAccessException or InvalidOperationException or ArgumentException or TimeoutException
            or OperationCanceledException;

    private Thread Start(string name, Action work)
    {
        var thread = new Thread(() =>
        {
            try
            {
                work();
            }
            catch (Exception error) when (IsPortFailure(error))
            {
                failure ??= error is ObjectDisposedException ? "the port closed" : error.Message.TrimEnd('.');
            }
        })
        { Name = name, IsBackground = true };
        thread.Start();
        return thread;
    }

    private void ReadUntilClosed()
    {
        byte[] buffer = new byte[4096];
        while (!closing)
        {
            try
            {
                int count = stream.Read(buffer, 0, buffer.Length);
                incoming.TryWrite(count > 0 ? buffer.AsSpan(0, count) : throw new IOException("the port closed"));
            }
            catch (TimeoutException)
            {
                // Silence is for the supervisor to judge, by the age of the last reading.
            }
        }
    }

    private void WriteUntilClosed()
    {
        byte[] buffer = new byte[1024];
        while (!closing || outgoing.Count > 0)
        {
            if (outgoing.Read(buffer) is > 0 and int count)
            {
                WriteOrDrop(buffer, count);
            }
            else
            {
                queued.WaitOne(TimeoutMs);
            }
        }
    }

    private void WriteOrDrop(byte[] buffer, int count)
    {
        try
        {
            stream.Write(buffer, 0, count);
        }
        catch (TimeoutException)
        {
            // A busy machine can time a write out on a good line, and the stop commands that follow must still leave.
        }
    }
}
