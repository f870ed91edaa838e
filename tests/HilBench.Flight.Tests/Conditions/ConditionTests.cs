using HilBench.Allocation;
using MathNet.Numerics.Statistics;

namespace HilBench.Flight.Tests;

internal sealed class ConditionTests
{
    private static readonly Airframe Quiet = Flights.Hexa with { GyroNoiseRadPerS = 0 };
    private static readonly Airframe Ordinary = Flights.Shipped("ordinary-hexa");

    [Test]
    public void Feedback_is_late_held_and_in_steps()
    {
        var channel = new FeedbackChannel(new FeedbackErrors(Step: 3, DelayS: 0.01, RateHz: 100), 0, 0.005, new Noise(1, NoiseStream.Feedback));

        Assert.That(Enumerable.Range(0, 8).Select(tick => channel.Read(10 * tick)), Is.EqualTo([0, 0, 0, 0, 21, 21, 39, 39]));
    }

    [Test]
    public void A_rate_that_does_not_divide_the_loops_is_kept_on_average()
    {
        var channel = new FeedbackChannel(new FeedbackErrors(RateHz: 33), 0, 0.005, new Noise(1, NoiseStream.Feedback));

        Assert.That(Enumerable.Range(0, 2000).Select(tick => channel.Read(tick)).Distinct().Count(), Is.EqualTo(330));
    }

    [Test]
    public void Each_noise_has_the_deviation_that_was_asked_for()
    {
        Airframe noisy = Quiet.WithHabits(2, habits => habits with { SpeedFeedback = new(Noise: 0.01), TiltFeedback = new(Noise: 0.02) })
            .With(each => each with { Estimate = new() { PositionNoiseM = 0.03, VelocityNoiseMPerS = 0.04, AttitudeNoiseRad = 0.05 } });
        var errors = new List<double[]>();

        new ScriptedMethod((in input, output) => errors.Add(
        [
            (input.SpeedRadPerS[2] / output.SpeedRadPerS[2]) - 1, input.TiltRad[2] - output.TiltRad[2], input.Estimate.PositionM.X,
            input.Estimate.VelocityMPerS.Y, input.Estimate.Attitude.VectorRad.Z, input.SpeedRadPerS[1] - output.SpeedRadPerS[1],
        ])).Fly(noisy).StepTo(10);

        Assert.That(
            Enumerable.Range(0, 6).Select(column => errors.Select(row => row[column]).RootMeanSquare()),
            Is.EqualTo([0.01, 0.02, 0.03, 0.04, 0.05, 0]).Within(6).Percent);
    }

    [Test]
    public void The_pose_estimate_is_as_old_as_its_delay()
    {
        var seen = new List<(BodyState Truth, BodyState Estimate)>();

        new ScriptedMethod((in input, output) =>
        {
            output.SpeedRadPerS[0] = 500;
            seen.Add((input.Truth, input.Estimate));
        }).Fly(Quiet.With(each => each with { Estimate = new() { DelayS = 0.05 } })).StepTo(0.5);

        Assert.That(seen[^1].Estimate.PositionM, Is.EqualTo(seen[^11].Truth.PositionM));
        Assert.That(seen[^1].Estimate.Attitude.TiltRad, Is.EqualTo(seen[^11].Truth.Attitude.TiltRad).Within(1e-9).And.GreaterThan(0.1));
    }

    [Test]
    public void Backlash_holds_the_arm_behind_the_shaft_that_the_feedback_reads()
    {
        double fedBack = 0;
        SimulatedFlight flight = new ScriptedMethod((in input, output) => (fedBack, output.TiltRad[0]) = (input.TiltRad[0], input.TimeS < 3 ? 0.3 : 0.1))
            .Fly(Quiet.WithHabits(habits => habits with { BacklashRad = 0.04 }));

        Assert.That(flight.StepTo(3).Arm(0).TiltRad, Is.EqualTo(0.28).Within(1e-6));
        Assert.That((flight.StepTo(6).Arm(0).TiltRad, fedBack), Is.EqualTo((0.12, 0.1)).Within(1e-6));
    }

    [Test]
    public void A_rigs_readings_reach_the_controller_as_they_are()
    {
        (double Tilt, double Speed) heard = default;
        var method = new ScriptedMethod((in input, _) => heard = (input.TiltRad[3], input.SpeedRadPerS[3]));
        var flight = new SimulatedFlight(new FlightSetup(Ordinary, method, Trajectory.Parse("hover")) { ExternalArms = [3] }).StepTo(0.005);

        flight.Measure(3, 0.123456, 612.345);
        flight.Step();

        Assert.That(heard, Is.EqualTo((0.123456, 612.345)));
        Assert.That(flight.Arm(3).TiltRad, Is.EqualTo(0.123456));
    }

    [Test]
    public void Scatter_fills_its_range_and_spares_a_rigs_arm()
    {
        PlantArm[][] draws = [.. Enumerable.Range(1, 20).Select(seed => new Aircraft(
            Flights.Setup("bda", "hover", Ordinary) with { Seed = seed, ExternalArms = [0] }, default, default, new ControlOutput(6)).Arms)];
        UnitModel[] modelled = [.. draws.SelectMany(arms => arms[1..]).Select(arm => arm.Unit)];

        Assert.That(draws.Select(arms => arms[0].Unit), Is.All.EqualTo(Ordinary.Arms[0].Unit));
        Assert.That(modelled.Min(unit => unit.ThrustCoefficient / 2.14e-5), Is.InRange(0.97, 0.975));
        Assert.That(modelled.Max(unit => unit.ThrustCoefficient / 2.14e-5), Is.InRange(1.025, 1.03));
        Assert.That(modelled.Max(unit => 6 / unit.ServoGainPerS), Is.InRange(1.17, 1.2));
    }

