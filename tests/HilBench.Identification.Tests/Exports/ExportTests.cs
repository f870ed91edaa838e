using System.Globalization;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using HilBench.Files;
using HilBench.Identification.Exports;
using HilBench.Logs;

namespace HilBench.Identification.Tests.Exports;

/// <summary>
/// Each file is read as its target reads it, and put into the target's own formula. The truth is a motor in closed form:
/// throttle × volts = ω / Kv + R (d ω²) Kv, that is, back-EMF and the drop of the current that carries the drag.
/// </summary>
internal sealed class ExportTests
{
    private const double Kf = 1.5e-5, Drag = 2.7e-7, Kv = 90, Ohms = 0.15, Volts = 14, LagUp = 0.03, LagDown = 0.05, ServoRate = 6;

    private static readonly Allocation.Spin[] Quad = Px4Export.ParseRotors("ccw,CCW, cw,cw", "--rotors");

    [TestCase(null, 0, 1)]
    [TestCase(12.0, 0, 1)]
    [TestCase(null, 0.05, 0.9)]
    public void PX4_gets_the_thrust_and_torque_that_it_asks_for(double? volts, double low, double high)
    {
        Dictionary<string,
            double> px4 = Px4(Unit(), new ExportOptions { Rotors = Quad, VoltageV = volts, Range = new ThrottleRange(low, high) });
        double f = px4["THR_MDL_FAC"], full = px4["CA_ROTOR0_CT"];

        foreach (double share in new[] { 0.1, 0.3, 0.5, 0.8, 1 })
        {
            // The allocator divides newtons by CT, and the mixer solves f s² + (1 − f) s = share for the output s.
            double output = ((f - 1) / (2 * f)) + Math.Sqrt((Math.Pow(1 - f, 2) / (4 * f * f)) + (share / f));
            double speed = TrueSpeed(low + (output * (high - low)), volts ?? Volts);

            Assert.That(Kf * speed * speed, Is.EqualTo(share * full).Within(0.025 * full));
            Assert.That(px4["CA_ROTOR0_KM"] * Kf * speed * speed, Is.EqualTo(Drag * speed * speed).Within(0.01).Percent);
        }

        Assert.That(Enumerable.Range(0, 4).Select(rotor => Math.Sign(px4[$"CA_ROTOR{rotor}_KM"])), Is.EqualTo(new[] { 1, 1, -1, -1 }));
    }

    [Test]
    public void Simulators_get_the_coefficients_at_hover_and_PX4_the_thrust_at_full_speed()
    {
        // Thrust's coefficient is level from 900 rad/s on, and hover is halfway up its slope.
        CalibrationRecord plain = Unit();
        var curved = new CalibrationRecord
        {
            ThrottleMap = plain.ThrottleMap,
            HoverSpeedRadPerS = 600,
            ThrustCurve = new CoefficientCurve([300, 900], [0.94 * Kf, 1.04 * Kf], [0, 0]),
            Figures = new Dictionary<Figure, Estimate>(plain.Figures)
            {
                [Figure.HoverThrustCoefficient] = Estimate.Around(0.99 * Kf, 0),
                [Figure.HoverDragCoefficient] = Estimate.Around(1.1 * Drag, 0),
            },
        };

        XElement gazebo = XDocument.Parse(All(curved)[3]).Root;

        Assert.That((double)gazebo.Element("motorConstant"), Is.EqualTo(0.99 * Kf).Within(0.001).Percent);
        Assert.That((double)gazebo.Element("momentConstant"), Is.EqualTo(1.1 * Drag / (0.99 * Kf)).Within(0.001).Percent);
        Assert.That(All(curved)[2], Does.Contain("\"k_eta\": 1.485e-05").And.Contain("5730 rpm"));
        Assert.That(Px4(curved, new ExportOptions { Rotors = Quad })["CA_ROTOR0_CT"],
            Is.EqualTo(1.04 * Kf * Math.Pow(TrueSpeed(1, Volts), 2)).Within(0.001).Percent);
    }

    [Test]
    public void A_record_of_version_1_exports_its_one_coefficient()
    {
        CalibrationRecord old = CalibrationRecord.Load(Checkout.File("tests/HilBench.Identification.Tests/Formats/v1/calibration.json"));

        Assert.That((double)XDocument.Parse(All(old)[3]).Root.Element("motorConstant"),
            Is.EqualTo(old.ThrustCoefficient.Value).Within(0.001).Percent);
    }

