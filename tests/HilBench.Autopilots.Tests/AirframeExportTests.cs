using System.Globalization;
using HilBench.Allocation;
using HilBench.Files;
using HilBench.Flight;
using HilBench.Identification.Exports;

namespace HilBench.Autopilots.Tests;

/// <summary>
/// The expected frames, motor numbers and signs are those of the autopilots' own sources. Each unit gives 20 N at full throttle,
/// in proportion to the throttle squared.
/// </summary>
internal sealed class AirframeExportTests
{
    private static readonly UnitModel Unit = UnitModel.Reference with { ThrustCoefficient = 2e-5, DragCoefficient = 4e-7, MaxSpeedRadPerS = 1000 };

    [TestCase("quad", 1, 1, new[] { 33, 34, 35, 36 })]
    [TestCase("tricopter", 7, 1, new[] { 33, 34, 36, 39 })]
    [TestCase("coaxial-hexa", 12, 1, new[] { 85, 84, 83, 82, 40, 39, 38, 37, 36, 35, 34, 33 })]
    public void ArduPilot_gets_the_frame_and_the_motor_of_each_output(string airframe, int frameClass, int frameType, int[] functions)
    {
        (Dictionary<string, double> values, _) = Write(Shipped(airframe), ArduPilotExport.Write);

        Assert.That((values["FRAME_CLASS"], values["FRAME_TYPE"]), Is.EqualTo((frameClass, frameType)));
        Assert.That(functions.Select((_, output) => values[$"SERVO{output + 1}_FUNCTION"]), Is.EqualTo(functions));
    }

    [Test]
    public void A_ring_is_ArduPilots_quad_H_and_as_a_hexa_has_the_spins_of_none_of_its_frames()
    {
        Arm[] Ring(int count) => [.. Arm.Ring(count, 0.3, Unit).Select(arm => arm with { IsFixed = true })];
        Arm[] reversed = [.. Ring(6).Select(arm => arm with { Spin = arm.Spin == Spin.Clockwise ? Spin.CounterClockwise : Spin.Clockwise })];

        (Dictionary<string, double> hexa, string[] warnings) = Write(Ring(6), ArduPilotExport.Write);
        Dictionary<string, double> hexaX = Write(reversed, ArduPilotExport.Write).Values;

        Assert.That(Write(Ring(4), ArduPilotExport.Write).Values["FRAME_TYPE"], Is.EqualTo(3));
        Assert.That(hexa.Keys, Has.None.StartsWith("FRAME").And.None.StartsWith("SERVO"));
        Assert.That(warnings, Has.Some.Contains("cannot describe").And.Some.Contains("turning the other way, it would be its hexa X"));
        Assert.That(Enumerable.Range(1, 6).Select(output => hexaX[$"SERVO{output}_FUNCTION"] - 32), Is.EqualTo(new[] { 3, 2, 6, 4, 1, 5 }));
    }

    [Test]
    public void Each_is_told_the_share_of_its_own_thrust_range_that_hovers()
    {
        // 8 N of each rotor. ArduPilot's range is 0.13² to 0.95² of 20 N.
        Assert.That(Write(Shipped("quad"), Px4Export.Write).Values["MPC_THR_HOVER"], Is.EqualTo(0.4));
        Assert.That(Write(Shipped("quad"), ArduPilotExport.Write).Values["MOT_THST_HOVER"], Is.EqualTo((8 - 0.338) / (18.05 - 0.338)).Within(0.001));
        Assert.That(() => Write(Shipped("quad"), Px4Export.Write, weightN: 90), Throws.TypeOf<InputException>().With.Message.Contains("Lower the mass"));
    }

