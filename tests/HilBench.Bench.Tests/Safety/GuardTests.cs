using HilBench.Bench.Safety;
using HilBench.Devices;
using HilBench.Verdicts.Runs;
using HilBench.VirtualRig.Faults;

namespace HilBench.Bench.Tests.Safety;

/// <summary>Each danger trips the bench with its own cause, and does not once the guard that watches for it is taken out.</summary>
public sealed class GuardTests
{
    private static readonly Danger[] Dangers =
    [
        new("emergency-stop", TripCause.EmergencyStop, guard => guard is DeviceGuard),
        new("device-restart", TripCause.DeviceFault, guard => guard is DeviceGuard),
        new("over-voltage", TripCause.OverVoltage, Limit(Channel.Voltage)),
        new("under-voltage", TripCause.UnderVoltage, Limit(Channel.Voltage)),

        new(null, TripCause.OverCurrent, Limit(Channel.Current), ("max_current = \"25 A\"", "max_current = \"5.7 A\"")),
        new(null, TripCause.OverSpeed, Limit(Channel.Speed), ("max_speed = \"9800 rpm\"", "max_speed = \"6300 rpm\"")),
        new(null, TripCause.OverThrust, Limit(Channel.Thrust), ("max_thrust = \"25 N\"", "max_thrust = \"8 N\"")),
        new("link-loss", TripCause.LinkLost, guard => guard is StaleGuard),
        new("dead-cell", TripCause.StaleData, guard => guard is StaleGuard),
        new(null, TripCause.ImpossibleData, guard => guard is StaleGuard, ("thrust_scale = \"2.3e-5 N\"", "thrust_scale = \"5e-7 N\"")),
        new("frozen-telemetry", TripCause.FrozenData, guard => guard is FrozenGuard),
        new("jammed-rotor", TripCause.Stall, guard => guard is StallGuard or StartGuard),
        new("desync", TripCause.Stall, guard => guard is StallGuard or StartGuard),
        new("lost-propeller", TripCause.ThrustLost, guard => guard is ThrustLossGuard),
        new("jammed-servo", TripCause.ServoStuck, guard => guard is ServoGuard),
    ];

    private static IEnumerable<int> Cases => Enumerable.Range(0, Dangers.Length);

    [Test]
    public void A_danger_is_caught_by_its_own_guard([ValueSource(nameof(Cases))] int index)
    {
        Danger danger = Dangers[index];
        TripCause? Run(Func<IGuard, bool> keep)
        {
            using var rig = new VirtualBench(
                VirtualBench.Rig("virtual", danger.Edits), new() { Faults = danger.Fault is null ? [] : [new Fault(danger.Fault, 4)] });
            rig.Bench.Supervisor.KeepGuard = keep;
            Trip trip = rig.Run(new Script(7, time => new(0.7 * Math.Min(1, time / 5), time > 5.5 ? 0.5 : 0))).Summary.Trip;

            // The board has limits of its own, just outside the supervisor's. They are the second layer, and not under test here.
            return trip?.Message.Contains("stopped itself", StringComparison.Ordinal) == false ? trip.Cause : null;
        }

        Assert.That(Run(_ => true), Is.EqualTo(danger.Cause), danger.Fault);
        Assert.That(Run(guard => !danger.IsItsGuard(guard)), Is.Not.EqualTo(danger.Cause), $"{danger.Fault} without its guard");
    }

    [Test]
    public void An_arm_pushed_past_its_travel_trips([Values] bool guarded)
    {
        using var rig = new VirtualBench(VirtualBench.Rig("virtual", ("max_tilt = \"120 deg\"", "max_tilt = \"30 deg\"")), new());
        rig.Bench.Supervisor.KeepGuard = guard => guarded || !Limit(Channel.Tilt)(guard);
        rig.World.Add(new EachStep(_ => rig.World.Units[0].Servo.GoalRad = rig.World.NowMicros > 2_500_000 ? 0.68 : 0.52));

        RunSummary summary = rig.Run(Script.Hold(0.3, 3, tiltRad: 0.52)).Summary;

        Assert.That(summary.Trip?.Cause == TripCause.TiltTravel, Is.EqualTo(guarded));
    }

    [Test]
    public void A_rotor_that_starts_at_zero_throttle_trips([Values] bool guarded)
    {
        using var rig = VirtualBench.Open();
        rig.Bench.Supervisor.KeepGuard = guard => guarded || guard is not UncommandedGuard;
        rig.World.Add(new EachStep(_ => rig.World.Units[0].Motor.Throttle = rig.World.NowMicros > 2_500_000 ? 0.4 : 0));

        Assert.That(rig.Run(Script.Hold(0, 3)).Summary.Trip?.Cause, Is.EqualTo(guarded ? TripCause.Uncommanded : null));
    }

    [Test]
    public void A_rotor_that_never_starts_trips_within_a_second_of_throttle()
    {
        using var rig = VirtualBench.Open();
        rig.World.Strike("jammed-rotor");

        Trip trip = rig.Run(new Script(5, _ => new(0.2, 0))).Summary.Trip;

        // Connecting and the tare take 0.5 s, and the start-up 1.2 s.
        Assert.That((trip?.Cause, trip?.TimeS < 2.8), Is.EqualTo((TripCause.Stall, true)));
    }

    [Test]
    public void A_speed_that_alone_is_frozen_trips_once_the_throttle_has_moved()
    {
        var arm = new Bench.Sensing.BenchArm(VirtualBench.Rig(), 0);
        var guard = new FrozenGuard(arm);
        Trip Tick(long ms, double throttle)
        {
            arm.Commanded(new ArmCommand(throttle, 0), 0.005);
            arm.Speed.Take(500, ms * 1000, false);
            arm.Current.Take(4 + (ms * 1e-4), ms * 1000, false);
            return guard.Check(ms * 1000, started: true);
        }

        Assert.That(Enumerable.Range(0, 200).Select(tick => Tick(5 * tick, 0.5)), Is.All.Null);
        Assert.That(Enumerable.Range(200, 200).First(tick => Tick(5 * tick, 0.7) is not null), Is.EqualTo(250));
    }

    [Test]
    public void One_wild_sample_trips_nothing_and_is_flagged_in_the_log()
    {
        using var rig = VirtualBench.Open(faults: "wild-sample=1");

        (RunSummary summary, Logs.RunLogs.RunLog log) = rig.Run(Script.Hold(0.6, 2));

        Assert.That(summary.Trip, Is.Null);
        Assert.That(log.Table(Logs.RunLogs.Topics.Speed).Column("suspect").Sum(), Is.EqualTo(1));
    }

    private static Func<IGuard, bool> Limit(Channel channel) => guard => guard is LimitGuard limit && limit.Channel == channel;

    private sealed record Danger(string Fault, TripCause Cause, Func<IGuard, bool> IsItsGuard, params (string, string)[] Edits);
}
