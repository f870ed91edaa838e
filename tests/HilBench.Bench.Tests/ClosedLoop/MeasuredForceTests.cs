using System.Text.Json.Nodes;
using HilBench.Bench.ClosedLoop;
using HilBench.Flight;
using HilBench.Identification;
using HilBench.Logs.RunLogs;
using HilBench.Verdicts.Flights;

namespace HilBench.Bench.Tests.ClosedLoop;

public sealed class MeasuredForceTests
{
    private static readonly Lazy<ForceTrials> Hobby = new(() => new ForceTrials(ForceTrials.Draw(ShakenSeed), "hover"));

    private static int ShakenSeed => Enumerable.Range(1, 200).First(
        seed => ForceTrials.Draw(seed) is { Set: DeviceSet.BenchBoard, Truth.Cells: { Vibration: > 0.03, WildSamples: > 0 } });

    [Test]
    public void A_weak_propeller_errs_as_it_does_in_pure_simulation_and_is_warned_of()
    {
        (FlightOutcome onRig, FlightMetrics simulated) = Hobby.Value.Weak();

        Assert.That(onRig.Number("position_rms_m"), Is.EqualTo(simulated.Rms.PositionM).Within(25).Percent);
        Assert.That(onRig.Number("attitude_rms_rad"), Is.EqualTo(simulated.Rms.AttitudeRad).Within(25).Percent);
        Assert.That(onRig.ArmsInLoop.Single().Force.Thrust.Value.Share, Is.EqualTo(0.8).Within(0.02));
        Assert.That(onRig.Warnings, Has.Some.Contains("of its calibrated thrust"));
    }

    [Test]
    public void A_sound_unit_is_neither_disturbed_by_its_cell_nor_warned_of()
    {
        FlightOutcome shaken = Hobby.Value.Sound(), calm = Hobby.Value.WithoutVibration();

        Assert.That(shaken.Number("position_rms_m"), Is.LessThan(calm.Number("position_rms_m") + 0.001));
        Assert.That(shaken.Warnings, Is.Empty);
        Assert.That((string)shaken.ToJson()["arms_in_loop"][0]["force"]["thrust_source"], Is.EqualTo("cell"));
    }

    [Test]
    public void A_reversed_rotor_pushes_the_airframe_the_wrong_way_and_is_named()
    {
        using var rig = VirtualBench.Open(faults: "reversed-rotor");

        FlightOutcome outcome = Hover(rig, Shipped.Calibration);

        // The virtual rig's reversed propeller gives 55 % of its thrust.
        ForceSummary force = outcome.ArmsInLoop.Single().Force;
        Assert.That(new[] { force.Thrust.Value.Share, force.Torque.Value.Share }, Is.EqualTo(new[] { -0.55, -1 }).Within(0.03));
        Assert.That(outcome.Number("attitude_peak_rad"), Is.GreaterThan(0.5));
        Assert.That(outcome.Headline, Does.Contain("reversed"));
    }

    [Test]
    public void A_rotor_that_was_already_reversed_when_calibrated_is_warned_of_on_the_rig_and_in_simulation()
    {
        using var rig = VirtualBench.Open(faults: "reversed-rotor");
        CalibrationRecord record = Calibrator.Fit(rig.Run().Log.Recordings(), new FitOptions()).Record;

        FlightOutcome outcome = Hover(rig, record);

        Assert.That(outcome.Warnings, Has.Some.Contains("reads negative").And.Some.Contains("55 % of the airframe file's thrust"));
        Assert.That(CalibratedAirframe.Simulated(Shipped.Airframe, [record]).Warnings, Has.Some.Contains("reversed"));
    }

    [Test]
    public void A_torque_of_the_other_sign_is_a_reversed_rotor_only_by_the_units_own_calibration([Values] bool isReversed)
    {
        using var rig = VirtualBench.Open();
        JsonObject json = Shipped.Calibration.ToJson();
        json["torque_cell"]["sign"] = -1;
        json["unit_name"] = isReversed ? Shipped.Calibration.UnitName : "another";

        FlightOutcome outcome = Hover(rig, RecordReader.Parse(json.ToJsonString(), "edited.json"));

        Assert.That(outcome.Reversed.Any(), Is.EqualTo(isReversed));
        Assert.That(outcome.Notes.Any(note => note.Contains("torque cell", StringComparison.Ordinal)), Is.EqualTo(!isReversed));
    }

    [TestCase("ccw", false)]
    [TestCase("cw", true)]
    public void A_unit_whose_spin_is_not_its_arms_yaws_the_airframe_and_is_warned_of(string spin, bool differs)
    {
        using var rig = new VirtualBench(VirtualBench.Rig("virtual", ("poles = 14", $"spin = \"{spin}\"\npoles = 14")), new());

        FlightOutcome outcome = Hover(rig, Shipped.Calibration);

        // Twice the drag torque, 0.26 N m, over the yaw inertia and the attitude gain is 0.023 rad.
        Assert.That(outcome.Number("attitude_rms_rad"), Is.EqualTo(differs ? 0.023 : 0).Within(0.004));
        Assert.That((outcome.Warnings.Count(), outcome.Notes.Count()), Is.EqualTo((differs ? 1 : 0, 0)));
    }

    [Test]
    public void A_rig_without_cells_says_that_it_cannot_know_and_still_notices_the_wrong_power()
    {
        using var rig = VirtualBench.Open("virtual-telemetry", faults: "wrong-propeller=0.2");

        FlightOutcome outcome = Hover(rig, Shipped.Calibration);

        Assert.That(outcome.ArmsInLoop.Single().ThrustText, Is.EqualTo("speed alone (no cell)"));
        Assert.That(outcome.Warnings, Has.Some.Contains("cannot know of a weak or reversed").And.Some.Contains("of its calibrated power"));
    }

    [Test]
    public void Thin_air_that_is_given_weakens_every_arm_alike_and_does_not_tip_the_airframe()
    {
        JsonObject json = Shipped.Calibration.ToJson();
        (json["conditions"]["air_density_kg_m3"], json["conditions"]["air_density_is_own"]) = (1.225, true);
        CalibrationRecord record = RecordReader.Parse(json.ToJsonString(), "edited.json");
        double Tipped(double? givenKgM3)
        {
            using var rig = VirtualBench.WithHabits("air_density = \"1.13 kg/m3\"");
            return Hover(rig, record, givenKgM3).Number("attitude_rms_rad");
        }

        Assert.That(Tipped(1.13), Is.LessThan(0.15 * Tipped(null)));
    }

    [Test]
    public void A_tachometers_glitches_do_not_push_the_airframe()
    {
        using var rig = VirtualBench.WithHabits("tachometer_glitches = \"2 %\"");

        double[] newtons = rig.Run(new RigFlight(rig.Bench, Shipped.Flight("hover"), [Shipped.Calibration])).Log.Table(FlightLog.Force).Column("thrust_n");

        // A sixth of 4.83 kg. One edge in three or four, lost or doubled, would be a third of that or more.
        Assert.That(newtons, Is.All.EqualTo(7.9).Within(10).Percent);
    }

    private static FlightOutcome Hover(VirtualBench rig, CalibrationRecord record, double? airKgM3 = null)
    {
        FlightSetup hover = Shipped.Flight("hover");
        hover = hover with { Trajectory = hover.Trajectory with { DurationS = 5 } };
        return FlightOutcome.Of(rig.Run(new RigFlight(rig.Bench, hover, [record]) { TodaysAirKgM3 = airKgM3 }).Log);
    }
}
