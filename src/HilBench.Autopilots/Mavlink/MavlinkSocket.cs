using System.Net.Sockets;
using HilBench.Autopilots.Links;

namespace HilBench.Autopilots.Mavlink;

/// <summary>MAVLink on a connected socket, which it owns. It allocates nothing, and waits only as long as it is told to.</summary>
internal sealed class MavlinkSocket : IDisposable
{
    private readonly Socket socket;
    private readonly byte system;
    private readonly byte component;
    private byte sequence;

    public MavlinkSocket(Socket socket, byte system, byte component)
    {
        (this.socket, this.system, this.component) = (socket, system, component);
        socket.Blocking = false;
        if (IsStream)
        {
            socket.NoDelay = true;
        }
    }

    public MavlinkReader Reader { get; } = new();

    /// <summary>The far end of a stream has gone, or has stopped reading.</summary>
    public bool IsBroken { get; private set; }

    private bool IsStream => socket.SocketType == SocketType.Stream;

    public void Send<T>(in T message)
        where T : unmanaged, IMessage
    {
        Span<byte> frame = stackalloc byte[MavlinkFrame.MaxBytes];
        int length = MavlinkFrame.Write(frame, message, sequence++, system, component);
        int sent = socket.Send(frame[..length], SocketFlags.None, out _);
        IsBroken |= IsStream && sent != length;
    }

    /// <summary>Moves what has arrived into the <see cref="Reader"/>, and says whether there was any.</summary>
    public bool Fill(long waitMicros)
    {
        if (IsBroken || !socket.IsReadableWithin(waitMicros))
        {
            return false;
        }

        int count = socket.Receive(Reader.Room(), SocketFlags.None, out SocketError error);
        IsBroken |= IsStream && count <= 0 && error != SocketError.WouldBlock;
        Reader.Added(Math.Max(0, count));
        return count > 0;
    }

    public void Dispose() => socket.Dispose();
}
