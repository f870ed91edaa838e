namespace HilBench.Identification.Exports;

/// <summary>The parameters that describe an airframe to ArduCopter, and warnings of what they cannot describe.</summary>
internal static class ArduPilotVehicle
{
    private const int TailServoMotor = 7;
    private const double LeastTailTravelDeg = 5;
    private const double BearingToleranceDeg = 3;
    private const double ReachTolerance = 1.1;

    public static List<(string Name, double Value)> Parameters(Export export, Multirotor vehicle, ThrottleRange range)
    {
        List<(string, double)> parameters = [("MOT_PWM_MIN", 1000), ("MOT_PWM_MAX", 2000)];
        if (export.Response.IsMeasured || export.Optional(Figure.ThrustCoefficient, "MOT_THST_HOVER") is not null)
        {
            (double, double) thrustN = (export.Response.At(range.Low), export.Response.At(range.High));
            parameters.Add(("MOT_THST_HOVER", vehicle.HoverShare(export, "MOT_THST_HOVER", thrustN, (0.125, 0.6875))));
        }

        export.Warnings.AddRange(Lacks(vehicle));
        if (FrameOf(vehicle) is not ({ } match, var tail))
        {
            return parameters;
        }

        export.Note($"{vehicle.Name} is ArduCopter's {match.Frame.Name}. Restart the autopilot after loading this.");
        parameters.AddRange([("FRAME_CLASS", match.Frame.Class), ("FRAME_TYPE", match.Frame.Type)]);
        foreach ((int rotor, int motor) in match.MotorNumbers.Index())
        {
            export.Note($"{vehicle.Describe(rotor)}; ArduPilot's motor {motor}.");
            parameters.Add(($"SERVO{rotor + 1}_FUNCTION", FunctionOf(motor)));
        }

        parameters.AddRange(tail is null ? [] : Tail(export, tail));
        return parameters;
    }

    /// <summary>What ArduPilot cannot describe of it.</summary>
    public static IEnumerable<string> Lacks(Multirotor vehicle) => FrameOf(vehicle) is ({ } match, var tail)
        ? Lacks(vehicle, match, idleServos: vehicle.Servos.Count(servo => servo != tail))
        : [$"ArduPilot cannot describe {vehicle.Name}, so the export leaves out FRAME_CLASS and the motor order. {Mend(vehicle)}"];

    // Three rotors are no tricopter without a servo at the tail.
    private static (ArduPilotFrame.Match? Match, VehicleServo? Tail) FrameOf(Multirotor vehicle)
    {
        ArduPilotFrame.Match? match = ArduPilotFrame.Nearest(vehicle.Rotors);
        return match?.Frame.Class != ArduPilotFrame.TricopterClass ? (match, null)
            : TailServo(vehicle, match) is { } tail ? (match, tail)
            : default;
    }

    // Motors 1 to 8 are functions 33 to 40, and 9 to 12 are 82 to 85.
    private static int FunctionOf(int motor) => motor <= 8 ? 32 + motor : 73 + motor;

    private static VehicleServo? TailServo(Multirotor vehicle, ArduPilotFrame.Match match) => vehicle.Servos.FirstOrDefault(servo =>
        servo.Rotors is [int rotor] && match.MotorNumbers[rotor] == match.Frame.Motors[^1].Number
        && double.RadiansToDegrees(servo.TravelRad) >= LeastTailTravelDeg);

    private static (string, double)[] Tail(Export export, VehicleServo tail)
    {
        string servo = $"SERVO{tail.Output + 1}";
        double travelDeg = double.RadiansToDegrees(tail.TravelRad);
        export.Note($"Output {tail.Output + 1} tilts arm {tail.Rotors[0]}: 1000 to 2000 us must be {-travelDeg:F0} to {travelDeg:F0} degrees.");

        // ArduPilot lengthens the pulse to yaw right.
        return
        [
            ($"{servo}_FUNCTION", FunctionOf(TailServoMotor)), ($"{servo}_MIN", 1000), ($"{servo}_TRIM", 1500), ($"{servo}_MAX", 2000),
            ($"{servo}_REVERSED", tail.YawsLeft ? 1 : 0), ("MOT_YAW_SV_ANGLE", travelDeg),
        ];
    }

    private static string Mend(Multirotor vehicle)
    {
        VehicleRotor[] reversed = [.. vehicle.Rotors.Select(rotor => rotor with
        {
            Spin = rotor.Spin == Allocation.Spin.Clockwise ? Allocation.Spin.CounterClockwise : Allocation.Spin.Clockwise,
        })];
        return ArduPilotFrame.Nearest(reversed) is { Frame: { Class: not ArduPilotFrame.TricopterClass } frame }
            ? $"With every rotor turning the other way, it would be its {frame.Name}."
            : "None of its frames has these rotors, spins and servos. A Lua script can give it a mixer of your own.";
    }

    private static IEnumerable<string> Lacks(Multirotor vehicle, ArduPilotFrame.Match match, int idleServos)
    {
        double[] reaches = [.. vehicle.Rotors.Select(rotor => rotor.PositionM.Reach)];
        if (match.WorstBearingErrorDeg > BearingToleranceDeg || reaches.Max() > ReachTolerance * reaches.Min())
        {
            yield return $"ArduPilot takes the rotors to stand on one circle. Yours are {reaches.Min():F2} to {reaches.Max():F2} m out, "
                + $"and up to {match.WorstBearingErrorDeg:F0} degrees from its {match.Frame.Name}.";
        }

        if (idleServos > 0)
        {
            yield return $"ArduPilot tilts only a tricopter's tail, so {idleServos} servo(s) are left out. It flies by banking, with them at zero.";
        }

        if (vehicle.Rotors.Any(rotor => rotor.IsCanted))
        {
            yield return "ArduPilot cannot describe a canted rotor, and takes each to be upright.";
        }

        if (vehicle.Rotors.Any(rotor => rotor.ThrustLoss > 0))
        {
            yield return "ArduPilot cannot describe the loss of a coaxial pair's lower rotor. It is counted in MOT_THST_HOVER only.";
        }
    }
}
