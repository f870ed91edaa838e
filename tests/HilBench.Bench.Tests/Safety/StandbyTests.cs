using HilBench.Bench.Safety;
using HilBench.Devices;
using HilBench.Logs.RunLogs;
using HilBench.Verdicts.Runs;

namespace HilBench.Bench.Tests.Safety;

/// <summary>What the supervisor does while it is not armed.</summary>
public sealed class StandbyTests
{
    [Test]
    public void An_e_stop_that_is_pressed_and_released_while_disarmed_latches_only_on_standby([Values] bool onStandby)
    {
        using var rig = VirtualBench.Open();
        rig.Bench.Supervisor.OnStandby = onStandby;

        rig.World.EmergencyStopOpen = true;
        rig.Bench.Idle(0.05);
        rig.World.EmergencyStopOpen = false;
        (RunSummary summary, RunLog log) = rig.Run(Script.Hold(0.4, 1));

        Assert.That(summary.Trip?.Cause, Is.EqualTo(onStandby ? TripCause.EmergencyStop : null));
        Assert.That(log.Events.Any(logged => logged.Text == "armed"), Is.EqualTo(!onStandby));
    }

    [Test]
    public void A_link_that_is_lost_for_a_while_on_standby_trips([Values] bool guarded)
    {
        using var rig = VirtualBench.Open();
        rig.Bench.Supervisor.KeepGuard = guard => guarded || guard is not SilenceGuard;
        rig.Bench.Supervisor.OnStandby = true;

        rig.World.LinksCut = true;
        rig.Bench.Idle(0.4);

        Assert.That(rig.Bench.Supervisor.Trip?.Cause, Is.EqualTo(guarded ? TripCause.LinkLost : null));
    }

    [Test]
    public void An_unconfirmed_stop_bars_arming_until_it_is_cleared()
    {
        using var rig = VirtualBench.Open();
        rig.Bench.Ticked = _ => rig.World.LinksCut = rig.Bench.Phase == Logs.Phase.Stopping;
        RunSummary unseen = rig.Run(Script.Hold(0.6, 1)).Summary;
        (rig.Bench.Ticked, rig.World.LinksCut) = (null, false);

        RunLog barred = rig.Run(Script.Hold(0.4, 1)).Log;
        rig.Bench.Supervisor.Clear();
        RunSummary cleared = rig.Run(Script.Hold(0.4, 1)).Summary;

        Assert.That((unseen.Trip, unseen.StopConfirmed), Is.EqualTo(((Trip)null, false)));
        Assert.That(barred.Events.Select(logged => logged.Text), Has.None.EqualTo("armed"));
        Assert.That(cleared.Stopped, Is.False);
    }

    [Test]
    public void A_speed_that_is_no_longer_reported_bars_arming_only_while_the_rotor_may_be_coasting()
    {
        const string Tachometer = "[[devices]]\ntype = \"tachometer\"\npin = 17";
        using var rig = new VirtualBench(VirtualBench.Rig("virtual-telemetry", (Tachometer, "")), new());
        rig.Run(Script.Hold(0.6, 1));
        rig.Bench.Supervisor.Clear();
        double stoppedAtS = rig.Bench.Arms[0].Speed.ReceivedAt.Value / 1e6;

        (RunSummary summary, RunLog log) = rig.Run(new Script(0.1, _ => default(ArmCommand)));

        Assert.That(summary.Trip, Is.Null);
        Assert.That(log.Events.Single(logged => logged.Text == "armed").TimeS - stoppedAtS, Is.InRange(8, 9));
    }
}
