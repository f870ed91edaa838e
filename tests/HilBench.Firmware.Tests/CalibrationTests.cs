using System.Globalization;
using System.Text.RegularExpressions;
using HilBench.Bench.ClosedLoop;
using HilBench.Bench.Loop;
using HilBench.Bench.Plans;
using HilBench.Bench.Rigs;
using HilBench.Files.Toml;
using HilBench.Firmware.Tests.Emulation;
using HilBench.Flight;
using HilBench.Identification;
using HilBench.Logs.RunLogs;
using HilBench.Verdicts.Flights;
using HilBench.Verdicts.Runs;
using HilBench.VirtualRig.Physics;

namespace HilBench.Firmware.Tests;

/// <summary>The whole bench on the shipped rig file, from the port's opening on, with the image between the driver and the arm.</summary>
public sealed class CalibrationTests
{
    private const string ShortPlan = """
        steps = [
            { type = "tare", duration = "1 s" },
            { type = "staircase", from = "30 %", to = "90 %", levels = 5, hold = "1.4 s", and_back = false },
            { type = "steps", low = "55 %", high = "68 %", hold = "1.2 s", repeats = 2 },
            { type = "acceleration", low = "25 %", high = "90 %", hold = "1.5 s", repeats = 1 },
            { type = "tare", duration = "1 s" },
        ]
        """;

    [TestCase(0.005, 7)]
    [TestCase(-0.005, 1)]
    public void A_calibration_through_the_image_recovers_the_truth(double clockError, int pulsesPerTurn)
    {
        RigSpec spec = VirtualBench.Rig("bench-board", ("# tachometer_pulses = 1", $"tachometer_pulses = {pulsesPerTurn}"));
        var rig = new EmulatedRig(spec, clockError);
        using var bench = TestBench.Connect(spec, rig);

        (RunSummary summary, RunLog log) = Run(bench, ShortPlan);

        Assert.That(summary.Trip, Is.Null);
        CalibrationRecord record = Calibrator.Fit([log.Recordings()[0]], new FitOptions()).Record;
        UnitTruth truth = rig.Unit.Truth;
        (double kf, double d, double j) = (
            (record.ThrustCoefficient.Value / truth.ThrustCoefficient) - 1,
            (record.DragCoefficient.Value / truth.DragCoefficient) - 1,
            (record.Inertia.Value / truth.InertiaKgM2) - 1);
        LinkSummary link = summary.Links[0];
        TestContext.Out.WriteLine($"kf {kf:P2}, d {d:P2}, J {j:P2} after {rig.Clock.NowMicros / 1e6:F0} s; {link.Identity}");
        Assert.That(kf, Is.Zero.Within(0.02));
        Assert.That(d, Is.Zero.Within(0.03));
        Assert.That(j, Is.Zero.Within(0.10));
        Assert.That((summary.StopConfirmed, link.DamagedFrames, link.LostFrames, record.IsVirtual), Is.EqualTo((true, 0, 0, true)));
        string measured = Regex.Match(link.Identity, @"^HilBench ATmega328P .*, clock error (\S+) %$").Groups[1].Value;
        Assert.That(double.Parse(measured, CultureInfo.InvariantCulture), Is.EqualTo(100 * clockError).Within(0.03));
    }

