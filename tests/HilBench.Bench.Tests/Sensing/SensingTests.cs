using HilBench.Devices;
using HilBench.Logs;
using HilBench.Logs.RunLogs;
using HilBench.Verdicts.Runs;

namespace HilBench.Bench.Tests.Sensing;

public sealed class SensingTests
{
    [TestCase("cell = \"fixed\"")]
    [TestCase("cell = \"turns-with-arm\"\nunit_mass = \"400 g\"")]
    public void Thrust_at_60_degrees_is_along_the_rotors_axis_whichever_way_the_cell_is_mounted(string cell)
    {
        using var rig = new VirtualBench(VirtualBench.Rig("virtual", ("cell = \"fixed\"", cell)), new());
        var errors = new List<double>();

        rig.Run(new Script(3, time =>
        {
            errors.AddRange(time > 2 ? [rig.Bench.Arms[0][Channel.Thrust].Value - rig.World.Units[0].Motor.ThrustN] : []);
            return new ArmCommand(0.6, Math.PI / 3);
        }));

        // Uncorrected, the fixed cell would be 3.6 N short, and the turning one 2 N over.
        Assert.That(errors.Average(), Is.Zero.Within(0.05));
    }

    [Test]
    public void A_fixed_cell_logs_no_thrust_while_the_arm_lies_flat()
    {
        using var rig = VirtualBench.Open();

        (RunSummary summary, RunLog log) = rig.Run(Script.Hold(0.5, 2, Math.PI / 2));

        double end = log.Phases().Single(span => span.Phase == Phase.Manual).EndS;
        Assert.That(summary.Trip, Is.Null);
        Assert.That(log.Table(Topics.Thrust).TimesS(), Has.None.InRange(end - 1, end));
    }

    [Test]
    public void A_servo_without_feedback_is_marked_as_estimated_and_no_angle_is_logged_as_measured()
    {
        using var rig = new VirtualBench(VirtualBench.Rig("virtual", ("tilt_scale =", "# tilt_scale ="), ("tilt_zero =", "# tilt_zero =")), new());
        double afterOneLag = 0;

        Recording unit = rig.Run(new Script(0.1, _ =>
        {
            afterOneLag = rig.Bench.Arms[0].TiltRad;
            return new ArmCommand(0, 1);
        })).Log.Recordings()[0];

        Assert.That((unit.TiltIsEstimated, unit[Signal.Tilt]), Is.EqualTo((true, (Series)null)));
        Assert.That(afterOneLag, Is.EqualTo(1 - Math.Exp(-1)).Within(0.03));
    }
}
