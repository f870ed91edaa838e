using HilBench.Allocation;
using HilBench.Allocation.Geometry;

namespace HilBench.Identification.Exports;

/// <summary>A vector as ArduPilot and PX4 write it. HilBench's y and z point the other way.</summary>
internal readonly record struct ForwardRightDown(double X, double Y, double Z)
{
    /// <summary>Clockwise from the nose, seen from above.</summary>
    public double BearingDeg => double.RadiansToDegrees(Math.Atan2(Y, X));

    public double Reach => double.Hypot(X, Y);

    public static ForwardRightDown Of(double x, double y, double z) => new(Rounded(x), Rounded(-y), Rounded(-z));

    /// <summary>The direction of a force.</summary>
    public static ForwardRightDown Along(in Wrench wrench) => Of(wrench.Fx / wrench.ForceN, wrench.Fy / wrench.ForceN, wrench.Fz / wrench.ForceN);

    // Adding zero turns −0 into 0.
    private static double Rounded(double value) => Math.Round(value, 5) + 0.0;
}

/// <summary>A rotor at zero tilt.</summary>
internal sealed record VehicleRotor(ForwardRightDown PositionM, ForwardRightDown Axis, Spin Spin, double ThrustLoss)
{
    private const double UprightCosine = 0.9998;

    /// <summary>More than about a degree from upright.</summary>
    public bool IsCanted => -Axis.Z < UprightCosine;
}

/// <summary>A tilt servo on an autopilot's output, whose range of −1 to 1 spans ±<paramref name="TravelRad"/>.</summary>
/// <param name="Output">From 0.</param>
/// <param name="Rotors">Those that it turns.</param>
/// <param name="TravelRad">Zero for a servo that cannot go both ways.</param>
/// <param name="Toward">Where a positive tilt turns the thrust.</param>
/// <param name="YawsLeft">Whether a positive tilt does.</param>
internal sealed record VehicleServo(int Output, int[] Rotors, double TravelRad, ForwardRightDown Toward, bool YawsLeft);

/// <summary>
/// An airframe as an autopilot sees it. Its outputs are the rotors in the airframe file's order, and then the servos.
/// The exports and the simulator link both take that order from here.
/// </summary>
internal sealed class Multirotor
{
    // Both autopilots steer only yaw with a tilt. This is ArduPilot's default travel for that.
    private const double YawTravelRad = Math.PI / 6;

    public Multirotor(string name, IReadOnlyList<Arm> arms, double weightN)
    {
        var layout = new ArmLayout(arms);
        (Name, CanPushSideways) = (name, layout.CanPushSideways);
        Rotors = [.. arms.Select(arm => new VehicleRotor(
            ForwardRightDown.Of(arm.PositionM.X, arm.PositionM.Y, arm.PositionM.Z),
            ForwardRightDown.Along(new ArmEffect(arm).Vertical),
            arm.Spin,
            arm.ThrustLoss))];
        Servos = [.. layout.Servos.Select((rotors, index) =>
        {
            (double min, double max) = layout.Travel(rotors);
            Wrench tilted = new ArmEffect(arms[rotors[0]]).Lateral;
            double travel = Math.Clamp(Math.Min(-min, max), 0, YawTravelRad);
            return new VehicleServo(arms.Count + index, rotors, travel, ForwardRightDown.Along(tilted), tilted.Mz > 0);
        })];
        HoverThrustN = weightN / Rotors.Sum(rotor => -rotor.Axis.Z * (1 - rotor.ThrustLoss));
    }

    public string Name { get; }

    public bool CanPushSideways { get; }

    public IReadOnlyList<VehicleRotor> Rotors { get; }

    public IReadOnlyList<VehicleServo> Servos { get; }

    /// <summary>Of one unit in free air, where all turn alike.</summary>
    public double HoverThrustN { get; }

    /// <summary>For the list of outputs that heads an export.</summary>
    public string Describe(int rotor)
    {
        (ForwardRightDown at, _, Spin spin, _) = Rotors[rotor];
        string along = $"{Math.Abs(at.X):F2} m {(at.X < 0 ? "back" : "forward")}", across = $"{Math.Abs(at.Y):F2} m {(at.Y < 0 ? "left" : "right")}";
        return $"Output {rotor + 1} is arm {rotor}: {along}, {across}, {(spin == Spin.Clockwise ? "cw" : "ccw")}";
    }

    /// <summary>The share of a flight stack's thrust range at which it hovers, held within what the parameter takes.</summary>
    public double HoverShare(Export export, string parameter, (double Low, double High) thrustN, (double Low, double High) allowed)
    {
        double share = (HoverThrustN - thrustN.Low) / (thrustN.High - thrustN.Low);
        if (share >= 1)
        {
            throw export.Refusal($"{Name} needs {HoverThrustN:F1} N of each rotor to hover, and this unit gives {thrustN.High:F1} N. Lower the mass.");
        }

        if (share < allowed.Low || share > allowed.High)
        {
            export.Warnings.Add($"It hovers at {share:F2} of full thrust, and {parameter} takes only {allowed.Low} to {allowed.High}.");
        }

        return Math.Round(Math.Clamp(share, allowed.Low, allowed.High), 3);
    }
}
