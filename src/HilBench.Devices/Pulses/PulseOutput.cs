using HilBench.Devices.Signals;
using HilBench.Files.Toml;

namespace HilBench.Devices.Pulses;

/// <summary>One channel of a pulse generator, and the ESC or servo on it.</summary>
internal sealed record PulseOutput(int Channel, DriverRole Role, PulseMap Map)
{
    public bool IsEsc => Role.Actuator == Actuator.Esc;

    /// <summary>Reads each <c>[[devices.outputs]]</c>.</summary>
    /// <param name="section">The device.</param>
    /// <param name="rig">The rest of the file.</param>
    /// <param name="generator">Its name, for errors.</param>
    /// <param name="sharedRateHz">The one rate of a generator whose channels cannot each have their own.</param>
    public static PulseOutput[] ReadAll(TomlSection section, RigContext rig, string generator, double? sharedRateHz = null) =>
        [.. RigContext.Parts(section, "outputs").Select(part => Read(part, rig, generator, sharedRateHz))];

    private static PulseOutput Read(TomlSection part, RigContext rig, string generator, double? sharedRateHz)
    {
        string[] common = ["channel", "arm", "drives"];
        part.Allow([.. common, .. PulseMap.EscKeys, .. PulseMap.ServoKeys]);
        Actuator actuator = part.Require("drives", "\"esc\"").Choice(("esc", Actuator.Esc), ("servo", Actuator.Servo));
        part.Allow([.. common, .. actuator == Actuator.Esc ? PulseMap.EscKeys : PulseMap.ServoKeys]);
        if (sharedRateHz is not null && (part["esc_rate"] ?? part["servo_rate"]) is { } rate)
        {
            throw rate.Error("cannot be set for one channel of this chip. Set rate for the whole device.");
        }

        PulseMap map = actuator == Actuator.Esc
            ? PulseMap.ReadEsc(part)
            : PulseMap.ReadServo(part, rig.Limits)
                ?? throw part.Error("a servo needs its range. Add a line like servo_angle = [\"-90 deg\", \"90 deg\"]");
        map = map with { RateHz = sharedRateHz ?? Math.Round(map.RateHz) };
        return Math.Max(map.FirstPulseS, map.LastPulseS) + 20e-6 <= 1 / map.RateHz
            ? new PulseOutput(
                rig.Claim(part.Require("channel", "0"), 0, 15, $"channel of {generator}"), new DriverRole(rig.ReadArm(part), actuator), map)
            : throw part.Error("the longest pulse must end 20 us before the next begins. Lower the rate.");
    }
}
