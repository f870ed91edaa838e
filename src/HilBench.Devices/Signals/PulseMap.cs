using HilBench.Files;
using HilBench.Files.Toml;

namespace HilBench.Devices.Signals;

/// <summary>A straight line from a command (a throttle or an angle) to a pulse width, and the rate of those pulses.</summary>
internal sealed record PulseMap(double FirstPulseS, double LastPulseS, double FirstValue, double LastValue, double RateHz)
{
    public static string[] EscKeys { get; } = ["esc_pulse", "esc_rate"];

    public static string[] ServoKeys { get; } = ["servo_pulse", "servo_angle", "servo_rate"];

    public static PulseMap ReadEsc(TomlSection section)
    {
        (double stop, double full) = ReadPulses(section["esc_pulse"]);
        double rate = section["esc_rate"]?.Quantity(Dimension.Frequency, "50 Hz", "490 Hz") ?? 400;
        if (stop >= full || full + 20e-6 > 1 / rate)
        {
            throw section.Error(
                "esc_pulse must rise from stop to full throttle, and end 20 us before the next pulse. Correct it, or lower esc_rate.");
        }

        return new PulseMap(stop, full, 0, 1, rate);
    }

    /// <summary>Null where the section has no servo.</summary>
    public static PulseMap? ReadServo(TomlSection section, SafetyLimits limits)
    {
        if (ServoKeys.All(key => section[key] is null))
        {
            return null;
        }

        TomlValue angles = section.Require("servo_angle", "[\"-90 deg\", \"90 deg\"]");
        (double first, double last) = ReadPair(angles, angle => angle.Quantity(Dimension.Angle));
        if (Math.Min(first, last) > limits.MinTiltRad || Math.Max(first, last) < limits.MaxTiltRad)
        {
            throw angles.Error("does not cover min_tilt to max_tilt. Narrow those limits to what the servo can reach.");
        }

        (double firstPulse, double lastPulse) = ReadPulses(section["servo_pulse"]);
        return new PulseMap(firstPulse, lastPulse, first, last, section["servo_rate"]?.Quantity(Dimension.Frequency, "50 Hz", "333 Hz") ?? 50);
    }

    /// <summary>Never outside the two ends.</summary>
    public double PulseS(double value) => double.Lerp(FirstPulseS, LastPulseS, Math.Clamp((value - FirstValue) / (LastValue - FirstValue), 0, 1));

    public double Value(double pulseS) => double.Lerp(FirstValue, LastValue, Math.Clamp((pulseS - FirstPulseS) / (LastPulseS - FirstPulseS), 0, 1));

    private static (double, double) ReadPulses(TomlValue? pair) =>
        pair is null ? (1e-3, 2e-3) : ReadPair(pair, pulse => pulse.Quantity(Dimension.Time, "400 us", "2600 us"));

    private static (double, double) ReadPair(TomlValue pair, Func<TomlValue, double> read) =>
        pair.Items().Select(read).ToArray() is [double first, double last] && first != last
            ? (first, last)
            : throw pair.Error("needs two different values. Give its two ends, in [square brackets].");
}
