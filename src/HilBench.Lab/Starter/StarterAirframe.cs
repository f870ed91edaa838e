using HilBench.Files;
using static HilBench.Lab.Starter.Rounded;

namespace HilBench.Lab.Starter;

/// <summary>Writes the reference airframe's tilting hexarotor, scaled so that six units of a build carry it.</summary>
internal static class StarterAirframe
{
    private const int Arms = 6;
    private const double GravityMPerS2 = 9.81;

    // From here on, the reference airframe's proportions. Its inertias are shares of mass × arm length².
    private const double ArmOverDiameter = 1.15;
    private const double RollInertiaShare = 0.2, YawInertiaShare = 0.385;
    private const double ReferenceArmM = 0.35, ReferenceMomentWeightPerM = 10;
    private const double ReferenceHoverRpm = 5800, ReferenceRotorWeight = 3000;
    private const double LowSpeedShare = 0.15, HighSpeedShare = 0.85, CurvesEndShare = 0.95;

    public static string Text(Build build)
    {
        double armM = ArmOverDiameter * build.DiameterM;
        double massKg = Arms * build.ThrustCoefficient * Math.Pow(build.HoverSpeedRadPerS, 2) / GravityMPerS2;
        string Inertia(double share) => Quantity(share * massKg * armM * armM, "kg m2");
        string Speed(double shareOfTop) => Quantity(shareOfTop * Rpm.From(build.TopSpeedRadPerS), "rpm");
        double hoverRpm = Rpm.From(build.HoverSpeedRadPerS);

        // Without a brake, the propeller's drag alone slows the rotor.
        double rpmPerS = Rpm.From(build.TopTorqueNm / build.InertiaKgM2);
        IEnumerable<string> arms = Enumerable.Range(0, Arms).Select(arm => $"""
            [[arm]]
            azimuth = "{(360 * arm / Arms) + (180 / Arms)} deg"
            length = {Quantity(armM, "m")}
            spin = "{(arm % 2 == 0 ? "ccw" : "cw")}"
            """);
        return StarterRig.Aligned($"""
            # A hexarotor whose arms tilt, each with {build}.
            # It is the reference airframe to scale, and no real craft: put your own mass, inertia and arms here.
            format_version = 1
            name = "Hexarotor on {build.Size} propellers"

            [body]
            mass = {Quantity(massKg, "kg")}
            inertia = [{Inertia(RollInertiaShare)}, {Inertia(RollInertiaShare)}, {Inertia(YawInertiaShare)}]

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
            servo_gain = "25 /s"
            servo_rate_limit = "7 rad/s"
            servo_dead_time = "20 ms"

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
}
