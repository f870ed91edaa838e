using HilBench.Allocation;
using HilBench.Bench.ClosedLoop;
using HilBench.Bench.Rigs;
using HilBench.Flight;
using HilBench.Identification;
using HilBench.Logs;
using HilBench.Logs.RunLogs;
using HilBench.Verdicts.Flights;

namespace HilBench.Bench.Tests.ClosedLoop;

public sealed class AnyMultirotorTests
{
    private static readonly Lazy<CalibrationRecord> Hobby = new(() =>
    {
        using var rig = VirtualBench.Open("virtual-hobby");
        return Calibrator.Fit(rig.Run().Log.Recordings(), new FitOptions()).Record;
    });

    [TestCase("quad", 0, "Fixed")]
    [TestCase("tricopter", 2, "Measured")]
    [TestCase("coaxial-hexa", 1, "Measured")]
    public void Each_shipped_airframe_moves_three_metres_within_ten_centimetres(string airframe, int arm, string tilt)
    {
        using VirtualBench rig = HobbyRigAs(arm);

        (FlightOutcome outcome, RunLog log) = Fly(rig, Setup(airframe, "move"));

        Assert.That((outcome.Verdict, $"{outcome.ArmsInLoop.Single().Tilt}"), Is.EqualTo((FlightVerdict.Completed, tilt)), outcome.Headline);
        Assert.That(outcome.Number("position_rms_m"), Is.LessThan(0.1));
        Assert.That(outcome.Warnings, Is.Empty);
        Assert.That(log.Table(Topics.Command).Column("tilt_rad").Any(rad => rad != 0), Is.EqualTo(tilt != "Fixed"));
    }

    [Test]
    public void A_quad_takes_off_with_its_rig_arm_idling()
    {
        using VirtualBench rig = HobbyRigAs(0);

        (FlightOutcome outcome, RunLog log) = Fly(rig, Setup("quad", "takeoff"));

        // It hovers at 607 rad/s, and its tachometer is deaf under 105.
        double[] speeds = log.Table(FlightLog.Arm).Column("speed_rad_s");
        Assert.That(outcome.Verdict, Is.EqualTo(FlightVerdict.Completed), outcome.Headline);
        Assert.That(new[] { speeds[0], speeds.Min() }, Is.All.InRange(105, 0.4 * 607));
    }

    [Test]
    public void Four_rig_arms_fly_a_quad()
    {
        string text = ShippedFiles.Text("rigs/virtual-hobby.toml");
        int arms = text.IndexOf("[[arms]]", StringComparison.Ordinal), thermometer = text.LastIndexOf("[[devices]]", StringComparison.Ordinal);
        string Arm(int arm) => text[arms..thermometer].Replace("hobby-arm", $"arm-{arm}").Replace("airframe_arm = 0", $"airframe_arm = {arm}")
            .Replace("port = \"/dev/ttyUSB0\"", $"arm = {arm}\nport = \"virtual-{arm}\"");
        string four = text[..arms].Replace("max_motor_temperature", "#") + string.Concat(Enumerable.Range(0, 4).Select(Arm));
        using VirtualBench one = HobbyRigAs(0), rig = new(RigFile.Parse(four, "four.toml"), new() { Unit = _ => one.World.Units[0].Truth });

        FlightOutcome outcome = Fly(rig, Setup("quad", "move")).Outcome;

        Assert.That((outcome.Verdict, outcome.ArmsInLoop.Count()), Is.EqualTo((FlightVerdict.Completed, 4)), outcome.Headline);
        Assert.That(outcome.Number("position_rms_m"), Is.LessThan(0.1));

        // All of the airframe's energy was measured.
        Assert.That(outcome.ArmsInLoop.Sum(arm => arm.Cost.EnergyWh), Is.EqualTo(outcome.Number("energy_wh")).Within(1).Percent);
        Assert.That(outcome.Number("mean_power_w"), Is.EqualTo(4 * one.World.Units[0].Truth.SteadyPowerW(607)).Within(10).Percent);
    }