    [Test]
    public void PX4_s_rotors_are_left_alone_until_their_directions_are_known() =>
        Assert.That(Px4(Unit(), new ExportOptions()).Keys, Is.EqualTo(new[] { "THR_MDL_FAC" }));

    [Test]
    public void PX4_s_slew_limit_is_the_servo_s_rate_and_what_it_cannot_describe_is_named()
    {
        var options = new ExportOptions { Servos = 6, TiltTravelRad = Math.Tau };

        Dictionary<string, double> px4 = Px4(Unit(), options);

        // PX4 lets a servo's command cross from −1 to 1, which is −90° to 90°, in this time.
        Assert.That(Math.PI / px4["CA_SV3_SLEW"], Is.EqualTo(ServoRate).Within(1e-4));
        Assert.That(px4.Keys, Has.None.EqualTo("CA_SV4_SLEW"));
        Assert.That(
            Px4Export.Write(new Export(Unit(), "c.json", options)), Does.Contain("last 2 of 6 are left out").And.Contain("+/-90 degrees"));
    }

    [TestCase(false)]
    [TestCase(true)]
    public void ArduPilot_s_thrust_comes_out_linear(bool ownRange)
    {
        string text = ArduPilotExport.Write(new Export(Unit(), "c.json",
            new ExportOptions { Range = ownRange ? new ThrottleRange(0.3, 0.8) : null }));
        Dictionary<string, double> ardu = Body(text).Select(line => line.Split(',')).ToDictionary(cells => cells[0], cells => Number(cells[1]));
        double expo = ardu["MOT_THST_EXPO"], min = ardu["MOT_SPIN_MIN"], max = ardu["MOT_SPIN_MAX"];
        Assert.That((ardu["Q_M_THST_EXPO"], ardu["Q_M_SPIN_MIN"], ardu["Q_M_SPIN_MAX"]), Is.EqualTo((expo, min, max)), "for a QuadPlane");

        double Thrust(double asked)
        {
            double ratio = (expo - 1 + Math.Sqrt(Math.Pow(1 - expo, 2) + (4 * expo * asked))) / (2 * expo);
            return Kf * Math.Pow(TrueSpeed(min + ((max - min) * ratio), Volts), 2);
        }

        double[] asked = [0.1, 0.25, 0.5, 0.75, 0.9];
        Assert.That(asked.Select(share => (Thrust(share) - Thrust(0)) / (Thrust(1) - Thrust(0))), Is.EqualTo(asked).Within(0.015));
        Assert.That((min, max), Is.EqualTo(ownRange ? (0.3, 0.8) : (0.13, 0.95)));
    }

    [Test]
    public void Gazebo_s_motor_model_gives_the_unit_s_forces_and_lags()
    {
        XElement plugin = XDocument.Parse(SimulatorExports.Gazebo(new Export(Unit(), "c.json", new ExportOptions()))).Root;
        double Value(string name) => (double)plugin.Element(name);

        double thrust = 500 * 500 * Value("motorConstant");

        Assert.That(thrust, Is.EqualTo(3.75).Within(1e-6));
        Assert.That(thrust * Value("momentConstant"), Is.EqualTo(0.0675).Within(1e-6));
        Assert.That(Math.Exp(-LagUp / Value("timeConstantUp")), Is.EqualTo(1 / Math.E).Within(1e-6));
        Assert.That(Math.Exp(-LagDown / Value("timeConstantDown")), Is.EqualTo(1 / Math.E).Within(1e-6));
        Assert.That(Value("maxRotVelocity"), Is.EqualTo(TrueSpeed(1, Volts)).Within(0.01).Percent);
    }

    [Test]
    public void RotorPy_s_model_gives_the_unit_s_forces_and_a_lag_between_its_two()
    {
        string[] lines = Body(SimulatorExports.RotorPy(new Export(Unit(), "c.json", new ExportOptions { VoltageV = 11 })));
        Dictionary<string, double> rotor = lines[1..^1].Select(line => Regex.Match(line, "^    \"(\\w+)\": ([-+.e0-9]+),  #"))
            .ToDictionary(match => match.Groups[1].Value, match => Number(match.Groups[2].Value));

        Assert.That((lines[0], lines[^1]), Is.EqualTo(("rotor_params = {", "}")));
        Assert.That(rotor["k_eta"] * 500 * 500, Is.EqualTo(3.75).Within(1e-6));
        Assert.That(rotor["k_m"] * 500 * 500, Is.EqualTo(0.0675).Within(1e-6));
        Assert.That(100 / rotor["tau_m"], Is.InRange(100 / LagDown, 100 / LagUp));
        Assert.That(rotor["rotor_speed_max"], Is.EqualTo(TrueSpeed(1, 11)).Within(0.1).Percent);
    }

