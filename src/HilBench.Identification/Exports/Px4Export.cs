using HilBench.Allocation;
using HilBench.Files;

namespace HilBench.Identification.Exports;

/// <param name="Name">PX4's.</param>
/// <param name="Value">In PX4's unit.</param>
/// <param name="Type">MAV_PARAM_TYPE: 9 is a float, and 6 a whole number.</param>
internal readonly record struct Px4Parameter(string Name, double Value, int Type = 9)
{
    public static Px4Parameter Whole(string name, int value) => new(name, value, Type: 6);
}

/// <summary>A parameter file for PX4, as QGroundControl loads it.</summary>
internal static class Px4Export
{
    public const int MaxRotors = 12;
    public const int MaxTilts = 4;
    private const double MaxSlewS = 10;

    public static Spin[] ParseRotors(string text, string place)
    {
        Spin[] rotors = [.. text.Split(',', StringSplitOptions.TrimEntries).Select(word => word.ToUpperInvariant() switch
        {
            "CW" => Spin.Clockwise,
            "CCW" => Spin.CounterClockwise,
            _ => throw new InputException(place, $"\"{word}\" is not a direction. Give cw or ccw for each rotor, like ccw,ccw,cw,cw."),
        })];
        return rotors.Length <= MaxRotors ? rotors : throw new InputException(place, $"PX4 takes at most {MaxRotors} rotors. List no more.");
    }

    public static ThrustCurve Curve(Export export, ThrottleRange range) =>
        ThrustCurve.Fit(command => export.Response.At(range.At(command)) / export.Response.At(range.High), lowest: 0);

    /// <summary>What PX4's outputs of 0 to 1 stand for. An airframe's rotors must idle at 0, and still gain speed up to 1.</summary>
    public static ThrottleRange Range(Export export)
    {
        if (export.Options.Range is { } given)
        {
            return given;
        }

        ThrottleRange whole = export.Response.WholeRange;
        return export.Options.Vehicle is null ? whole : new ThrottleRange(
            Math.Max(whole.Low, IdleThrottle.Of(export, "each motor's minimum")),
            Math.Round(Math.Min(whole.High, export.Record[Figure.EscSaturationThrottle]?.Value ?? 1), 2));
    }

    public static string Write(Export export)
    {
        ThrottleRange range = Range(export);
        double top = export.Response.Top(range);
        ThrustCurve curve = Curve(export, range);
        export.Note($"For outputs from {range.Low} to {range.High} of the logged throttle range: {1000 + (1000 * range.Low):F0} to "
            + $"{1000 + (1000 * range.High):F0} us, if that was 1000 to 2000 us. Set each motor's minimum and maximum to match.");
        curve.Report(export, "THR_MDL_FAC");

        List<Px4Parameter> geometry = export.Options.Vehicle is { } vehicle ? Px4Vehicle.Parameters(export, vehicle) : [];
        Px4Parameter[] parameters = [new("THR_MDL_FAC", curve.Factor), .. geometry, .. Rotors(export, top), .. Servos(export)];
        if (export.Record.LimitCurves is not null)
        {
            export.Note("The limit curves are left out: CA_Rn_SLEW is one time for the whole range, and cannot hold them.");
        }

        return export.WithHashComments(
            "PX4 parameters",
            ["# Vehicle-Id Component-Id Name Value Type",
                .. parameters.Select(each => $"1\t1\t{each.Name}\t{Export.Number(each.Value)}\t{each.Type}")]);
    }

    // A rotor left at its old CT, or a KM of the wrong sign, upsets the vehicle. So these are written for every rotor, or for none.
    private static IEnumerable<Px4Parameter> Rotors(Export export, double topThrust)
    {
        double? thrust = export.Response.IsMeasured || export.Optional(Figure.ThrustCoefficient, "CA_ROTORn_CT") is not null ? topThrust : null;
        double? ratio = export.MomentRatioM ?? export.Optional(thrust is null ? Figure.ThrustCoefficient : Figure.DragCoefficient, "CA_ROTORn_KM");
        if (thrust > 100)
        {
            export.Warnings.Add($"CA_ROTORn_CT of {thrust:F0} N is above the 100 that QGroundControl offers. It has to be forced.");
        }

        if (!Px4Vehicle.Rotors(export.Options).Any() && thrust is not null)
        {
            export.Warnings.Add($"CA_ROTORn_CT ({thrust:G4} N){(ratio is null ? " is" : $" and CA_ROTORn_KM (+/-{ratio:G3} m) are")} left out "
                + "until the rotors are listed, like --rotors ccw,ccw,cw,cw.");
        }

        if (export.Options.Vehicle is { } vehicle && thrust is not null)
        {
            yield return new("MPC_THR_HOVER", vehicle.HoverShare(export, "MPC_THR_HOVER", (0, topThrust), (0.1, 0.8)));
        }

        foreach ((int rotor, (Spin spin, double loss)) in Px4Vehicle.Rotors(export.Options).Index())
        {
            if (thrust is { } newtons)
            {
                yield return new($"CA_ROTOR{rotor}_CT", newtons * (1 - loss));
            }

            if (ratio is { } metres)
            {
                yield return new($"CA_ROTOR{rotor}_KM", (spin == Spin.CounterClockwise ? metres : -metres) / (1 - loss));
            }
        }
    }

    private static IEnumerable<Px4Parameter> Servos(Export export)
    {
        (int servos, double travel) = export.Options.Vehicle is { } vehicle
            ? (Px4Vehicle.Tilts(vehicle).Count, Px4Vehicle.Tilts(vehicle).Select(servo => 2 * servo.TravelRad).DefaultIfEmpty().Max())
            : (export.Options.Servos, export.Options.TiltTravelRad);
        if (servos == 0)
        {
            if (export.Record.ServoRateLimit is not null && export.Options.Vehicle is null)
            {
                export.Note("CA_SVn_SLEW is left out until the tilt servos are counted, like --servos 4.");
            }

            return [];
        }

        if (servos > MaxTilts)
        {
            export.Warnings.Add(
                $"Stock PX4 describes at most {MaxTilts} tilt servos, so the last {servos - MaxTilts} of {servos} are left out.");
        }

        if (travel > Math.PI * 1.0001)
        {
            export.Warnings.Add("Stock PX4 tilts by at most +/-90 degrees, so the travel beyond that is left out.");
        }

        if (export.Optional(Figure.ServoRateLimit, "CA_SVn_SLEW") is not { } rate)
        {
            return [];
        }

        travel = Math.Min(travel, Math.PI);
        export.Note($"CA_SVn_SLEW is for {double.RadiansToDegrees(travel):F0} degrees from end to end, with the tilts as the vehicle's "
            + "first servos.");
        if (travel / rate > MaxSlewS)
        {
            export.Warnings.Add($"The servo needs {travel / rate:F1} s from end to end, and CA_SVn_SLEW holds no more than {MaxSlewS} s.");
        }

        return Enumerable.Range(0, Math.Min(servos, MaxTilts))
            .Select(servo => new Px4Parameter($"CA_SV{servo}_SLEW", Math.Min(travel / rate, MaxSlewS)));
    }
}