    [Test]
    public void A_centre_of_mass_ahead_lowers_the_nose_until_the_attitude_gain_holds_it()
    {
        Airframe noseHeavy = Quiet.With(each => each with { CentreOfMassM = new Vec3(0.005, 0, 0) });

        Assert.That(
            new SimulatedFlight(Flights.Setup("bda", "hover", noseHeavy)).StepTo(10).Body.Attitude.EulerRad.Y,
            Is.EqualTo(0.005 * 4.83 * 9.81 / (0.120 * 49)).Within(1).Percent);
    }

    [Test]
    public void Gusts_have_their_deviation_and_their_time()
    {
        // With ½ ρ A = 1, the drag on a body at rest is |w| w.
        var wind = new Wind(new Weather { GustMPerS = 2, GustTimeS = 0.5, DragAreaM2 = new Vec3(2, 2, 2), DensityKgM3 = 1 }, 1, 0.1);
        double[] gusts = [.. Enumerable.Range(0, 20_000).Select(_ => wind.Drag(Turning.Level.At().State)).Select(f => f.X / Math.Sqrt(f.Length))];

        Assert.That(gusts.StandardDeviation(), Is.EqualTo(2).Within(4).Percent);
        Assert.That(Correlation.Pearson(gusts[5..], gusts[..^5]), Is.EqualTo(Math.Exp(-1)).Within(0.04));
    }

    [Test]
    public void The_battery_sags_under_all_the_rotors_and_drains()
    {
        const double Ohms = 0.05, Coulombs = 18_000;
        SimulatedFlight flight = ScriptedMethod.Idle.Fly(Quiet.With(each => each with { Battery = new(6, Coulombs, Ohms) })).StepTo(0.1);
        double amps = Enumerable.Range(0, 6).Sum(arm => flight.Arm(arm).CurrentA);

        Assert.That(flight.BatteryVoltageV, Is.EqualTo((6 * 4.2) - (Ohms * amps)).Within(0.002));
        Assert.That(1 - flight.StepTo(10).Metrics().Battery.ChargeLeft, Is.EqualTo(10 * amps / Coulombs).Within(0.5).Percent);
    }

    [Test]
    public void A_sagging_battery_lowers_the_top_speed()
    {
        SimulatedFlight flight = new ScriptedMethod((in _, output) => Array.Fill(output.SpeedRadPerS, 2000))
            .Fly(Quiet.With(each => each with { Battery = new(6, 1e9, 0.1) })).StepTo(5);

        Assert.That(flight.BatteryVoltageV, Is.LessThan(20));
        Assert.That(flight.Arm(0).SpeedRadPerS * 30 / Math.PI, Is.EqualTo(8800 * flight.BatteryVoltageV / 23).Within(0.1).Percent);
    }

    [Test]
    public void A_seed_repeats_its_flight_and_another_does_not()
    {
        BodyState With(int seed) => new SimulatedFlight(Flights.Setup("bda", "hover", Ordinary) with { Seed = seed }).StepTo(1).Body;

        BodyState first = With(7);

        Assert.That(first, Is.EqualTo(With(7)).And.Not.EqualTo(With(8)));
    }

    [Test]
    public void The_ordinary_hexa_spells_out_what_the_word_ordinary_gives()
    {
        string withoutDefaults = File.ReadAllText(Flights.ReferencePath).Split("[loop]")[0];
        Airframe byWord = Airframe.Parse($"conditions = \"ordinary\"\n{withoutDefaults}", "a");

        Assert.That((Ordinary.Controller, Ordinary.GyroNoiseRadPerS), Is.EqualTo((byWord.Controller, byWord.GyroNoiseRadPerS)));
        Assert.That(Ordinary.Conditions.Describe().SkipLast(1), Is.EqualTo(byWord.Conditions.Describe().SkipLast(1)));
        Assert.That((Ordinary.Conditions.Air.DragAreaM2 - byWord.Conditions.Air.DragAreaM2).Length, Is.LessThan(1e-9));
        Assert.That(Figures(Ordinary.Conditions), Is.EqualTo(Figures(byWord.Conditions)).Within(1).Percent);
        Assert.That(Ordinary.Conditions.Describe(), Has.Count.EqualTo(8).And.Contain("speed feedback: at 100 Hz, 5 ms late, 0.5 % of noise"));
        Assert.That(Flights.Hexa.Conditions.Describe(), Is.Empty);

        static double[] Figures(FlightConditions of) =>
            [of.FaultDelayS, of.Battery.Cells, of.Battery.CapacityC, of.Battery.ResistanceOhm, of.Battery.Charge];
    }

    [Test]
    public void An_assumed_battery_follows_the_units_and_a_users_own_does_not()
    {
        static int CellsAt15Volts(Airframe airframe) =>
            airframe.WithUnits(unit => unit with { VoltageV = 15 }).WithResizedBattery().Conditions.Battery.Cells;

        Assert.That((CellsAt15Volts(Flights.Shipped("quad")), CellsAt15Volts(Ordinary)), Is.EqualTo((4, 6)));
    }

    [TestCase("ordinary-hexa", "screw")]
    [TestCase("tricopter", "takeoff")]
    [TestCase("coaxial-hexa", "move")]
    public void A_tick_allocates_no_memory(string name, string trajectory)
    {
        long Run()
        {
            Airframe airframe = Flights.Shipped(name);
            var flight = new SimulatedFlight(Flights.Setup("bda", trajectory, airframe) with { Failures = [new(2, ArmFaults.RotorLost, 4.5)] });
            long before = GC.GetAllocatedBytesForCurrentThread();
            flight.StepTo(5);
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        Run();
        Assert.That(Run(), Is.Zero);
    }
}