    [Test]
    public void PX4s_own_effectiveness_matrix_is_the_airframes_even_with_canted_rotors_and_wakes()
    {
        Arm[] arms = [.. Arm.Ring(6, 0.3, Unit).Select((arm, i) => arm with { IsFixed = true, CantRad = i % 2 == 0 ? 0.2 : -0.2, ThrustLoss = 0.03 * i })];

        Dictionary<string, double> px4 = Write(arms, Px4Export.Write).Values;

        foreach ((int i, Arm arm) in arms.Index())
        {
            // ActuatorEffectivenessRotors.cpp, in forward-right-down.
            Vec3 Vector(string name) => new(px4[$"CA_ROTOR{i}_{name}X"], px4[$"CA_ROTOR{i}_{name}Y"], px4[$"CA_ROTOR{i}_{name}Z"]);
            Vec3 thrust = px4[$"CA_ROTOR{i}_CT"] * Vector("A"), moment = Vector("P").Cross(thrust) - (px4[$"CA_ROTOR{i}_KM"] * thrust);
            Wrench truth = 1e6 * new Allocation.Geometry.ArmEffect(arm).At(0);

            Assert.That(
                new[] { thrust.X, thrust.Y, thrust.Z, moment.X, moment.Y, moment.Z },
                Is.EqualTo(new[] { truth.Fx, -truth.Fy, -truth.Fz, truth.Mx, -truth.My, -truth.Mz }).Within(1e-3));
            Assert.That(px4[$"PWM_MAIN_FUNC{i + 1}"], Is.EqualTo(101 + i));
        }
    }

    // A positive tilt turns the thrust toward arm × up. On the tail that is to the left, which yaws the nose to the right.
    [Test]
    public void A_tricopters_tail_is_described_with_its_direction()
    {
        Dictionary<string, double> px4 = Write(Shipped("tricopter"), Px4Export.Write).Values;
        Dictionary<string, double> arduPilot = Write(Shipped("tricopter"), ArduPilotExport.Write).Values;
        string[] names = ["CA_AIRFRAME", "CA_SV_TL_COUNT", "CA_ROTOR0_TILT", "CA_ROTOR2_TILT", "CA_SV_TL0_TD", "CA_SV_TL0_MAXA", "PWM_MAIN_FUNC4"];

        Assert.That(names.Select(name => px4[name]), Is.EqualTo(new[] { 8, 1, 0, 1, 270, 30, 201 }));
        Assert.That((arduPilot["SERVO4_REVERSED"], arduPilot["MOT_YAW_SV_ANGLE"]), Is.EqualTo((0, 30)));
    }

    [Test]
    public void What_an_autopilot_cannot_describe_is_said()
    {
        (Dictionary<string, double> px4, string[] ofPx4) = Write(Shipped("coaxial-hexa"), Px4Export.Write);
        Arm[] stretched = [.. Shipped("quad").Select(arm => arm with { RootM = (0.1 * Math.Sign(Math.Cos(arm.AzimuthRad)), 0, 0) })];

        Assert.That((px4["CA_AIRFRAME"], px4["CA_SV_TL_COUNT"], px4["CA_ROTOR_COUNT"]), Is.EqualTo((0, 0, 12)));
        Assert.That(ofPx4, Has.Some.Contains("all 6 are left out"));
        Assert.That(Write(Arm.Ring(4, 0.3, Unit), Px4Export.Write).Warnings, Has.Some.Contains("tilts for yaw alone"));
        Assert.That(Write(Shipped("coaxial-hexa"), ArduPilotExport.Write).Warnings, Has.Some.Contains("6 servo(s) are left out").And.Some.Contains("lower rotor"));
        Assert.That(Write(stretched, ArduPilotExport.Write).Warnings, Has.Some.Contains("one circle"));
        Assert.That(Write(Shipped("quad"), ArduPilotExport.Write).Warnings, Is.Empty);
    }

    private static Arm[] Shipped(string name) => [.. AutopilotTrial.Setup(Autopilot.Px4, name).Flight.Airframe.Arms];

    private static (Dictionary<string, double> Values, string[] Warnings) Write(Arm[] arms, Func<Export, string> write, double weightN = 32)
    {
        var export = new Export(AssumedRecord.Of(Unit), "c.json", new ExportOptions { Vehicle = new Multirotor("it", arms, weightN) });
        IEnumerable<string[]> rows = write(export).Split('\n', StringSplitOptions.RemoveEmptyEntries).Where(line => line[0] != '#')
            .Select(line => line.Contains('\t') ? line.Split('\t')[2..4] : line.Split(','));
        return (rows.ToDictionary(row => row[0], row => double.Parse(row[1], CultureInfo.InvariantCulture)), [.. export.Warnings]);
    }
}
