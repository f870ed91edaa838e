using CsCheck;
using HilBench.Allocation;
using HilBench.Allocation.Geometry;
using HilBench.Files;

namespace HilBench.Flight.Tests;

internal sealed class MultirotorFileTests
{
    private static readonly string Text = File.ReadAllText(Checkout.File("tests/HilBench.Flight.Tests/Formats/multirotor/airframe.toml"));

    [Test]
    public void A_file_with_every_key_of_any_multirotor_and_its_conditions_opens_whole_and_flies()
    {
        Airframe read = Airframe.Parse(Text, "a.toml");
        var conditions = new FlightConditions
        {
            Habits = new() { SpeedFeedback = new(0.0025, 2, 0.004, 50), TiltFeedback = new(0.003, 0.001, 0.004, 50), BacklashRad = 0.01 },
            FaultDelayS = 0.2,
            Estimate = new()
            {
                RateHz = 120,
                DelayS = 0.008,
                PositionNoiseM = 0.002,
                VelocityNoiseMPerS = 0.01,
                AttitudeNoiseRad = 0.002,
                PositionStepM = 0.001,
                AttitudeStepRad = 0.0005,
            },
            Scatter = new(0.02, 0.04, 0.1),
            CentreOfMassM = new(0.001, 0.002, -0.003),
            Air = new() { WindMPerS = new(1, -2, 0), GustMPerS = 0.3, GustTimeS = 4, DragAreaM2 = new(0.05, 0.06, 0.1), DensityKgM3 = 1.1 },
            Battery = new(6, read.Conditions.Battery.CapacityC, 0.03, 0.75),
        };

        Assert.That(read.Conditions, Is.EqualTo(conditions));
        Assert.That(conditions.Battery.CapacityC, Is.EqualTo(14_400).Within(1e-3));
        Assert.That(read.Controller, Is.EqualTo(PoseGains.ForBanking with { YawPerS2 = 16, YawRatePerS = 7, PositionIntegralTimeS = 3, MaxBankRad = 0.5 }));
        Assert.That((read.GyroNoiseRadPerS, read.MaxTouchSpeedMPerS, read.MaxTouchTiltRad), Is.EqualTo((0.02, 1.5, 0.4)));
        Assert.That(read.Allocator, Is.EqualTo(new AllocatorOptions { ObserverGainPerS = 50, FeedbackDelayS = 0.004 }));
        Assert.That(read.Arms[0].PositionM, Is.EqualTo((0.15, -0.3, 0.02)));
        Assert.That((new ArmEffect(read.Arms[0]).At(0).Force().Direction - new Vec3(0, 0.1, 1).Direction).Length, Is.LessThan(1e-12));
        Assert.That(read.Arms[1], Is.EqualTo(new Arm(1.1, 0.33, Spin.Clockwise, read.Arms[1].Unit) { IsFixed = true, CantRad = 0.1 }));
        Assert.That((read.Layout().Servos.Single(), read.Arms[3].ThrustLoss), Is.EqualTo(((int[])[2, 3], 0.25)));
        Assert.That(Flights.Fly("bda", "move", read).Rms.PositionM, Is.LessThan(0.1));
    }

    [TestCase("servo = \"none\"", "servo = \"fixed\"", "which no other arm names")]
    [TestCase("servo = \"none\"", "servo = false", "servo must be text")]
    [TestCase("servo = \"none\"", "", "missing key \"servo_gain\" in [unit]")]
    [TestCase("cant = \"0.1 rad\"", "axis = [0, 0, 1]", "axis goes with position")]
    [TestCase("axis = [0, 0.1, 1]", "length = \"1 m\"", "length cannot go with position")]
    [TestCase("axis = [0, 0.1, 1]", "servo = \"own\"", "servo needs an arm to turn about")]
    [TestCase("[0, 0.1, 1]", "[0, 0, 0]", "axis has no direction")]
    [TestCase("conditions = \"ordinary\"", "conditions = \"ordnary\"", "Did you mean \"ordinary\"?")]
    [TestCase("centre_of_mass", "center_of_mass", "Did you mean \"centre_of_mass\"?")]
    [TestCase("\"0.3 m/s\"", "\"0.3 m\"", "is not a unit of speed")]
    public void A_mistake_is_named_with_its_mend(string right, string wrong, string message) => Assert.That(
        () => Airframe.Parse(Text.Replace(right, wrong, StringComparison.Ordinal), "a.toml"),
        Throws.TypeOf<InputException>().With.Message.Contains(message));

    [TestCase("[air]\ngusts = \"1 m/s\"", "the wind has nothing to push on")]
    [TestCase("[battery]\ncells = 6", "missing key \"capacity\"")]
    public void Half_a_section_is_refused(string section, string message) => Assert.That(
        () => Airframe.Parse($"{File.ReadAllText(Flights.ReferencePath)}\n{section}", "a.toml"),
        Throws.TypeOf<InputException>().With.Message.Contains(message));

    [Test]
    public void A_file_with_any_number_changed_is_refused_or_flies_with_finite_figures()
    {
        int[] places = [.. Enumerable.Range(1, Text.Length - 1).Where(i => char.IsDigit(Text[i]) && Text[i - 1] is '"' or '-')];
        Gen.Select(Gen.OneOf(places), Gen.OneOf("-", "0.000", "9", "99", "99999"), Gen.OneOf("move", "takeoff")).Check(change =>
        {
            Airframe airframe;
            try
            {
                airframe = Airframe.Parse(Text.Insert(change.Item1, change.Item2), "a");
            }
            catch (InputException error)
            {
                Assert.That(error.Message, Does.Match("^a:[0-9]+: "));
                return;
            }

            FlightMetrics metrics = new SimulatedFlight(Flights.Setup("bda", change.Item3, airframe)).StepTo(1).Metrics();
            Assert.That(() => metrics.ToJson().ToJsonString(), Throws.Nothing);
        }, 150);
    }
}
