using System.Net;
using System.Net.Sockets;
using System.Text.Json;
using HilBench.Autopilots;
using HilBench.Autopilots.Mavlink;
using HilBench.Flight;

namespace HilBench.Testing;

internal enum Misdeed
{
    None,
    Hang,
    Die,
    Flood,
    Rubbish,

    /// <summary>NaN from PX4, and a pulse of 65535 µs from ArduPilot.</summary>
    Nonsense,
}

/// <summary>What a peer was sent, in north-east-down. PX4's link tells only the time and the gyro here.</summary>
internal readonly record struct PeerView(double TimeS, Vec3 Gyro, Vec3 Position = default, Vec3 Velocity = default, Rotation Attitude = default);

/// <summary>Speaks either autopilot's side of the simulator link on a thread of its own, and may misbehave from a given time on.</summary>
internal sealed class AutopilotPeer : IDisposable
{
    private readonly Socket socket;
    private readonly Func<PeerView, double[]?> decide;
    private readonly Misdeed misdeed;
    private readonly double misdeedAtS;
    private readonly int rateHz;
    private readonly ManualResetEventSlim ended = new();
    private readonly Task running;

    /// <param name="autopilot">Whose link it speaks.</param>
    /// <param name="simulator">Where HilBench listens.</param>
    /// <param name="decide">Gives the outputs, each 0 to 1 for ArduPilot. Null while disarmed.</param>
    /// <param name="misdeed">What it does in place of an answer.</param>
    /// <param name="misdeedAtS">When.</param>
    /// <param name="rateHz">What ArduPilot asks for.</param>
    public AutopilotPeer(
        Autopilot autopilot, IPEndPoint simulator, Func<PeerView, double[]?> decide, Misdeed misdeed = default, double misdeedAtS = 0, int rateHz = 400)
    {
        bool isPx4 = autopilot == Autopilot.Px4;
        (this.decide, this.misdeed, this.misdeedAtS, this.rateHz) = (decide, misdeed, misdeedAtS, rateHz);
        socket = isPx4
            ? new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp) { NoDelay = true }
            : new Socket(AddressFamily.InterNetwork, SocketType.Dgram, ProtocolType.Udp);
        socket.Connect(simulator);
        running = Task.Factory.StartNew(() => Run(isPx4), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
    }

    public static byte[] ServoPacket(uint frame, int rateHz, params double[] shares)
    {
        using var packet = new MemoryStream();
        using var writer = new BinaryWriter(packet);
        writer.Write((ushort)18458);
        writer.Write((ushort)rateHz);
        writer.Write(frame);
        for (int channel = 0; channel < 16; channel++)
        {
            double share = shares.ElementAtOrDefault(channel);
            writer.Write(channel >= shares.Length ? (ushort)0 : double.IsNaN(share) ? ushort.MaxValue : (ushort)Math.Round(1000 + (1000 * share)));
        }

        return packet.ToArray();
    }

    public static byte[] ControlsFrame(ulong timeMicros, double[]? outputs)
    {
        Floats16 controls = default;
        foreach ((int index, double output) in (outputs ?? []).Index())
        {
            controls[index] = (float)output;
        }

        return Frame(new HilActuatorControls(timeMicros, Flags: 1, controls, Mode: (byte)(outputs is null ? 1 : 129)));
    }

    public static byte[] Frame<T>(T message)
        where T : unmanaged, IMessage
    {
        byte[] frame = new byte[MavlinkFrame.MaxBytes];
        return frame[..MavlinkFrame.Write(frame, message, sequence: 0, system: 1, component: 1)];
    }

    public static PeerView ViewOf(ReadOnlyMemory<byte> reply)
    {
        using var document = JsonDocument.Parse(reply);
        JsonElement json = document.RootElement, quaternion = json.GetProperty("quaternion");
        static Vec3 Vector(JsonElement array, int from = 0) => new(array[from].GetDouble(), array[from + 1].GetDouble(), array[from + 2].GetDouble());
        return new PeerView(
            json.GetProperty("timestamp").GetDouble(), Vector(json.GetProperty("imu").GetProperty("gyro")), Vector(json.GetProperty("position")),
            Vector(json.GetProperty("velocity")), new Rotation(quaternion[0].GetDouble(), Vector(quaternion, 1)));
    }

    public void Dispose()
    {
        ended.Set();
        socket.Dispose();
        running.GetAwaiter().GetResult();
        ended.Dispose();
    }

    private void Run(bool isPx4)
    {
        try
        {
            (isPx4 ? RunAsPx4 : (Action)RunAsArduPilot)();
        }
        catch (Exception error) when (error is SocketException or ObjectDisposedException)
        {
            // HilBench has closed the link, or the test has.
        }
    }

    private void RunAsArduPilot()
    {
        byte[] reply = new byte[1024];
        socket.Send(ServoPacket(0, rateHz, 0, 0, 0, 0));
        for (uint frame = 1; !ended.IsSet;)
        {
            // Like ArduPilot, it waits on after an empty datagram.
            if (socket.Receive(reply) is > 0 and int length)
            {
                Answer(ViewOf(reply.AsMemory(0, length)), (outputs, extra) => ServoPacket(frame + extra, rateHz, outputs ?? [0, 0, 0, 0]));
                frame++;
            }
        }
    }

    // Like PX4, it lets a few sensor messages pass before its first answer. Its time counts from the one after that.
    private void RunAsPx4()
    {
        const int BootSteps = 3;
        var reader = new MavlinkReader();
        ulong? startMicros = null;
        for (int steps = 0; socket.Receive(reader.Room()) is > 0 and int count;)
        {
            for (reader.Added(count); reader.Next();)
            {
                if (reader.Id == MessageId.HilSensor && ++steps >= BootSteps && reader.As<HilSensor>() is var sensor)
                {
                    // The first message of the flight is the first whose gyro has more than the link's own noise.
                    Vec3 gyro = new(sensor.GyroRadPerS.X, sensor.GyroRadPerS.Y, sensor.GyroRadPerS.Z);
                    startMicros ??= gyro.Length > 0.006 ? sensor.TimeMicros : null;
                    var view = new PeerView((sensor.TimeMicros - (startMicros ?? sensor.TimeMicros)) / 1e6, gyro);
                    Answer(view, (outputs, _) => ControlsFrame(sensor.TimeMicros, outputs));
                }
            }
        }
    }

    private void Answer(PeerView view, Func<double[]?, uint, byte[]> packet)
    {
        switch (view.TimeS >= misdeedAtS ? misdeed : Misdeed.None)
        {
            case Misdeed.Hang:
                ended.Wait();
                break;
            case Misdeed.Die:
                socket.Dispose();
                break;
            case Misdeed.Flood:
                for (uint extra = 0; !ended.IsSet; extra++)
                {
                    socket.Send(packet(decide(view), extra));
                }

                break;
            case Misdeed.Rubbish:
                socket.Send("GET / HTTP/1.1\r\n\r\n"u8);
                break;
            case Misdeed.Nonsense:
                socket.Send(packet([1, double.NaN, 1, 1], 0));
                break;
            default:
                socket.Send(packet(decide(view), 0));
                break;
        }
    }
}
