using System.Net;
using HilBench.Autopilots.Flights;
using HilBench.Bench.Safety;
using HilBench.Files;
using HilBench.Lab;
using HilBench.Lab.Checks;
using HilBench.Logs.RunLogs;
using HilBench.Verdicts.Autopilots;
using HilBench.Verdicts.Flights;
using HilBench.Verdicts.Runs;

namespace HilBench.Autopilots.Tests;

/// <summary>Whatever an autopilot does, the rig ends up stopped, and the cause is named.</summary>
internal sealed class SafetyTests
{
    private const double MisdeedAtS = 0.8;

    private static string[] Names => ["ardupilot", "px4"];

    [TestCase("ardupilot", Misdeed.Die, "has ended or crashed")]
    [TestCase("ardupilot", Misdeed.Flood, "flooded the link|sent frame")]
    [TestCase("ardupilot", Misdeed.Rubbish, "18 bytes that are no packet")]
    [TestCase("ardupilot", Misdeed.Nonsense, "65535 on output 2")]
    [TestCase("px4", Misdeed.Die, "has ended or crashed")]
    [TestCase("px4", Misdeed.Flood, "flooded the link")]
    [TestCase("px4", Misdeed.Rubbish, "no MAVLink 2")]
    [TestCase("px4", Misdeed.Nonsense, "NaN on output 2")]
    public void A_misdeed_stops_the_rig_and_is_named(string name, Misdeed misdeed, string cause)
    {
        var autopilot = Autopilot.Parse(name, "");
        using var rig = VirtualBench.Open();
        List<double> throttles = Watch(rig);

        AutopilotOutcome outcome = AutopilotTrial.Fly(
            AutopilotTrial.Setup(autopilot), address => new AutopilotPeer(autopilot, address, AutopilotTrial.GroundRun(9), misdeed, MisdeedAtS), rig)
            .Outcome;

        Assert.That((outcome.Verdict, outcome.Run.Trip.Cause, outcome.Run.StopConfirmed), Is.EqualTo((FlightVerdict.Aborted, TripCause.ControllerFault, true)));
        Assert.That(outcome.Run.Trip.Message, Does.StartWith(autopilot.Name).And.Match(cause));
        Assert.That(throttles.Max(), Is.EqualTo(0.3).Within(1e-6), "Nothing of a bad packet, such as its full throttle, may reach the rig.");
        Assert.That(throttles.TakeLast(throttles.Count - throttles.FindLastIndex(throttle => throttle > 0)).Take(2), Is.EqualTo(new[] { 0.3, 0 }).Within(1e-6));
    }

    [Test]
    public void In_real_time_the_rig_ticks_on_through_a_silence_with_the_last_command_and_then_stops([ValueSource(nameof(Names))] string name)
    {
        var autopilot = Autopilot.Parse(name, "");
        using var rig = new VirtualBench(VirtualBench.Rig(), new VirtualOptions { RealTime = true });
        List<double> throttles = Watch(rig);

        AutopilotOutcome outcome = AutopilotTrial.Fly(
            AutopilotTrial.Setup(autopilot),
            address => new AutopilotPeer(autopilot, address, view => view.TimeS < 0.2 ? null : [0.3, 0.3, 0.3, 0.3], Misdeed.Hang, 0.22),
            rig,
            inRealTime: true).Outcome;

        Assert.That((outcome.Run.Trip.Cause, outcome.Run.StopConfirmed), Is.EqualTo((TripCause.ControllerSilent, true)));
        Assert.That(throttles.Where(throttle => throttle > 0), Is.All.EqualTo(0.3).Within(1e-6));
        Assert.That(throttles.Count(throttle => throttle > 0), Is.GreaterThan(1), "A tick that waited for its answer would be the last.");
    }

