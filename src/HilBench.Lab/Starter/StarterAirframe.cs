using HilBench.Files;
using static HilBench.Lab.Starter.Rounded;

namespace HilBench.Lab.Starter;

/// <summary>Writes an airframe that a build's units carry: the tilting hexarotor to scale for one with a servo, and else a plain quad.</summary>
internal static class StarterAirframe
{
    private const double GravityMPerS2 = 9.81;

    // From here on, the shipped airframes' proportions.
    private const double ReferenceArmM = 0.35, ReferenceMomentWeightPerM = 10;
    private const double ReferenceHoverRpm = 5800, ReferenceRotorWeight = 3000;
    private const double LowSpeedShare = 0.15, HighSpeedShare = 0.85, CurvesEndShare = 0.95;

    private static readonly Shape Hexarotor = new(
        "Hexarotor", "A hexarotor whose arms tilt", ArmOverDiameter: 1.15, RollInertiaShare: 0.2, YawInertiaShare: 0.385,
        [(30, "ccw"), (90, "cw"), (150, "ccw"), (210, "cw"), (270, "ccw"), (330, "cw")]);

    // In the order and with the spins that ArduPilot and PX4 use.
    private static readonly Shape Quadrotor = new(
        "Quadrotor", "An X quadrotor", ArmOverDiameter: 1.08, RollInertiaShare: 0.26, YawInertiaShare: 0.46,
        [(-45, "ccw"), (135, "ccw"), (45, "cw"), (-135, "cw")]);

    public static string Text(Build build)
    {
        Shape shape = build.HasServo ? Hexarotor : Quadrotor;
        double armM = shape.ArmOverDiameter * build.DiameterM;
        double massKg = shape.Arms.Length * build.ThrustCoefficient * Math.Pow(build.HoverSpeedRadPerS, 2) / GravityMPerS2;
        string Inertia(double share) => Quantity(share * massKg * armM * armM, "kg m2");
        string Speed(double shareOfTop) => Quantity(shareOfTop * Rpm.From(build.TopSpeedRadPerS), "rpm");
        double hoverRpm = Rpm.From(build.HoverSpeedRadPerS);

        // Without a brake, the propeller's drag alone slows the rotor.
        double rpmPerS = Rpm.From(build.TopTorqueNm / build.InertiaKgM2);
        IEnumerable<string> arms = shape.Arms.Select(arm => $"""
            [[arm]]
            azimuth = "{arm.AzimuthDeg} deg"
            length = {Quantity(armM, "m")}
            spin = "{arm.Spin}"
            """ + (build.HasServo ? "" : "\nservo = \"none\""));
        string servo = !build.HasServo ? "" : """
            servo_gain = "25 /s"
            servo_rate_limit = "7 rad/s"
            servo_dead_time = "20 ms"

            """;
        return StarterRig.Aligned($"""
            # {shape.Description}, each arm with {build}.
            # It is a shipped airframe to scale, and no real craft: put your own mass, inertia and arms here.
            format_version = 1
            name = "{shape.Name} on {build.Size} propellers"
            conditions = "ordinary" # noisy and late feedback, unequal units, gusts and a battery that sags

            [body]
            mass = {Quantity(massKg, "kg")}
            inertia = [{Inertia(shape.RollInertiaShare)}, {Inertia(shape.RollInertiaShare)}, {Inertia(shape.YawInertiaShare)}]

            # Estimates. --calibration replaces them with measured figures.
            [unit]
            thrust_coefficient = {Quantity(build.ThrustCoefficient, "N s2")}
            drag_coefficient = {Quantity(build.DragCoefficient, "N m s2")}
            inertia = {Quantity(build.InertiaKgM2, "kg m2")}
            efficiency = {Quantity(100 * Build.LoadedSpeedShare, "%")}
            voltage = {Quantity(build.FullV, "V")}
            max_current = {Quantity(build.TopCurrentA, "A")}
            min_current = "0 A" # an ESC that does not brake
            max_acceleration = {Quantity(rpmPerS, "rpm/s")}
            min_acceleration = {Quantity(-rpmPerS, "rpm/s")}
            max_speed = {Speed(1)}
            rotor_gain = "15 /s"
            rotor_dead_time = "10 ms"
            {servo}
            [unit.limit_curves]
            min_speed = "0 rpm"
            low_speed = {Speed(LowSpeedShare)}
            equilibrium_speed = {Quantity(hoverRpm, "rpm")}
            high_speed = {Speed(HighSpeedShare)}
            max_speed = {Speed(CurvesEndShare)}

            {string.Join("\n\n", arms)}

            [allocator]
            rotor_inverse_weight = {To(2, ReferenceRotorWeight * Math.Pow(hoverRpm / ReferenceHoverRpm, 2))}
            moment_weight = {Quantity(ReferenceMomentWeightPerM * ReferenceArmM / armM, "/m", digits: 2)}

            """);
    }

    /// <summary>An airframe of any size. Its inertias are shares of mass × arm length².</summary>
    private sealed record Shape(
        string Name, string Description, double ArmOverDiameter, double RollInertiaShare, double YawInertiaShare, (int AzimuthDeg, string Spin)[] Arms);
}
