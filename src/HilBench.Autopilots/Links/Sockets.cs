using System.Globalization;
using System.Net;
using System.Net.Sockets;
using HilBench.Files;

namespace HilBench.Autopilots.Links;

internal static class Sockets
{
    private const int MicrosPerMilli = 1000;

    /// <summary>Reads PORT, ADDRESS or ADDRESS:PORT. What is left out is the loopback address, or the usual port.</summary>
    /// <exception cref="InputException">It is none of those.</exception>
    public static IPEndPoint ParseAddress(string? text, int usualPort, string place)
    {
        static int? Port(string digits) => ushort.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out ushort port) ? port : null;

        // IPAddress alone would take "127.1" and "0x7f.0.0.1" too.
        static IPAddress? Host(string dotted) => IPAddress.TryParse(dotted, out IPAddress? host) && host.ToString() == dotted ? host : null;

        (IPAddress? host, int? port) = text?.Split(':') switch
        {
            null => (IPAddress.Loopback, usualPort),
            [string only] => Port(only) is { } number ? (IPAddress.Loopback, number) : (Host(only), (int?)usualPort),
            [string dotted, string digits] => (Host(dotted), Port(digits)),
            _ => (null, null),
        };
        return host is not null && port is { } known
            ? new IPEndPoint(host, known)
            : throw new InputException(place, $"\"{text}\" is not an address. Write it like {usualPort}, 127.0.0.1 or 127.0.0.1:{usualPort}.");
    }

    /// <exception cref="InputException">The port is taken, or the address is not this computer's.</exception>
    public static Socket Listen(IPEndPoint address, SocketType type)
    {
        var socket = new Socket(address.AddressFamily, type, ProtocolType.Unspecified);
        try
        {
            socket.Bind(address);
            if (type == SocketType.Stream)
            {
                socket.Listen(backlog: 1);
            }

            socket.Blocking = false;
            return socket;
        }
        catch (SocketException error)
        {
            socket.Dispose();
            throw new InputException(
                "--listen", $"cannot listen on {address} ({error.Message}). Close any other simulator, or give another address.", error);
        }
    }

    /// <summary>The system waits in whole milliseconds, so the wait is rounded up: rounded down, it would spin.</summary>
    public static bool IsReadableWithin(this Socket socket, long waitMicros)
    {
        int micros = (int)((waitMicros + MicrosPerMilli - 1) / MicrosPerMilli * MicrosPerMilli);

        // A datagram that was refused shows as an error, which only a read clears.
        return socket.Poll(micros, SelectMode.SelectRead) || socket.Poll(0, SelectMode.SelectError);
    }
}