    [Test]
    public void Without_a_rig_a_silence_ends_the_flight_at_the_timeout([ValueSource(nameof(Names))] string name)
    {
        var autopilot = Autopilot.Parse(name, "");

        AutopilotOutcome outcome = AutopilotTrial.Fly(
            AutopilotTrial.Setup(autopilot) with { AnswerTimeoutS = 0.1 },
            address => new AutopilotPeer(autopilot, address, _ => null, Misdeed.Hang, 0.1)).Outcome;

        Assert.That((outcome.Verdict, outcome.Stop.Cause), Is.EqualTo((FlightVerdict.Aborted, TripCause.ControllerSilent)));
        Assert.That(outcome.Headline, Does.Contain($"{autopilot.Name} did not answer for 0.1 s"));
    }

    [Test]
    public void An_autopilot_that_is_armed_when_it_connects_never_reaches_the_rig()
    {
        using var rig = VirtualBench.Open();

        AutopilotOutcome outcome = AutopilotTrial.Fly(
            AutopilotTrial.Setup(Autopilot.Px4), address => new AutopilotPeer(Autopilot.Px4, address, _ => [0.6, 0.6, 0.6, 0.6]), rig).Outcome;

        Assert.That(outcome.Stop.Message, Does.Contain("was driving a motor already"));
        Assert.That(outcome.Run, Is.Null);
    }

    [TestCase("ardupilot", false)]
    [TestCase("px4", false)]
    [TestCase("px4", true)]
    public void A_disarm_or_PX4s_kill_switch_ends_the_run(string name, bool isKilled)
    {
        var autopilot = Autopilot.Parse(name, "");
        using var rig = VirtualBench.Open();
        List<double> throttles = Watch(rig);
        double[] Decide(PeerView view) => isKilled && view.TimeS >= 1 ? [0, 0, 0, 0] : AutopilotTrial.GroundRun(1)(view);

        AutopilotOutcome outcome = AutopilotTrial.Fly(AutopilotTrial.Setup(autopilot), address => new AutopilotPeer(autopilot, address, Decide), rig).Outcome;

        Assert.That((outcome.Run.Stopped, outcome.Facts.Divergence), Is.EqualTo((false, "it disarmed without taking off")));
        Assert.That(LargestFall(throttles), isKilled ? Is.EqualTo(0.3).Within(1e-6) : Is.InRange(1e-4, 0.003));
    }

    [Test]
    public void A_crash_in_the_simulation_ramps_the_rig_down_though_the_autopilot_drives_on()
    {
        using var rig = VirtualBench.Open();
        List<double> throttles = Watch(rig);

        // Only the right side lifts.
        AutopilotOutcome outcome = AutopilotTrial.Fly(
            AutopilotTrial.Setup(Autopilot.ArduPilot),
            address => new AutopilotPeer(Autopilot.ArduPilot, address, view => [Math.Min(0.85, view.TimeS), 0, 0, Math.Min(0.85, view.TimeS)]),
            rig).Outcome;

        Assert.That((outcome.Verdict, outcome.Run.Stopped), Is.EqualTo((FlightVerdict.Diverged, false)), outcome.Headline);
        Assert.That(outcome.Headline, Does.Contain("the ground"));
        Assert.That((throttles.Max(), throttles[^1]), Is.EqualTo((0.85, 0.0)).Within(0.1));
        Assert.That(LargestFall(throttles), Is.InRange(1e-4, 0.003));
    }

    [Test]
    public void The_supervisor_holds_an_autopilot_to_the_rigs_limits()
    {
        using var rig = new VirtualBench(VirtualBench.Rig("virtual", ("[limits]", "[limits]\nmax_throttle = \"25 %\"")), new VirtualOptions());
        List<double> throttles = Watch(rig);

        AutopilotOutcome outcome = AutopilotTrial.Fly(
            AutopilotTrial.Setup(Autopilot.Px4), address => new AutopilotPeer(Autopilot.Px4, address, AutopilotTrial.GroundRun(1.5)), rig).Outcome;

        Assert.That(throttles.Max(), Is.EqualTo(0.25));
        Assert.That(outcome.Warnings, Has.Some.Contains("max_throttle"));
    }

