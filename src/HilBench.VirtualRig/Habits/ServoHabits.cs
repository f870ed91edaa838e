using HilBench.Files;
using HilBench.Files.Toml;

namespace HilBench.VirtualRig.Habits;

/// <summary>How a hobby servo and its potentiometer depart from ideal ones. The defaults are no habit at all.</summary>
internal sealed record ServoHabits
{
    public static string[] Keys { get; } = ["servo_frame_rate", "servo_deadband", "servo_travel", "tilt_noise"];

    /// <summary>How often it takes up a new goal, however fast the pulses come. Zero for at once.</summary>
    public double FrameRateHz { get; init; }

    /// <summary>The width of the band about its goal in which it does not move.</summary>
    public double DeadbandRad { get; init; }

    /// <summary>Its true travel over the nominal one.</summary>
    public double Travel { get; init; } = 1;

    /// <summary>The RMS noise of the angle sensor, beyond the usual.</summary>
    public double NoiseRad { get; init; }

    public ServoHabits With(TomlSection section) => new()
    {
        FrameRateHz = section["servo_frame_rate"]?.Quantity(Dimension.Frequency, "20 Hz", "1000 Hz") ?? FrameRateHz,
        DeadbandRad = section["servo_deadband"]?.Quantity(Dimension.Angle, "0 deg", "10 deg") ?? DeadbandRad,
        Travel = section["servo_travel"]?.Quantity(Dimension.Share, "30 %", "200 %") ?? Travel,
        NoiseRad = section["tilt_noise"]?.Quantity(Dimension.Angle, "0 deg", "10 deg") ?? NoiseRad,
    };
}
