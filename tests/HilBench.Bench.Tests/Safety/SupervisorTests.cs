using HilBench.Bench.Loop;
using HilBench.Devices;
using HilBench.Files;
using HilBench.Logs;
using HilBench.Logs.RunLogs;
using HilBench.Verdicts.Runs;

namespace HilBench.Bench.Tests.Safety;

public sealed class SupervisorTests
{
    [Test]
    public void A_trip_latches_until_it_is_cleared_even_when_its_cause_is_gone()
    {
        using var rig = VirtualBench.Open(faults: "emergency-stop=1");
        rig.Run(Script.Hold(0.4, 2));
        rig.World.EmergencyStopOpen = false;

        (RunSummary latched, RunLog log) = rig.Run(Script.Hold(0.4, 1));
        rig.Bench.Supervisor.Clear();
        RunSummary cleared = rig.Run(Script.Hold(0.4, 1)).Summary;

        Assert.That(latched.Trip?.Cause, Is.EqualTo(TripCause.EmergencyStop));
        Assert.That(log.Events.Select(logged => logged.Text), Has.None.EqualTo("armed"));
        Assert.That(cleared.Trip, Is.Null);
    }

    [Test]
    public void An_open_e_stop_refuses_arming()
    {
        using var rig = VirtualBench.Open();
        rig.World.EmergencyStopOpen = true;

        (RunSummary summary, RunLog log) = rig.Run(Script.Hold(0.4, 1));

        Assert.That(summary.Trip?.Cause, Is.EqualTo(TripCause.EmergencyStop));
        Assert.That(log.Table(Topics.Command), Is.Null);
    }

    [Test]
    public void Whatever_is_asked_the_devices_get_a_command_within_the_limits()
    {
        using var rig = new VirtualBench(
            VirtualBench.Rig(
                "virtual", ("# max_throttle", "max_throttle"), ("# min_rise_time", "min_rise_time"), ("# min_fall_time", "min_fall_time")), new());
        ArmCommand[] wild = [new(7, 99), new(double.NaN, double.NaN), new(double.PositiveInfinity, -99), new(-3, 0)];

        (RunSummary summary, RunLog log) = rig.Run(new Script(3.9, time => wild[(int)time]));

        double[] throttle = log.Table(Topics.Command).Column("throttle"), tilt = log.Table(Topics.Command).Column("tilt_rad");
        double[] perSecond = [.. throttle.Zip(throttle.Skip(1), (before, after) => (after - before) / 0.005)];
        Assert.That(summary.Trip, Is.Null);
        Assert.That(new[] { throttle.Min(), throttle.Max(), tilt.Min(), tilt.Max() },
            Is.EqualTo(new[] { 0, 0.8, -2 * Math.PI / 3, 2 * Math.PI / 3 }).Within(1e-6));
        Assert.That(new[] { perSecond.Min(), perSecond.Max() }, Is.EqualTo(new[] { -1, 1 / 0.3 }).Within(1e-3));
    }

    [Test]
    public void Cancelling_stops_the_motor_in_the_next_tick()
    {
        using var rig = VirtualBench.Open();
        using var cancel = new CancellationTokenSource();
        long cancelledAt = 0;
        rig.Bench.Ticked = now =>
        {
            if (cancelledAt == 0 && rig.World.Units[0].Motor.SpeedRadPerS > 400)
            {
                cancelledAt = now;
                cancel.Cancel();
            }
        };

        RunSummary summary = rig.Run(Script.Hold(0.6, 5), cancel.Token).Summary;

        Assert.That((summary.Trip?.Cause, summary.StopConfirmed), Is.EqualTo((TripCause.Interrupted, true)));
        Assert.That(summary.Trip.TimeS, Is.EqualTo((cancelledAt + 5000) / 1e6).Within(1e-9));
    }

    [Test]
    public void An_exception_in_the_activity_commands_the_motor_off_and_keeps_the_log()
    {
        using var rig = VirtualBench.Open();
        using var log = new MemoryStream();

        Assert.That(
            () => rig.Bench.Run(new RunRequest(new Script(5, time => time < 1 ? new(0.5, 0) : throw new InvalidOperationException()), log)),
            Throws.InvalidOperationException);

        // Far less than the board's own timeout.
        rig.Bench.Hardware.Clock.SleepUntil(rig.World.NowMicros + 5000);
        Assert.That(rig.World.Units[0].Motor.IsDriven, Is.False);
        Assert.That(RunLog.Parse(log.ToArray(), "run.ulg").Recordings()[0][Signal.Speed].Values[^1], Is.GreaterThan(400));
    }

