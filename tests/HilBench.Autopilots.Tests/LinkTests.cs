using System.Net;
using System.Net.Sockets;
using HilBench.Autopilots.Flights;
using HilBench.Autopilots.Links;
using HilBench.Autopilots.Mavlink;
using HilBench.Devices.Timing;
using HilBench.Flight;
using HilBench.Identification.Exports;
using HilBench.Verdicts.Runs;

namespace HilBench.Autopilots.Tests;

/// <summary>The test itself is the autopilot, packet by packet.</summary>
internal sealed class LinkTests
{
    private const long LongWaitMicros = 30_000_000;
    private const int RateHz = 200;

    private static readonly IPEndPoint AnyLoopbackPort = new(IPAddress.Loopback, 0);

    [Test]
    public void Only_the_first_ArduPilot_is_obeyed_and_rubbish_before_it_is_no_peer()
    {
        using SimulatorLink link = Autopilot.ArduPilot.Listen(AnyLoopbackPort, default, 1);
        using Socket stray = Dial(link, SocketType.Dgram), first = Dial(link, SocketType.Dgram), second = Dial(link, SocketType.Dgram);
        stray.Send(new byte[60_000]);
        first.Send(AutopilotPeer.ServoPacket(0, RateHz, 0));
        second.Send(AutopilotPeer.ServoPacket(1, RateHz, 1));
        Connect(link);

        link.Send(default);
        second.Send(AutopilotPeer.ServoPacket(1, RateHz, 1));
        first.Send(AutopilotPeer.ServoPacket(1, RateHz, 0.25));

        Assert.That((link.Receive(LongWaitMicros), link.Throttle(0), link.Fault), Is.EqualTo((Received.Answer, 0.25, (Trip)null)));
    }

    [Test]
    public void Once_PX4_has_connected_nobody_else_can()
    {
        using SimulatorLink link = Autopilot.Px4.Listen(AnyLoopbackPort, default, 1);
        using var first = new AutopilotPeer(Autopilot.Px4, link.Address, _ => null);

        Connect(link);

        Assert.That(() => Dial(link, SocketType.Stream), Throws.TypeOf<SocketException>());
    }

    [Test]
    public void The_requests_that_ArduPilot_repeats_during_a_pause_get_one_reply()
    {
        using SimulatorLink link = Autopilot.ArduPilot.Listen(AnyLoopbackPort, default, 1);
        using Socket peer = Dial(link, SocketType.Dgram);
        peer.Send(AutopilotPeer.ServoPacket(0, RateHz, 0));
        Connect(link);
        Array.ForEach([1, 2, 3], _ => peer.Send(AutopilotPeer.ServoPacket(0, RateHz, 0)));

        link.Send(default);
        peer.Receive(new byte[1000]);

        Assert.That((link.Receive(0), peer.Available, link.Fault), Is.EqualTo((Received.Nothing, 0, (Trip)null)));
    }

    [Test]
    public void A_late_answer_holds_the_last_command_and_is_counted_and_half_a_second_without_one_is_silence()
    {
        using SimulatorLink link = Autopilot.ArduPilot.Listen(AnyLoopbackPort, default, 1);
        using Socket peer = Dial(link, SocketType.Dgram);
        peer.Send(AutopilotPeer.ServoPacket(0, RateHz, 0));
        Connect(link);
        var frame = ThrottledAirframe.From(AutopilotTrial.Setup(Autopilot.ArduPilot), []);
        var controller = new AutopilotController(link, frame, new SystemClock(), answerTimeoutS: 30) { DeadlineMicros = 0 };
        var output = new ControlOutput(4);
        int steps = 0;
        void Step() => controller.Step(new ControlInput { TimeS = (double)steps++ / RateHz }, output);
        void Answer(uint count, double throttle)
        {
            peer.Send(AutopilotPeer.ServoPacket(count, RateHz, throttle));
            controller.DeadlineMicros = null;
            Step();
            controller.DeadlineMicros = 0;
        }

        Step();
        Answer(1, 0.4);
        Array.ForEach([1, 2, 3], _ => Step());
        Assert.That((controller.CommandOf(0).Throttle, controller.LateSteps, output.Failure), Is.EqualTo((0.4, 4L, (string)null)));
        Assert.That(controller.LongestHoldS, Is.EqualTo(0.015).Within(1e-9));

        Answer(2, 0.5);
        int answeredAt = steps;
        while (output.Failure is null && steps < 1000)
        {
            Step();
        }

        Assert.That((controller.CommandOf(0).Throttle, link.Fault.Cause), Is.EqualTo((0.5, TripCause.ControllerSilent)));
        Assert.That(steps - answeredAt, Is.EqualTo(RateHz / 2).Within(1));
    }

    [TestCase(0.0, 0.2)]
    [TestCase(0.5, 0.55)]
    [TestCase(-0.4, 0.0)]
    [TestCase(1.5, double.NaN)]
    public void PX4s_output_spans_the_exported_range_and_its_failsafe_value_stops_the_motor(double output, double throttle)
    {
        using SimulatorLink link = Autopilot.Px4.Listen(AnyLoopbackPort, new ThrottleRange(0.2, 0.9), 1);
        using var peer = new AutopilotPeer(Autopilot.Px4, link.Address, _ => [output]);

        Connect(link);

        Assert.That(link.Throttle(0), Is.EqualTo(throttle).Within(1e-6));
    }

    [Test]
    public void An_answer_from_the_future_is_a_fault()
    {
        using SimulatorLink link = Autopilot.Px4.Listen(AnyLoopbackPort, default, 1);
        using Socket peer = Dial(link, SocketType.Stream);
        peer.Send([.. AutopilotPeer.Frame(default(Heartbeat)), .. AutopilotPeer.ControlsFrame(ulong.MaxValue, [1])]);

        Connect(link);

        Assert.That((link.Fault.Message, link.Outputs[0]), Is.EqualTo(("PX4 answered for a time that has not come yet. Check what is connected.", 0.0)));
    }

    private static Socket Dial(SimulatorLink link, SocketType type)
    {
        var socket = new Socket(AddressFamily.InterNetwork, type, ProtocolType.Unspecified);
        socket.Connect(link.Address);
        return socket;
    }

    private static void Connect(SimulatorLink link)
    {
        while (link.Fault is null && !link.TryConnect())
        {
            // Each try waits a moment.
        }
    }
}
