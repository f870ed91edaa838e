using CsCheck;
using HilBench.Allocation;
using HilBench.Files;

namespace HilBench.Flight.Tests;

internal sealed class AirframeFileTests
{
    private static readonly string Text = File.ReadAllText(Flights.ReferencePath);

    [Test]
    public void The_shipped_airframe_is_the_librarys_reference_with_the_default_gains()
    {
        Airframe hexa = Flights.Hexa;

        Assert.That(hexa.Arms[0].Unit.Curves.Coefficients, Is.EqualTo(UnitModel.Reference.Curves.Coefficients).Within(1e-6));
        Assert.That(
            hexa.WithUnits(unit => unit with { Curves = UnitModel.Reference.Curves }).Arms,
            Is.EqualTo(Arm.Ring(6, 0.35, UnitModel.Reference)).UsingPropertiesComparer(each => each.Within(1e-6)));
        Assert.That(hexa, Is.EqualTo(new Airframe("Reference hexarotor", 4.83, new Vec3(0.117, 0.120, 0.228), hexa.Arms)));
        Assert.That(Rpm.From(hexa.HoverSpeedRadPerS), Is.EqualTo(5800).Within(2));
    }

    [Test]
    public void A_file_of_format_1_opens_whole_and_flies()
    {
        Airframe read = Airframe.Load(Checkout.File("tests/HilBench.Flight.Tests/Formats/v1/airframe.toml"));
        UnitModel tail = new()
        {
            ThrustCoefficient = 2.2e-5,
            DragCoefficient = 3e-7,
            InertiaKgM2 = 4e-4,
            Efficiency = 0.75,
            VoltageV = 22,
            MaxCurrentA = 20,
            MinCurrentA = -10,
            MaxAccelerationRadPerS2 = 1200,
            MinAccelerationRadPerS2 = -1400,
            MaxSpeedRadPerS = 920,
            Curves = new LimitCurves(10, 90, 560, 800, 900, 1100, 400, -700, -900),
            RotorGainPerS = 20,
            RotorDeadTimeS = 0.012,
            ServoGainPerS = 9,
            ServoRateLimitRadPerS = 7,
            ServoDeadTimeS = 0.008,
            MinTiltRad = -2,
            MaxTiltRad = 3,
        };
        var expected = new Airframe("Tricopter", 2.1, new Vec3(0.05, 0.06, 0.1), read.Arms)
        {
            GravityMPerS2 = 9.8,
            LoopRateHz = 400,
            GyroNoiseRadPerS = 0.02,
            AccelerometerNoiseMPerS2 = 0.1,
            Controller = new PoseGains(5, 4, 36, 9),
            Lqr = new LqrDesign { Position = new(30000, 7000, 600), Attitude = new(2e6, 2000, 250), FilterHz = 25 },
            Allocator = new AllocatorOptions
            {
                JerkGainPerS = 35,
                SpeedGoalGainPerS = 1,
                RotorInverseWeight = 2000,
                SetpointLeadS = 0.06,
                PostureGainPerS = 3,
                MomentWeightPerM = 12,
                SlopeFilterS = 0.015,
                DriveIntegralGainPerS = 8,
            },
            MaxPositionErrorM = 0.5,
            MaxAttitudeErrorRad = 0.8,
        };

        Assert.That(read, Is.EqualTo(expected));
        Assert.That(
            read.Arms[1] with { Unit = tail },
            Is.EqualTo(new Arm(Math.PI, 0.28, Spin.Clockwise, tail) { ElevationRad = 0.1, RootM = (-0.02, 0, 0.01) }));
        Assert.That(read.Arms[1].Unit with { Curves = tail.Curves }, Is.EqualTo(tail));
        Assert.That(read.Arms[1].Unit.Curves.Coefficients, Is.EqualTo(tail.Curves.Coefficients));
        Assert.That((read.Arms[2].Unit.ThrustCoefficient, read.Arms[2].Unit.Curves.EquilibriumSpeed), Is.EqualTo((2e-5, 590.0)));
        Assert.That(Flights.Fly("bda", "figure8", read).Peak.PositionM, Is.LessThan(0.01));
    }

    [TestCase("max_current", "max_curent", "a.toml:21: unknown key \"max_curent\" in [unit]. Did you mean \"max_current\"?")]
    [TestCase("mass = \"4.83 kg\"", "", "missing key \"mass\"")]
    [TestCase("\"4.83 kg\"", "4.83", "mass needs a unit")]
    [TestCase("\"4.83 kg\"", "\"-1 kg\"", "out of range")]
    [TestCase("\"2.14e-5 N s2\"", "\"2.14e-5 N\"", "is not a unit of thrust coefficient. Write it like \"2.14e-5 N s2\"")]
    [TestCase("\"2.14e-5 N s2\"", "\"NaN N s2\"", "is not a number")]
    [TestCase(", \"0.228 kg m2\"", "", "Give three")]
    [TestCase("\"5800 rpm\"", "\"8000 rpm\"", "impossible limit curves")]
    [TestCase("\"-17 A\"", "\"17 A\"", "out of range")]
    [TestCase("\"ccw\"", "\"left\"", "ccw, cw")]
    [TestCase("format_version = 1", "format_version = 2", "newer HilBench")]
    public void A_mistake_is_named_with_its_mend(string right, string wrong, string message) => Assert.That(
        () => Airframe.Parse(Text.Replace(right, wrong, StringComparison.Ordinal), "a.toml"),
        Throws.TypeOf<InputException>().With.Message.Contains(message));

    [Test]
    public void Too_few_arms_and_arms_in_one_line_are_refused()
    {
        string With(params int[] azimuths) => Text[..Text.IndexOf("[[arm]]", StringComparison.Ordinal)]
            + string.Concat(azimuths.Select(each => $"[[arm]]\nazimuth = \"{each} deg\"\nlength = \"1 m\"\nspin = \"cw\"\n"));

        Assert.That(() => Airframe.Parse(With(0), "a"), Throws.TypeOf<InputException>().With.Message.Contains("from 2 to 64"));
        Assert.That(() => Airframe.Parse(With(0, 180, 0), "a"), Throws.TypeOf<InputException>().With.Message.Contains("one line"));
    }

    [Test]
    public void A_file_with_any_number_changed_is_refused_or_flies_with_finite_figures()
    {
        string whole = File.ReadAllText(Checkout.File("tests/HilBench.Flight.Tests/Formats/v1/airframe.toml"));
        int[] places = [.. Enumerable.Range(1, whole.Length - 1).Where(i => char.IsDigit(whole[i]) && whole[i - 1] is '"' or '-')];
        Gen.Select(Gen.OneOf(places), Gen.OneOf("-", "0.000", "99", "99999", "1e-9"), Gen.OneOf<string>([.. MethodNames.All])).Check(change =>
        {
            Airframe airframe;
            try
            {
                airframe = Airframe.Parse(whole.Insert(change.Item1, change.Item2), "a");
            }
            catch (InputException error)
            {
                Assert.That(error.Message, Does.Match("^a:[0-9]+: "));
                return;
            }

            FlightSetup setup = airframe.Layout().CanPushSideways
                ? Flights.Setup(change.Item3, "roll:1", airframe)
                : Flights.Setup("bda", "move", airframe);
            FlightMetrics metrics = new SimulatedFlight(setup).StepTo(1).Metrics();
            Assert.That(() => metrics.ToJson().ToJsonString(), Throws.Nothing);
        }, 400);
    }
}
