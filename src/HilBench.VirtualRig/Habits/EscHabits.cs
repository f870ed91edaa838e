using HilBench.Files;
using HilBench.Files.Toml;

namespace HilBench.VirtualRig.Habits;

/// <summary>How a hobby ESC departs from an ideal one. The defaults are no habit at all.</summary>
internal sealed record EscHabits
{
    public static string[] Keys { get; } =
    [
        "esc_deadband", "esc_saturation", "esc_curve_bend", "esc_idle_duty", "esc_arming_time", "esc_stutter", "esc_plays_tunes",
        "esc_brakes", "esc_limits_current", "esc_derates_after",
    ];

    /// <summary>The throttle up to which it does not drive.</summary>
    public double Deadband { get; init; }

    /// <summary>The throttle at which it reaches full duty.</summary>
    public double Saturation { get; init; } = 1;

    /// <summary>b in duty = x + b·x·(1 − x), where x runs from 0 at the deadband to 1 at saturation.</summary>
    public double CurveBend { get; init; }

    /// <summary>The least duty once it drives.</summary>
    public double IdleDuty { get; init; }

    /// <summary>How long it wants zero throttle after power-up.</summary>
    public double ArmingS { get; init; } = 1;

    /// <summary>How long it jerks a still rotor about before it finds the commutation.</summary>
    public double StutterS { get; init; }

    /// <summary>It sounds tones through the windings at power-up and on arming. A phase tachometer hears them; telemetry is silent.</summary>
    public bool PlaysTunes { get; init; }

    public bool Brakes { get; init; } = true;

    public bool LimitsCurrent { get; init; } = true;

    /// <summary>After driving this long it is hot, and holds its duty down.</summary>
    public double DeratesAfterS { get; init; } = double.PositiveInfinity;

    /// <summary>The duty that a pulse's throttle asks for.</summary>
    public double Duty(double throttle)
    {
        if (throttle <= Deadband)
        {
            return 0;
        }

        double share = Math.Min(1, (throttle - Deadband) / (Saturation - Deadband));
        return Math.Max(IdleDuty, share + (CurveBend * share * (1 - share)));
    }

    public EscHabits With(TomlSection section) => new()
    {
        Deadband = section["esc_deadband"]?.Quantity(Dimension.Share, "0 %", "40 %") ?? Deadband,
        Saturation = section["esc_saturation"]?.Quantity(Dimension.Share, "50 %", "100 %") ?? Saturation,
        CurveBend = section["esc_curve_bend"]?.Quantity(Dimension.Share, "-90 %", "90 %") ?? CurveBend,
        IdleDuty = section["esc_idle_duty"]?.Quantity(Dimension.Share, "0 %", "30 %") ?? IdleDuty,
        ArmingS = section["esc_arming_time"]?.Quantity(Dimension.Time, "1 s", "10 s") ?? ArmingS,
        StutterS = section["esc_stutter"]?.Quantity(Dimension.Time, "0 s", "5 s") ?? StutterS,
        PlaysTunes = section["esc_plays_tunes"]?.Flag() ?? PlaysTunes,
        Brakes = section["esc_brakes"]?.Flag() ?? Brakes,
        LimitsCurrent = section["esc_limits_current"]?.Flag() ?? LimitsCurrent,
        DeratesAfterS = section["esc_derates_after"]?.Positive(Dimension.Time) ?? DeratesAfterS,
    };
}
