using System.Text.Json.Serialization;
using HilBench.Allocation;

namespace HilBench.Identification;

/// <summary>
/// Steady speed against throttle and supply voltage. One rising table holds for the reference voltage. At one throttle an ESC gives
/// one duty, whatever its deadband and curve, so the motor's own equation carries each speed to another voltage.
/// Both lookups are monotonic, allocate nothing, and invert each other wherever the speed answers the throttle.
/// </summary>
internal sealed class ThrottleMap
{
    private readonly double[] throttles, speeds;
    private readonly double exponent;
    private readonly MotorDroop? motor;

    /// <param name="referenceVoltageV">What the table is for. Null where no voltage was logged: the lookups then ignore theirs.</param>
    /// <param name="throttles">Rising, from where the rotor starts to turn.</param>
    /// <param name="speedsRadS">Rising, from zero.</param>
    /// <param name="droopPerRadS">Of <see cref="MotorDroop"/>. The first release's records have none: their table is of throttle × volts.</param>
    /// <param name="saturates">More throttle than the table's last gives no more speed.</param>
    public ThrottleMap(
        double? referenceVoltageV, IReadOnlyList<double> throttles, IReadOnlyList<double> speedsRadS,
        double? droopPerRadS = null, bool saturates = false)
    {
        (ReferenceVoltageV, this.throttles, speeds, DroopPerRadS, Saturates) =
            (referenceVoltageV, [.. throttles], [.. speedsRadS], droopPerRadS, saturates);
        Require.That(
            referenceVoltageV is null or > 0 && speeds is [0, _, ..] && throttles.Count == speeds.Length && throttles[0] >= 0
            && Sample.Rises(throttles) && Sample.Rises(speeds) && droopPerRadS is null or >= 0,
            "Throttles and speeds must pair up and rise, from a speed of zero.");
        motor = droopPerRadS is { } droop ? new MotorDroop(droop, speeds[^1]) : null;

        // Past the table, speed goes as a power of the drive: 1 where back-EMF rules, and ½ where drag does.
        int from = Math.Max(speeds.Length - 3, 1);
        exponent = speeds.Length > 2
            ? Math.Clamp(Math.Log(speeds[^1] / speeds[from]) / Math.Log(throttles[^1] / throttles[from]), 0.5, 1)
            : 1;
    }

    public double? ReferenceVoltageV { get; }

    public IReadOnlyList<double> Throttles => throttles;

    public IReadOnlyList<double> SpeedsRadS => speeds;

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double? DroopPerRadS { get; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool Saturates { get; }

    /// <summary>The throttle, 0 to 1, that holds a speed. For one that is out of reach, the nearest that keeps the rotor driven.</summary>
    /// <param name="speedRadPerS">Zero, less or NaN gives no throttle.</param>
    /// <param name="volts">At the ESC, under load. Zero or NaN stands for the reference voltage.</param>
    public double Throttle(double speedRadPerS, double volts) =>
        speedRadPerS is not > 0 ? 0
        : double.IsInfinity(speedRadPerS) ? 1
        : Math.Min(motor is { } droop ? InTable(droop.Scaled(speedRadPerS, 1 / Boost(volts))) : InTable(speedRadPerS) / Boost(volts), 1);

    /// <summary>The steady speed in rad/s.</summary>
    /// <param name="throttle">Held within 0 to 1.</param>
    /// <param name="volts">At the ESC, under load. Zero or NaN stands for the reference voltage.</param>
    public double Speed(double throttle, double volts)
    {
        double held = throttle > 0 ? Math.Min(throttle, 1) : 0;
        return motor is { } droop ? droop.Scaled(FromTable(held), Boost(volts)) : FromTable(held * Boost(volts));
    }

    private double InTable(double speed) =>
        speed <= speeds[^1] ? Sample.Interpolate(speeds, throttles, speed)
        : Saturates && speed > (1 + 1e-9) * speeds[^1] ? 1
        : throttles[^1] * Math.Pow(speed / speeds[^1], 1 / exponent);

    private double FromTable(double throttle) => throttle > throttles[^1] && !Saturates
        ? speeds[^1] * Math.Pow(throttle / throttles[^1], exponent)
        : Sample.Interpolate(throttles, speeds, throttle);

    private double Boost(double volts) => ReferenceVoltageV is { } reference && volts > 0 && double.IsFinite(volts) ? volts / reference : 1;
}
