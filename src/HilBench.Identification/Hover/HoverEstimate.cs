using System.Text.Json;
using System.Text.Json.Nodes;

namespace HilBench.Identification;

/// <summary>The vehicle on one supply. The names, in snake case, are JSON keys.</summary>
/// <param name="Supply">"full", "nominal" or "low" for the battery, or "bench".</param>
/// <param name="VoltageV">At the ESC, in hover.</param>
/// <param name="HoverThrottle">Null where it cannot hover.</param>
/// <param name="MaxThrustN">Of one rotor, with all at full throttle. For the bench, the most that was measured.</param>
/// <param name="ThrustToWeight">1 leaves no margin.</param>
/// <param name="Extrapolated">That top thrust lies beyond what was measured.</param>
internal sealed record HoverCase(string Supply, double? VoltageV, double? HoverThrottle, double MaxThrustN, double ThrustToWeight, bool Extrapolated)
{
    public const string Full = "full", Nominal = "nominal", Low = "low", Bench = "bench";
}

/// <summary>What a vehicle would do in hover on a record's units. A figure that the record cannot give is null, and a warning says why.</summary>
internal sealed class HoverEstimate
{
    public const string Key = "hover_estimate";

    // A battery that is further than this share outside the test's voltages is another kind of pack.
    private const double VoltageReach = 0.15;

    // No pack that is fit to fly sags below this share of its resting voltage.
    private const double DeepestSag = 0.5;

    private readonly CalibrationRecord record;
    private readonly PerformancePoint[] points;
    private readonly PowerCurve? power;
    private readonly ThrustByVoltage? map;

    public HoverEstimate(CalibrationRecord record, Vehicle vehicle)
    {
        (this.record, Vehicle, points) = (record, vehicle, record.Lifting());
        (power, map) = (PowerCurve.Of(record, point => point.PowerW), ThrustByVoltage.Of(record));
        Battery battery = vehicle.Battery;
        double? needed = vehicle.Rotors * power?.At(vehicle.HoverThrustN).Value;
        HoverCase[] onBattery = map is { KnowsVoltage: true }
            ? [On(HoverCase.Full, battery.FullV, needed), On(HoverCase.Nominal, battery.NominalV, needed), On(HoverCase.Low, battery.LowV, needed)]
            : [];
        Cases = points.Length == 0 ? [] : [.. onBattery, OnBench()];

        double volts = battery.VoltsUnder(battery.NominalV, needed ?? 0);
        CanHover = Nominal is not { HoverThrottle: null } && volts > 0;
        HoverPowerW = CanHover ? needed : null;
        HoverCurrentA = HoverPowerW / volts;
        FlightTimeS = Battery.UsableShare * battery.CapacityC / HoverCurrentA;
    }

    public Vehicle Vehicle { get; }

    /// <summary>False only where the record shows that it cannot.</summary>
    public bool CanHover { get; }

    /// <summary>Of all rotors together.</summary>
    public double? HoverPowerW { get; }

    public double? HoverCurrentA { get; }

    public double? FlightTimeS { get; }

    public IReadOnlyList<HoverCase> Cases { get; }

    /// <summary>Null where the record cannot be carried to the battery's voltage.</summary>
    public HoverCase? Nominal => Cases.FirstOrDefault(each => each.Supply == HoverCase.Nominal);

    /// <summary>The hover thrust lies outside the thrusts that were measured, or at which power was.</summary>
    public bool IsHoverExtrapolated => points.Length > 0 && !(power?.Covers(Vehicle.HoverThrustN)
        ?? (Vehicle.HoverThrustN >= (1 - PowerCurve.Reach) * points[0].ThrustN && !IsBeyondTop(Vehicle.HoverThrustN)));

    public IEnumerable<string> Assumptions()
    {
        Battery battery = Vehicle.Battery;
        string air = record.Conditions.OwnAirKgM3 is { } density ? $" of {density:F3} kg/m³" : "";
        yield return $"Hover in still air like the test's{air}. No rotor blows on an arm or on another rotor, and only the motors draw power.";
        yield return $"The battery gives {battery.FullV:F1} V full, {battery.NominalV:F1} V on average and {battery.LowV:F1} V when low, and "
            + $"{100 * Battery.UsableShare:F0} % of its {battery.CapacityMah:F0} mAh is used.";
        yield return battery.Ohms > 0
            ? $"It sags through {1000 * battery.Ohms:0.#} mΩ."
            : "It does not sag. A real one does, and gives less top thrust: add its resistance, like 4S,1500mAh,30mohm.";
        yield return "A thrust takes the same power at any voltage. " + (map is { UsesSpeed: false }
            ? $"At one throttle, thrust goes as the voltage to the power of {ThrustByVoltage.VoltageExponent}."
            : "The motor's own equation carries the throttle to the battery's voltage.");
        yield return "Throttle is a share of the ESC's range, as on the bench, and not the flight controller's stick.";
    }