    [TestCase(10022, "Diverged", 4)]
    [TestCase(10000, "Completed", 0)]
    public void A_quad_that_is_lost_with_its_throttles_held_back_says_so(int seed, string verdict, int warnings)
    {
        FlightOutcome outcome = PicoQuads.Fly(seed, "figure8").Outcome;

        Assert.That($"{outcome.Verdict}", Is.EqualTo(verdict));
        Assert.That(outcome.Warnings, Has.Exactly(warnings).Contains("held back"));
    }

    [Test]
    public void A_rig_without_a_servo_leaves_a_tilting_arms_servo_to_the_model()
    {
        (string, string)[] withoutServo =
            [.. new[] { "servo_pulse", "servo_angle", "servo_rate", "tilt_scale", "tilt_zero", "min_tilt", "max_tilt" }.Select(key => ($"\n{key} =", $"\n# {key} ="))];
        using var rig = new VirtualBench(VirtualBench.Rig("virtual-hobby", withoutServo), new());

        (FlightOutcome outcome, RunLog log) = Fly(rig, Setup("ordinary-hexa", "roll:2"));

        Assert.That((outcome.Verdict, outcome.ArmsInLoop.Single().Tilt), Is.EqualTo((FlightVerdict.Completed, TiltSource.Modelled)), outcome.Headline);
        Assert.That(log.Table(FlightLog.Arm).Column("tilt_rad").Max(), Is.GreaterThan(0.2));
    }

    [Test]
    public void A_rig_arm_that_loses_its_rotor_in_the_simulation_is_run_down_gently()
    {
        using VirtualBench rig = HobbyRigAs(0);

        (FlightOutcome outcome, RunLog log) = Fly(rig, Setup("ordinary-hexa", "hover") with { Failures = [new Failure(0, ArmFaults.RotorLost, 2)] });

        double[] throttle = InFlight(log, "throttle");
        Assert.That((outcome.Verdict, throttle[^1]), Is.EqualTo((FlightVerdict.Completed, 0)), outcome.Headline);
        Assert.That(throttle.Count(share => share > 0) * 0.005, Is.GreaterThan(3.5));
    }

    [Test]
    public void A_rig_arm_whose_servo_jams_in_the_simulation_stands_still()
    {
        using VirtualBench rig = HobbyRigAs(0);

        (FlightOutcome outcome, RunLog log) = Fly(rig, Setup("ordinary-hexa", "roll:3") with { Failures = [new Failure(0, ArmFaults.ServoStuck, 4)] });

        Assert.That((outcome.Run.Trip, outcome.Failures.Count()), Is.EqualTo(((object)null, 1)));
        Assert.That(InFlight(log, "tilt_rad")[820..].Distinct().Count(), Is.EqualTo(1));
    }

    private static double[] InFlight(RunLog log, string field)
    {
        PhaseSpan flight = log.Phases().Single(span => span.Phase == Phase.Flight);
        LogTable commands = log.Table(Topics.Command);
        return [.. commands.Column(field).Zip(commands.TimesS()).Where(row => row.Second >= flight.StartS && row.Second < flight.EndS).Select(row => row.First)];
    }

    private static VirtualBench HobbyRigAs(int arm) =>
        new(VirtualBench.Rig("virtual-hobby", ("airframe_arm = 0", $"airframe_arm = {arm}")), new() { Seed = 2 });

    private static FlightSetup Setup(string airframe, string trajectory) =>
        Shipped.Flight(trajectory) with { Airframe = Airframe.Parse(ShippedFiles.Text($"airframes/{airframe}.toml"), airframe) };

    private static (FlightOutcome Outcome, RunLog Log) Fly(VirtualBench rig, FlightSetup setup)
    {
        RunLog log = rig.Run(new RigFlight(rig.Bench, setup, [.. rig.Bench.Arms.Select(_ => Hobby.Value)])).Log;
        return (FlightOutcome.Of(log), log);
    }
}