    [Test]
    public void A_full_disk_stops_the_run_and_what_was_written_opens()
    {
        using var rig = VirtualBench.Open();
        byte[] disk = new byte[70_000];
        using var log = new SmallDisk(disk);

        RunSummary summary = rig.Bench.Run(new RunRequest(Script.Hold(0.5, 30), log));

        Assert.That((summary.Trip?.Cause, summary.StopConfirmed), Is.EqualTo((TripCause.LogFailure, true)));
        Series speed = RunLog.Parse(disk, "run.ulg").Recordings()[0][Signal.Speed];
        Assert.That(speed.Values[^1], Is.GreaterThan(400));
        Assert.That(summary.Trip.TimeS - speed.TimeS[^1], Is.LessThan(0.07));
    }

    [Test]
    public void At_any_moment_the_disk_lacks_at_most_the_last_250_ms()
    {
        using var rig = VirtualBench.Open();
        using var disk = new MemoryStream();
        var missingS = new List<double>();
        rig.Bench.Ticked = now =>
        {
            if (rig.Bench.Phase == Phase.Manual && now / 5000 % 7 == 0)
            {
                missingS.Add((now / 1e6) - RunLog.Parse(disk.ToArray(), "run.ulg").Table(Topics.Command).TimesS()[^1]);
            }
        };

        rig.Bench.Run(new RunRequest(Script.Hold(0.5, 2), disk));

        Assert.That(missingS, Is.Not.Empty.And.All.LessThan(0.25));
    }

    [Test]
    public void When_the_host_hangs_the_board_stops_the_motor_and_the_host_then_names_the_overrun()
    {
        using var rig = VirtualBench.Open();
        bool? drivenAfterTimeout = null;
        rig.Bench.Ticked = now =>
        {
            if (drivenAfterTimeout is null && rig.World.Units[0].Motor.SpeedRadPerS > 400)
            {
                rig.Bench.Hardware.Clock.SleepUntil(now + 105_000);
                drivenAfterTimeout = rig.World.Units[0].Motor.IsDriven;
            }
        };

        RunSummary summary = rig.Run(Script.Hold(0.6, 5)).Summary;

        Assert.That((drivenAfterTimeout, summary.Trip?.Cause, summary.Timing.Overruns), Is.EqualTo((false, TripCause.Overrun, 20)));
    }

    [TestCase("link-loss=1", false)]
    [TestCase("frozen-telemetry=1", false)]
    [TestCase("over-voltage=1", true)]
    public void A_stop_is_confirmed_only_if_the_rotor_is_seen_to_slow(string fault, bool confirmed)
    {
        using var rig = VirtualBench.Open(faults: fault);

        (RunSummary summary, RunLog log) = rig.Run(Script.Hold(0.6, 3));

        Assert.That(summary.StopConfirmed, Is.EqualTo(confirmed));
        Assert.That(log.Events[^1].Text, Does.StartWith(confirmed ? "stop confirmed" : "stop unconfirmed"));
        Assert.That(rig.World.Units[0].Motor.IsDriven, Is.False);
    }

    [Test]
    public void An_output_that_outlives_the_host_needs_a_power_cut_or_the_owners_word()
    {
        Bench.Rigs.RigSpec rig = VirtualBench.Rig() with { Devices = [new Stub(RunsOn: true, Cuts: false)] };

        Assert.That(rig.RequirePowerCut, Throws.TypeOf<InputException>().With.Message.Contains("accept_no_power_cut"));
        Assert.That((rig with { AcceptsNoPowerCut = true }).RequirePowerCut, Throws.Nothing);
        Assert.That((rig with { Devices = [.. rig.Devices, new Stub(RunsOn: false, Cuts: true)] }).RequirePowerCut, Throws.Nothing);
    }

    private sealed record Stub(bool RunsOn, bool Cuts) : DeviceSettings
    {
        public override string Name => "stub";

        public override bool RunsOnWithoutHost => RunsOn;

        public override bool CutsPowerWithoutHost => Cuts;

        public override IDevice Open(IHardware hardware, IReadingSink readings) => throw new NotSupportedException();
    }

    private sealed class SmallDisk(byte[] room) : MemoryStream(room)
    {
        public override void Write(byte[] buffer, int offset, int count)
        {
            int fits = (int)Math.Min(count, Length - Position);
            base.Write(buffer, offset, fits);
            if (fits < count)
            {
                throw new IOException("No space left on device");
            }
        }
    }
}
