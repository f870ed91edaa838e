using HilBench.Files;
using HilBench.Files.Toml;

namespace HilBench.VirtualRig.Habits;

/// <summary>What an accelerometer on the motor's mount meets. Shakes are amplitudes in m/s² at the hover speed, away from any resonance.</summary>
internal sealed record ShakeHabits
{
    public static string[] Keys { get; } = ["unbalance", "blade_shake", "mount_resonance", "accelerometer_clock_error"];

    /// <summary>Once a turn. No propeller is without it.</summary>
    public double Unbalance { get; init; } = 2;

    /// <summary>Where a defect adds its unbalance, from where the propeller has its own.</summary>
    public double DefectAngleRad { get; init; } = Math.PI / 2;

    /// <summary>Twice a turn, as each blade passes the arm.</summary>
    public double BladeShake { get; init; } = 1;

    /// <summary>Across the shaft. Zero for a mount that floats freely at every speed.</summary>
    public double MountResonanceHz { get; init; }

    /// <summary>The share by which the chip samples faster than it is set to.</summary>
    public double ClockError { get; init; }

    public ShakeHabits With(TomlSection section) => this with
    {
        Unbalance = section["unbalance"]?.Quantity(Dimension.Acceleration, "0 m/s2", "500 m/s2") ?? Unbalance,
        BladeShake = section["blade_shake"]?.Quantity(Dimension.Acceleration, "0 m/s2", "500 m/s2") ?? BladeShake,
        MountResonanceHz = section["mount_resonance"]?.Quantity(Dimension.Frequency, "5 Hz", "2000 Hz") ?? MountResonanceHz,
        ClockError = section["accelerometer_clock_error"]?.Quantity(Dimension.Share, "-10 %", "10 %") ?? ClockError,
    };

    /// <summary>Two unbalances add as vectors, so a small one may also cancel the other.</summary>
    public ShakeHabits WithMoreUnbalance(double added) =>
        this with { Unbalance = double.Hypot(Unbalance + (added * Math.Cos(DefectAngleRad)), added * Math.Sin(DefectAngleRad)) };
}
