using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using HilBench.Autopilots.Links;
using HilBench.Verdicts.Runs;

namespace HilBench.Autopilots.ArduPilot;

/// <summary>ArduPilot's JSON backend, over UDP. It sends its outputs as a request, and waits for one reply to each.</summary>
internal sealed class ArduPilotLink(IPEndPoint address) : SimulatorLink("ArduPilot")
{
    private const long ConnectWaitMicros = 50_000;
    private const int LeastRateHz = 100, MostRateHz = 4000;

    // In µs. An output that is off reads 0.
    private const double ShortestPulse = 800, LowPulse = 1000, HighPulse = 2000, LongestPulse = 2200;

    // ArduPilot repeats a request after 1 s. A repeat that comes sooner after our reply has crossed it, and needs no second one.
    private static readonly TimeSpan ReplyLostAfter = TimeSpan.FromSeconds(0.5);

    private static readonly TimeSpan FirstProbeAfter = TimeSpan.FromMilliseconds(50);

    private readonly Socket socket = Sockets.Listen(address, SocketType.Dgram);
    private readonly byte[] request = new byte[ArduPilotPackets.MaxBytes];
    private readonly byte[] reply = new byte[ArduPilotPackets.MaxBytes];
    private ServoFrame first;
    private uint frame;
    private bool owesReply;
    private int replyBytes;
    private long repliedAt;
    private TimeSpan probeAfter;
    private double repliedS;
    private double offeredS;

    public override IPEndPoint Address => (IPEndPoint)socket.LocalEndPoint!;

    public override double RateHz => first.RateHz;

    public override double ClockOffsetS => first.Count / RateHz;

    public override double UnansweredS => owesReply ? 0 : offeredS - repliedS + (1 / RateHz);

    public override bool TryConnect()
    {
        if (!socket.IsReadableWithin(ConnectWaitMicros) || ReadFromAnyone() is not ({ } hello, { } peer))
        {
            return false;
        }

        if (hello.RateHz is < LeastRateHz or > MostRateHz)
        {
            Fail(TripCause.ControllerFault, $"asks for {hello.RateHz} Hz. Set SIM_RATE_HZ to 1200, and start it again.");
            return false;
        }

        // From here on the system drops what others send. What they have sent already is dropped with the peer's own repeats.
        socket.Connect(peer);
        for (int packets = 0; packets < MostPacketsInStep && socket.IsReadableWithin(0); packets++)
        {
            socket.Receive(request, SocketFlags.None, out _);
        }

        (first, frame, owesReply) = (hello, hello.Count, true);
        return true;
    }

    public override void Send(in SensorSample sample)
    {
        offeredS = sample.TimeS;
        if (!owesReply)
        {
            return;
        }

        // Repeats queue up during a pause. Read after the reply, they would look like a sign that it was lost.
        for (int packets = 0; Fault is null && Receive(0) != Received.Nothing; packets++)
        {
            if (packets == MostPacketsInStep)
            {
                FailAsFlooded();
            }
        }

        // ArduPilot's clock moves by the difference of two timestamps, the first of which is 0.
        replyBytes = ArduPilotPackets.WriteSensors(reply, sample with { TimeS = sample.TimeS + (1 / RateHz) });
        (owesReply, repliedS) = (false, sample.TimeS);
        Reply();
    }

    public override Received Receive(long waitMicros)
    {
        if (Fault is not null || !socket.IsReadableWithin(waitMicros))
        {
            ProbeIfDue();
            return Received.Nothing;
        }

        int length = socket.Receive(request, SocketFlags.None, out SocketError error);
        if (error is SocketError.Success or SocketError.MessageSize)
        {
            return Take(request.AsSpan(0, length));
        }

        if (error != SocketError.WouldBlock)
        {
            FailAsGone();
        }

        return Received.Nothing;
    }

    public override bool IsArmed(int motors)
    {
        bool isAnyDriven = false;
        for (int output = 0; output < motors; output++)
        {
            isAnyDriven |= Throttle(output) > 0;
        }

        return isAnyDriven;
    }

    public override double Throttle(int output) => Outputs[output] == 0 ? 0 : ShareOfRange(Outputs[output]);

    public override double Position(int output) => Outputs[output] == 0 ? 0 : (2 * ShareOfRange(Outputs[output])) - 1;

    public override void Dispose() => socket.Dispose();

    private static double ShareOfRange(double pulse) =>
        pulse is >= ShortestPulse and <= LongestPulse ? Math.Clamp((pulse - LowPulse) / (HighPulse - LowPulse), 0, 1) : double.NaN;

    private (ServoFrame? Frame, EndPoint? Peer) ReadFromAnyone()
    {
        try
        {
            EndPoint peer = new IPEndPoint(IPAddress.Any, 0);
            int length = socket.ReceiveFrom(request, ref peer);
            return (ArduPilotPackets.ReadServos(request.AsSpan(0, length), Outputs), peer);
        }
        catch (SocketException)
        {
            return default;
        }
    }

    private Received Take(ReadOnlySpan<byte> packet)
    {
        Span<double> pulses = stackalloc double[MaxOutputs];
        if (ArduPilotPackets.ReadServos(packet, pulses) is not { Count: var count })
        {
            Fail(TripCause.ControllerFault, $"sent {packet.Length} bytes that are no packet of its JSON backend. Check what is connected.");
        }
        else if (count == frame)
        {
            if (!owesReply && Stopwatch.GetElapsedTime(repliedAt) > ReplyLostAfter)
            {
                Reply();
            }
        }
        else if (owesReply)
        {
            FailAsFlooded();
        }
        else if (count != frame + 1)
        {
            Fail(TripCause.ControllerFault, $"sent frame {count} after frame {frame}. If it was restarted, start HilBench again too.");
        }
        else
        {
            (frame, owesReply) = (count, true);
            pulses.CopyTo(Outputs);
            return Received.Answer;
        }

        return Received.Other;
    }

    private void Reply()
    {
        (repliedAt, probeAfter) = (Stopwatch.GetTimestamp(), FirstProbeAfter);
        Transmit(reply.AsSpan(0, replyBytes));
    }

    // UDP tells of a peer that has ended only by refusing a datagram. ArduPilot reads an empty one as none.
    // The gaps double, so that the probes never fill the queue of one that stands in a debugger.
    private void ProbeIfDue()
    {
        if (Fault is null && !owesReply && Stopwatch.GetElapsedTime(repliedAt) > probeAfter)
        {
            probeAfter *= 2;
            Transmit([]);
        }
    }

    private void Transmit(ReadOnlySpan<byte> datagram)
    {
        socket.Send(datagram, SocketFlags.None, out SocketError error);
        if (error is SocketError.ConnectionRefused or SocketError.ConnectionReset)
        {
            FailAsGone();
        }
    }
}