    [Test]
    public void Every_export_of_a_virtual_rig_says_so_and_no_other_does([Values] bool isVirtual) =>
        Assert.That(All(Unit(isVirtual)).Select(text => text.Contains("VIRTUAL RIG")), Is.All.EqualTo(isVirtual));

    [Test]
    public void A_unit_s_name_cannot_leave_its_comment()
    {
        string[] plain = All(Unit()), odd = All(Unit(name: "a --> <b/>\nMOT_SPIN_MAX,0\r1\t1\tX\t1\t9\u0001 --"));

        Assert.That(odd[..3].Select(Body), Is.EqualTo(plain[..3].Select(Body)));
        Assert.That(XDocument.Parse(odd[3]).Root.ToString(), Is.EqualTo(XDocument.Parse(plain[3]).Root.ToString()));
    }

    [Test]
    public void A_top_speed_beyond_the_test_is_called_extrapolated()
    {
        Assert.That(All(Unit(topThrottle: 0.6)), Is.All.Contains("is extrapolated"));
        Assert.That(All(Unit()), Has.None.Contains("is extrapolated"));
    }

    [Test]
    public void What_the_record_lacks_is_left_out_or_refused_with_its_reason()
    {
        var thin = new CalibrationRecord
        {
            Figures = new Dictionary<Figure, Estimate> { [Figure.ThrustCoefficient] = Estimate.Around(Kf, 0) },
            SpeedRange = new SpeedRange(100, 700),
            NotIdentified = new Dictionary<string, string> { ["drag_coefficient"] = "No torque.", ["throttle_map"] = "No throttle." },
        };

        string gazebo = SimulatorExports.Gazebo(new Export(thin, "c.json", new ExportOptions()));

        Assert.That(XDocument.Parse(gazebo).Root.Elements().Select(element => element.Name.LocalName),
            Is.EqualTo(new[] { "motorConstant", "maxRotVelocity" }));
        Assert.That(gazebo, Does.Contain("momentConstant is left out").And.Contain("No torque."));
        Assert.That(() => Px4(thin, new ExportOptions()), Throws.TypeOf<InputException>().With.Message.EndsWith("No throttle."));
    }

    private static double TrueSpeed(double throttle, double volts)
    {
        const double a = Ohms * Drag * Kv, b = 1 / Kv;
        return (Math.Sqrt((b * b) + (4 * a * throttle * volts)) - b) / (2 * a);
    }

    private static CalibrationRecord Unit(bool isVirtual = false, string name = "unit", double topThrottle = 1)
    {
        double[] throttles = [.. Enumerable.Range(0, 21).Select(i => topThrottle * i / 20)];
        (Figure Figure, double Value)[] figures =
        [
            (Figure.ThrustCoefficient, Kf), (Figure.DragCoefficient, Drag), (Figure.TimeConstantUp, LagUp), (Figure.TimeConstantDown, LagDown),
            (Figure.ServoRateLimit, ServoRate),
        ];
        return new CalibrationRecord
        {
            UnitName = name,
            IsVirtual = isVirtual,
            Sources = [new LogSource($"{name}.csv", "00", "text table")],
            Figures = figures.ToDictionary(each => each.Figure, each => Estimate.Around(each.Value, 0)),
            ThrottleMap = new ThrottleMap(Volts, throttles, [0, .. throttles[1..].Select(throttle => TrueSpeed(throttle, Volts))]),
        };
    }

    private static string[] All(CalibrationRecord record) =>
        [.. new Func<Export, string>[] { Px4Export.Write, ArduPilotExport.Write, SimulatorExports.RotorPy, SimulatorExports.Gazebo }
            .Select(write => write(new Export(record, "c.json", new ExportOptions { Rotors = Quad })))];

    private static Dictionary<string, double> Px4(CalibrationRecord record, ExportOptions options)
    {
        string[][] rows = [.. Body(Px4Export.Write(new Export(record, "c.json", options))).Select(line => line.Split('\t'))];
        Assert.That(rows.All(row => row is ["1", "1", _, _, "9"]), Is.True);
        return rows.ToDictionary(row => row[2], row => Number(row[3]));
    }

    private static string[] Body(string text) =>
        [.. text.Split(['\n', '\r'], StringSplitOptions.RemoveEmptyEntries).Where(line => line[0] != '#')];

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);
}