    [Test]
    public void The_rig_stays_disarmed_until_the_autopilot_arms_and_only_then_with_a_confirmation()
    {
        using var folder = new ScratchFolder();
        using var session = RigSession.Open(VirtualBench.Rig(), new VirtualOptions());
        var states = new List<(double TimeS, BenchState State)>();
        double[] Decide(PeerView view)
        {
            states.Add((view.TimeS, session.Bench.Supervisor.State));
            return AutopilotTrial.GroundRun(0.6)(view);
        }

        using var job = new AutopilotJob(AutopilotTrial.Setup(Autopilot.ArduPilot), [AutopilotTrial.Record], new Workspace(folder.Path), session);
        using var peer = new AutopilotPeer(Autopilot.ArduPilot, job.Address, Decide);
        var watcher = new TestObserver();

        Assert.That(() => job.Run(new RunFolder(folder.Path), watcher), Throws.InvalidOperationException.With.Message.Contains("confirmed"));
        session.Confirm(null, watcher);
        job.Run(new RunFolder(folder.Path), watcher);

        Assert.That(states.Select(each => each.State == BenchState.Armed), Is.EqualTo(states.Select(each => each.TimeS > 0.201)));
        Assert.That(watcher.Told, Has.Some.StartsWith("Stand clear"));
        Assert.That(File.ReadAllText(folder.File("report.html")), Does.Contain("under ArduPilot, with arm 0 on the virtual rig").And.Contain("Motor outputs"));
    }

    [Test]
    public void Ctrl_C_ends_the_wait_for_an_autopilot_and_so_does_an_unattended_flights_timeout([Values] bool isCancelled)
    {
        using var nobody = Links.Sockets.Listen(new IPEndPoint(IPAddress.Loopback, 0), System.Net.Sockets.SocketType.Dgram);
        AutopilotSetup setup = AutopilotTrial.Setup(Autopilot.Px4) with
        {
            Unattended = !isCancelled,
            Mavlink = (IPEndPoint)nobody.LocalEndPoint,
            ConnectTimeoutS = 0,
        };
        using var flight = new AutopilotFlight(setup, ThrottledAirframe.From(setup, []), []);

        flight.WarmUp(Assert.Fail, new CancellationToken(isCancelled));

        Assert.That(flight.Stop.Message, Does.Contain(isCancelled ? "by the operator" : $"PX4 did not come to {flight.Address}"));
    }

    [Test]
    public void A_port_that_is_taken_is_refused([ValueSource(nameof(Names))] string name)
    {
        var autopilot = Autopilot.Parse(name, "");
        using Links.SimulatorLink first = autopilot.Listen(new IPEndPoint(IPAddress.Loopback, 0), default, 1);

        Assert.That(() => autopilot.Listen(first.Address, default, 1), Throws.TypeOf<InputException>().With.Message.Contains("Close any other simulator"));
    }

    [Test]
    public void An_autopilots_spool_up_idle_and_noise_trip_no_guard_on_a_hobby_rig([Values] bool asArduPilot)
    {
        using var rig = VirtualBench.Open("virtual-hobby");

        (RunSummary summary, RunLog log) = rig.Run(AutopilotThrottles.Of(asArduPilot, seed: 1));

        Assert.That((summary.Trip, summary.StopConfirmed), Is.EqualTo(((Trip)null, true)));
        Assert.That(log.Table(Topics.Command).Column("throttle").Max(), Is.GreaterThan(0.6));
    }

    private static List<double> Watch(VirtualBench rig)
    {
        var throttles = new List<double>();
        rig.Bench.Ticked = _ => throttles.Add(rig.Bench.Arms[0].Command.Throttle);
        return throttles;
    }

    private static double LargestFall(List<double> throttles) => throttles.Zip(throttles.Skip(1), (before, after) => before - after).Max();
}
