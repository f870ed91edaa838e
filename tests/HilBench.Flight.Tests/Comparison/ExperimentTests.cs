using HilBench.Allocation;
using HilBench.Flight.Comparison;

namespace HilBench.Flight.Tests;

/// <summary>The paper's experiments on the reference airframe, each over ten seeds.</summary>
internal sealed class ExperimentTests
{
    // The paper's fastest completed periods are 1.4, 1.2, 1.1 and 1.1 s, and its columns are 1.6, 1.4, 1.3, 1.2, 1.1 and 1.0 s.
    [TestCase("ga", "roll:1.6", "roll:1.2")]
    [TestCase("ada", "roll:1.3", "roll:1.0")]
    [TestCase("nda", "roll:1.2", "roll:0.9")]
    [TestCase("pda", "roll:1.2", "roll:0.9")]
    public void The_papers_methods_fail_within_one_column_of_its_table(string method, string slower, string faster)
    {
        Assert.That(Flights.TenSeeds(method, "figure8").Completed, Is.EqualTo(10));
        Assert.That(Flights.TenSeeds(method, slower).Completed, Is.EqualTo(10));
        Assert.That(Flights.TenSeeds(method, faster).Completed, Is.Zero);
    }

    [Test]
    public void Bda_completes_what_the_papers_methods_cannot([Values("roll:0.8", "roll:0.75", "cartwheel")] string trajectory) =>
        Assert.That(Flights.TenSeeds("bda", trajectory).Completed, Is.EqualTo(10));

    [Test]
    public void Bda_has_under_a_quarter_of_pdas_angular_velocity_error() =>
        Assert.That(RateError(Flights.TenSeeds("bda", "roll:1.4")), Is.LessThan(RateError(Flights.TenSeeds("pda", "roll:1.4")) / 4));

    [Test]
    public void Bda_takes_the_power_of_ga_on_the_figure_8() => Assert.That(
        Flights.TenSeeds("bda", "figure8").Mean(flight => flight.MeanPowerW),
        Is.EqualTo(Flights.TenSeeds("ga", "figure8").Mean(flight => flight.MeanPowerW)).Within(1).Percent);

    [Test]
    public void Bda_beats_pda_with_a_wrong_model_and_a_noisy_gyro([Values(0.9, 1.1)] double thrust, [Values(0.7, 1.3)] double lag)
    {
        Airframe noisy = Flights.Hexa with { GyroNoiseRadPerS = 0.03 };
        UnitModel plant = UnitModel.Reference with
        {
            ThrustCoefficient = 2.14e-5 * thrust,
            RotorGainPerS = 25 / lag,
            ServoGainPerS = 6 / lag,
            RotorDeadTimeS = 0.01 * lag,
            ServoDeadTimeS = 0.01 * lag,
        };
        Cell bda = Flights.TenSeeds("bda", "roll:1.4", noisy, plant), pda = Flights.TenSeeds("pda", "roll:1.4", noisy, plant);

        Assert.That(bda.Completed, Is.EqualTo(10));
        Assert.That(RateError(bda), Is.LessThan(RateError(pda)));
    }

    [Test]
    public void In_the_screw_task_the_rotor_stops_the_arm_holds_its_rate_and_the_rotor_returns([Values("pda", "bda")] string method)
    {
        foreach (FlightMetrics flight in Flights.TenSeeds(method, "screw").Flights)
        {
            Assert.That(flight.Completed);
            Assert.That(flight.Peak.PositionM, Is.LessThan(0.05));
            Assert.That(flight.Screw.StopTimeS, Is.LessThan(3));
            Assert.That(flight.Screw.PeakSpeedWhileTurningRadPerS, Is.LessThan(0.1));
            Assert.That(flight.Screw.TiltRateRmsRadPerS, Is.LessThan(0.02));
            Assert.That(flight.Screw.FinalSpeedRadPerS, Is.EqualTo(Flights.Hexa.HoverSpeedRadPerS).Within(1).Percent);
        }
    }

    [Test]
    public void Without_integral_action_friction_holds_the_screw_back() => Assert.That(
        Flights.Fly("pda", "screw", Flights.Hexa with { Allocator = new() { DriveIntegralGainPerS = 0 } }).Screw.TiltRateRmsRadPerS,
        Is.GreaterThan(0.25));

    [Test]
    public void Pda_survives_the_cartwheel_once_the_rotors_sit_above_the_centre_of_mass()
    {
        Airframe raised = Flights.Hexa with { Arms = [.. Flights.Hexa.Arms.Select(arm => arm with { RootM = (0, 0, 0.01) })] };

        Assert.That(Flights.TenSeeds("pda", "cartwheel").Completed, Is.Zero);
        Assert.That(Flights.TenSeeds("pda", "cartwheel", raised).Completed, Is.EqualTo(10));
    }

    private static double RateError(Cell cell) => cell.Mean(flight => flight.Rms.AngularVelocityRadPerS) ?? double.PositiveInfinity;
}