    [Test]
    public void After_the_default_calibration_a_hover_with_that_arm_in_the_loop_completes()
    {
        RigSpec spec = VirtualBench.Rig("bench-board");
        var rig = new EmulatedRig(spec, clockError: 0.003);
        using var bench = TestBench.Connect(spec, rig);
        RunLog calibration = Run(bench, new PlanRun(PlanFile.Shipped("calibrate"), bench, 0)).Log;
        CalibrationRecord record = Calibrator.Fit([calibration.Recordings()[0]], new FitOptions()).Record;
        Airframe airframe = AirframeFile.Read(TomlFile.Load(Checkout.File("benches/airframes/reference-hexa.toml")));
        var hover = new FlightSetup(airframe, MethodNames.Parse(MethodNames.Default), Trajectory.Parse("hover"));

        var outcome = FlightOutcome.Of(Run(bench, new RigFlight(bench, hover, [record])).Log);

        TestContext.Out.WriteLine($"{outcome.Headline} {string.Join("; ", outcome.Rows.Select(row => string.Join(' ', row)))}");
        Assert.That(outcome.Verdict, Is.EqualTo(FlightVerdict.Completed), outcome.Run.Trip?.Message);
        Assert.That(outcome.Number("flown_s"), Is.EqualTo(10).Within(0.01));
        Assert.That(outcome.Number("position_rms_m"), Is.LessThan(0.05));
        Assert.That(record.ServoTimeConstant.Value, Is.EqualTo(1 / rig.Unit.Truth.ServoGainPerS).Within(10).Percent);
    }

    [TestCase("", 1500 / 1.005, 0.001)]
    [TestCase("clock_error = \"0.5 %\"", 1500, 0.0005)]
    public void A_fast_resonator_does_not_spoil_the_speed_and_the_rig_file_can_correct_the_pulses(
        string line, double servoMicros, double tolerance)
    {
        RigSpec spec = VirtualBench.Rig("bench-board", ("# tachometer_pulses = 1", line));
        var rig = new EmulatedRig(spec, clockError: 0.005);
        using var bench = TestBench.Connect(spec, rig);
        List<double> ratios = [];
        bench.Ticked = _ =>
        {
            if (bench.Phase == Logs.Phase.Staircase)
            {
                ratios.Add(bench.Arms[0].Speed.Value / rig.Unit.Motor.SpeedRadPerS);
            }
        };

        Run(bench, "steps = [{ type = 'staircase', from = '30 %', to = '31 %', levels = 2, hold = '1 s', and_back = false }]");

        Assert.That(ratios.TakeLast(100).Average(), Is.EqualTo(1).Within(tolerance));
        Assert.That(rig.Uno[Output.Servo][^1].Width, Is.EqualTo(servoMicros).Within(2));
    }

    [TestCase("hang", "DeviceFault", "the board hung")]
    [TestCase("emergency-stop", "EmergencyStop", "the e-stop is open")]
    [TestCase("link-loss", "LinkLost", "nothing has come")]
    [TestCase("dead-cell", "StaleData", "the thrust")]
    public void An_accident_ends_the_run_with_its_cause_and_the_relay_open(string accident, string cause, string words)
    {
        RigSpec spec = VirtualBench.Rig("bench-board", ("\"3 s\"", "\"1.2 s\""));
        var rig = new EmulatedRig(spec);
        using var bench = TestBench.Connect(spec, rig);
        long? struck = null;
        bench.Ticked = now =>
        {
            if (struck is null && rig.Unit.Motor.SpeedRadPerS > 100)
            {
                struck = now;
                (accident == "hang" ? () => rig.Uno.Hang(interruptsOn: true) : new Action(() => rig.World.Strike(accident)))();
            }
        };

        Trip trip = Run(bench, "steps = [{ type = 'steps', low = '20 %', high = '30 %', hold = '1 s' }]").Summary.Trip;

        Assert.That(trip?.Cause.ToString(), Is.EqualTo(cause));
        Assert.That(trip.Message, Does.Contain(words));
        Assert.That(rig.Uno[Output.Relay].Single().End - struck, Is.InRange(0, 105_000));
        Assert.That(rig.Uno.RelayClosed, Is.False);
    }

    private static (RunSummary Summary, RunLog Log) Run(TestBench bench, string plan) =>
        Run(bench, new PlanRun(PlanFile.Parse(plan, "short.toml"), bench, 0));

    private static (RunSummary Summary, RunLog Log) Run(TestBench bench, IActivity activity)
    {
        using var log = new MemoryStream();
        RunSummary summary = bench.Run(new RunRequest(activity, log));
        return (summary, RunLog.Parse(log.ToArray(), "run.ulg"));
    }
}
