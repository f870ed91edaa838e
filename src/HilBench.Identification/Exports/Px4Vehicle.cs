using HilBench.Allocation;

namespace HilBench.Identification.Exports;

/// <summary>The parameters that describe an airframe's geometry and outputs to PX4, and warnings of what they cannot describe.</summary>
internal static class Px4Vehicle
{
    // Values of CA_AIRFRAME, CA_SV_TLn_CT and PWM_MAIN_FUNCn.
    private const int Multirotor = 0, MultirotorWithTilt = 8;
    private const int TiltForYaw = 1;
    private const int FirstMotorFunction = 101, FirstServoFunction = 201;

    /// <summary>Those that PX4 will drive: all, or none. It gives up yaw by speed once a tilt serves for yaw, so a part of them would not do.</summary>
    public static IReadOnlyList<VehicleServo> Tilts(Multirotor vehicle) =>
        vehicle.Servos.Count <= Px4Export.MaxTilts && vehicle.Servos.All(servo => servo.TravelRad > 0) ? vehicle.Servos : [];

    public static List<Px4Parameter> Parameters(Export export, Multirotor vehicle)
    {
        if (vehicle.Rotors.Count > Px4Export.MaxRotors)
        {
            throw export.Refusal($"PX4 takes at most {Px4Export.MaxRotors} rotors, and {vehicle.Name} has {vehicle.Rotors.Count}.");
        }

        IReadOnlyList<VehicleServo> tilts = Tilts(vehicle);
        export.Note($"For {vehicle.Name}. Restart the autopilot after loading this.");
        List<Px4Parameter> parameters =
        [
            Px4Parameter.Whole("CA_AIRFRAME", tilts.Count > 0 ? MultirotorWithTilt : Multirotor),
            Px4Parameter.Whole("CA_ROTOR_COUNT", vehicle.Rotors.Count),
            Px4Parameter.Whole("CA_SV_TL_COUNT", tilts.Count),
        ];
        foreach ((int index, VehicleRotor rotor) in vehicle.Rotors.Index())
        {
            export.Note($"{vehicle.Describe(index)}; PX4's motor {index + 1}.");
            int tilt = 1 + tilts.ToList().FindIndex(servo => servo.Rotors.Contains(index));
            parameters.AddRange([.. Vector($"CA_ROTOR{index}_P", rotor.PositionM), .. Vector($"CA_ROTOR{index}_A", rotor.Axis)]);
            parameters.Add(Px4Parameter.Whole($"CA_ROTOR{index}_TILT", tilt));
            parameters.Add(Px4Parameter.Whole($"PWM_MAIN_FUNC{index + 1}", FirstMotorFunction + index));
        }

        foreach ((int index, VehicleServo servo) in tilts.Index())
        {
            double travelDeg = double.RadiansToDegrees(servo.TravelRad);
            export.Note($"Output {servo.Output + 1} tilts arm {string.Join(" and ", servo.Rotors)}: "
                + $"its minimum to its maximum must be {-travelDeg:F0} to {travelDeg:F0} degrees.");
            parameters.Add(Px4Parameter.Whole($"CA_SV_TL{index}_CT", TiltForYaw));
            parameters.AddRange([new($"CA_SV_TL{index}_MINA", -travelDeg), new($"CA_SV_TL{index}_MAXA", travelDeg)]);
            parameters.Add(Px4Parameter.Whole($"CA_SV_TL{index}_TD", ((int)Math.Round(servo.Toward.BearingDeg) + 360) % 360));
            parameters.Add(Px4Parameter.Whole($"PWM_MAIN_FUNC{servo.Output + 1}", FirstServoFunction + index));
        }

        export.Warnings.AddRange(Lacks(vehicle));
        return parameters;
    }

    /// <summary>For a list of directions alone, which says nothing of wakes.</summary>
    public static IEnumerable<(Spin Spin, double ThrustLoss)> Rotors(ExportOptions options) =>
        options.Vehicle?.Rotors.Select(rotor => (rotor.Spin, rotor.ThrustLoss)) ?? options.Rotors.Select(spin => (spin, 0.0));

    /// <summary>What PX4 cannot describe of it.</summary>
    public static IEnumerable<string> Lacks(Multirotor vehicle)
    {
        int tilts = Tilts(vehicle).Count;
        if (tilts < vehicle.Servos.Count)
        {
            yield return $"Stock PX4 describes at most {Px4Export.MaxTilts} tilt servos that go both ways, so all {vehicle.Servos.Count} are left out. "
                + "It flies by banking, with them at zero.";
        }
        else if (vehicle.CanPushSideways)
        {
            yield return "Stock PX4 never pushes sideways while level. It flies by banking, and uses any tilts for yaw alone.";
        }

        if (tilts > 0 && vehicle.Rotors.Any(rotor => rotor.IsCanted))
        {
            yield return "PX4 cannot describe a canted rotor on an airframe with tilts, and takes each to be upright.";
        }
    }

    private static Px4Parameter[] Vector(string prefix, ForwardRightDown vector) =>
        [new($"{prefix}X", vector.X), new($"{prefix}Y", vector.Y), new($"{prefix}Z", vector.Z)];
}