    public IEnumerable<string> Warnings(ThrustUnit unit)
    {
        if (points.Length == 0)
        {
            yield return "The test measured no thrust, so nothing can be said of hover. Log a throttle staircase with a thrust cell.";
            yield break;
        }

        (double leastN, double mostN) = (power?.MinThrustN ?? points[0].ThrustN!.Value, power?.MaxThrustN ?? points[^1].ThrustN!.Value);
        (double? lowestV, double? highestV) = (points.Min(point => point.VoltageV), points.Max(point => point.VoltageV));
        double nominalV = Vehicle.Battery.NominalV;
        bool isOtherPack = Vehicle.Battery.FullV < (1 - VoltageReach) * lowestV || nominalV > (1 + VoltageReach) * highestV;
        (bool Applies, string Text)[] warnings =
        [
            (IsHoverExtrapolated, $"The hover figures are extrapolated: each rotor must give {unit.Text(Vehicle.HoverThrustN)}, and the test "
                + $"covers {unit.Text(leastN)} to {unit.Text(mostN)}."),
            (Cases.Any(each => each.Extrapolated), $"A top thrust is extrapolated: the test reached {unit.Text(points[^1].ThrustN!.Value)} "
                + $"and {100 * map?.TopThrottle:F0} % throttle. The motor, ESC or propeller may not stand more."),
            (isOtherPack, $"The throttle and the margin are extrapolated from the test's {lowestV:F1} to {highestV:F1} V to the battery's "
                + $"{nominalV:F1} V. Test on that battery before you rely on them."),
            (CanHover && Cases.Any(each => each is { Supply: HoverCase.Low, HoverThrottle: null }),
                "It cannot hover once the battery is low, so the flight will be shorter than this."),
            (power is null, "The test measured no supply power, so there is no hover power and no flight time, and the battery's sag is left out."),
            (map is null, "The test logged no throttle, so there is no hover throttle, and the margin is the bench's and not this battery's."),
            (map is { KnowsVoltage: false }, "The test logged no voltage, so the throttle and the margin are the bench's and not this battery's."),
        ];
        foreach ((_, string text) in warnings.Where(warning => warning.Applies))
        {
            yield return text;
        }
    }

    public JsonObject ToJson() => new()
    {
        ["mass_kg"] = Vehicle.MassKg,
        ["rotors"] = Vehicle.Rotors,
        ["hover_thrust_n"] = Vehicle.HoverThrustN,
        ["hover_throttle"] = Nominal?.HoverThrottle,
        ["hover_power_w"] = HoverPowerW,
        ["hover_current_a"] = HoverCurrentA,
        ["thrust_to_weight"] = Nominal?.ThrustToWeight,
        ["flight_time_s"] = FlightTimeS,
        ["hover_extrapolated"] = IsHoverExtrapolated,
        ["supplies"] = JsonSerializer.SerializeToNode(Cases, RecordJson.Options),
        ["assumptions"] = JsonSerializer.SerializeToNode(Assumptions(), RecordJson.Options),
        ["warnings"] = JsonSerializer.SerializeToNode(Warnings(ThrustUnit.Newtons), RecordJson.Options),
    };

    private bool IsBeyondTop(double thrustN) => thrustN > (1 + PowerCurve.Reach) * points[^1].ThrustN;

    private HoverCase On(string supply, double restingV, double? hoverW)
    {
        // At full throttle the pack settles where its sag matches the current that this voltage drives.
        double SagAt(double volts) => Vehicle.Battery.Ohms * Vehicle.Rotors * (power?.At(map!.ThrustN(1, volts)).Value ?? 0) / volts;
        double fullThrottleV = ThrustByVoltage.Solve(DeepestSag * restingV, restingV, volts => volts + SagAt(volts) >= restingV);
        double top = map!.ThrustN(1, fullThrottleV), hoverV = Vehicle.Battery.VoltsUnder(restingV, hoverW ?? 0);
        double? throttle = hoverV > 0 && top >= Vehicle.HoverThrustN ? map.Throttle(Vehicle.HoverThrustN, hoverV) : null;
        bool isExtrapolated = IsBeyondTop(top) || !map.ReachedFullThrottle;
        return new HoverCase(supply, throttle is null ? fullThrottleV : hoverV, throttle, top, top / Vehicle.HoverThrustN, isExtrapolated);
    }

    private HoverCase OnBench()
    {
        double top = points[^1].ThrustN!.Value;
        double? volts = record.NearestTo(Vehicle.HoverThrustN)!.VoltageV;
        double? throttle = top >= Vehicle.HoverThrustN ? map?.Throttle(Vehicle.HoverThrustN, volts ?? double.NaN) : null;
        return new HoverCase(HoverCase.Bench, volts, throttle, top, top / Vehicle.HoverThrustN, Extrapolated: false);
    }
}
