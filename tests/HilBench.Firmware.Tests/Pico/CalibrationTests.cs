using HilBench.Bench.Loop;
using HilBench.Bench.Plans;
using HilBench.Bench.Rigs;
using HilBench.Firmware.Tests.Emulation.Pico;
using HilBench.Identification;
using HilBench.Lab;
using HilBench.Logs.RunLogs;
using HilBench.Verdicts.Runs;

namespace HilBench.Firmware.Tests.Pico;

/// <summary>The whole bench, from the port's opening on, with the image between the driver and the arm.</summary>
[Category("Pico")]
public sealed class CalibrationTests
{
    // The shipped rig file's parts, for one arm. Its rotor is light, so that each level settles soon.
    private static readonly RigSpec Rig = RigFile.Parse(
        """
        loop_rate = "200 Hz"
        startup_time = "1.8 s"
        [limits]
        max_current = "25 A"
        max_speed = "9800 rpm"
        min_voltage = "19 V"
        max_voltage = "27 V"
        max_thrust = "25 N"
        [[arms]]
        name = "motor"
        poles = 14
        [[devices]]
        type = "pico-board"
        port = "/dev/ttyACM0"
        voltage_scale = "11 V"
        current_scale = "23.4 A"
        current_zero = "1.62 V"
        thrust_scale = "2.28e-5 N"
        torque_scale = "4.57e-7 N m"
        cell_rate = "80 Hz"
        [[devices.outputs]]
        channel = 2
        arm = 0
        esc = "dshot600"
        [virtual]
        [[virtual.units]]
        inertia = "1e-4 kg m2"
        """,
        "pico.toml");

    private const string ShortPlan = """
        steps = [
            { type = "tare", duration = "0.5 s" },
            { type = "staircase", from = "30 %", to = "80 %", levels = 5, hold = "1 s", and_back = false },
        ]
        """;

    [Test]
    public void A_short_calibration_through_the_driver_and_the_image_finds_kf_within_1_percent_as_the_twin_does()
    {
        var rig = new EmulatedPicoRig(Rig, overUsb: true) { DamagedShare = 0.01 };
        using var bench = TestBench.Connect(Rig, rig);
        using var twin = new VirtualBench(Rig, new VirtualOptions());

        (RunSummary summary, double kf) = Calibrate(bench);
        double twinKf = Calibrate(twin.Bench).Kf;

        double truth = rig.World.Units[0].Truth.ThrustCoefficient;
        LinkSummary link = summary.Links[0];
        TestContext.Out.WriteLine($"kf {(kf / truth) - 1:P2} after {rig.Clock.NowMicros / 1e6:F0} s; on the twin {(twinKf / truth) - 1:P2}");
        Assert.That(kf, Is.EqualTo(truth).Within(1).Percent);
        Assert.That(kf, Is.EqualTo(twinKf).Within(0.5).Percent);
        Assert.That((summary.StopConfirmed, link.DamagedFrames, link.LostFrames, rig.Chip.RelayClosed), Is.EqualTo((true, 0, 0, false)));
        Assert.That(link.Identity, Does.StartWith("HilBench RP2040"));
    }

    [Test]
    public void A_hang_ends_the_run_with_its_cause()
    {
        // Over USB the reset takes the port away, and all that the host can see is a lost link.
        var rig = new EmulatedPicoRig(Rig, overUsb: false);
        using var bench = TestBench.Connect(Rig, rig);
        bench.Ticked = _ => rig.Chip.Next.Hang = rig.Chip.RelayClosed && rig.Clock.NowMicros > 300_000 ? "loop" : null;

        Trip trip = Run(bench).Summary.Trip;

        Assert.That(trip?.Message, Does.Contain("the board hung"));
        Assert.That((rig.Chip.RelayClosed, rig.Chip.News.Resets), Is.EqualTo((false, 1)));
    }

    private static (RunSummary Summary, double Kf) Calibrate(TestBench bench)
    {
        (RunSummary summary, RunLog log) = Run(bench);
        Assert.That(summary.Trip?.Message, Is.Null);
        return (summary, Calibrator.Fit([log.Recordings()[0]], new FitOptions()).Record.ThrustCoefficient.Value);
    }

    private static (RunSummary Summary, RunLog Log) Run(TestBench bench)
    {
        using var log = new MemoryStream();
        RunSummary summary = bench.Run(new RunRequest(new PlanRun(PlanFile.Parse(ShortPlan, "short.toml"), bench, 0), log));
        return (summary, RunLog.Parse(log.ToArray(), "run.ulg"));
    }
}
