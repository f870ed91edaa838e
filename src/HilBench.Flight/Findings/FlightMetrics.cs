using System.Text.Json.Nodes;
using HilBench.Files;

namespace HilBench.Flight;

/// <summary>The closest that one arm came to the limits of its plant model. A margin is the share of the limit left unused.</summary>
internal readonly record struct ArmPeaks(double SpeedRadPerS, double CurrentA, double SpeedMargin, double CurrentMargin)
{
    public LimitTimes AtLimits { get; init; }
}

/// <summary>What a flight did to its simulated battery.</summary>
/// <param name="LowestVoltageV">Under load.</param>
/// <param name="ChargeLeft">As a share of the capacity.</param>
internal sealed record BatteryMetrics(double LowestVoltageV, double ChargeLeft)
{
    public bool IsFlat => ChargeLeft <= 0;
}

/// <summary>The figures of a flight, over every tick that it flew.</summary>
/// <param name="Status">How it ended.</param>
/// <param name="FlownS">How long it lasted.</param>
/// <param name="Rms">The root mean square of each error.</param>
/// <param name="Peak">The largest of each error.</param>
/// <param name="MeanPowerW">Electrical, of all rotors together.</param>
/// <param name="UnmetForceRmsN">Of the force that the allocator reported unmet.</param>
/// <param name="UnmetMomentRmsNm">Likewise, of the moment.</param>
/// <param name="Arms">Each arm's peaks.</param>
internal sealed record FlightMetrics(
    FlightStatus Status, double FlownS, TrackingErrors Rms, TrackingErrors Peak, double MeanPowerW,
    double UnmetForceRmsN, double UnmetMomentRmsNm, IReadOnlyList<ArmPeaks> Arms)
{
    /// <summary>A body that swings by more than this oscillates. Gusts and noise give about a tenth of it.</summary>
    public const double OscillatingDegPerS = 10;

    // The upset after a lost rotor or a gust is over sooner.
    private const double SustainedS = 3;

    public bool Completed => Status == FlightStatus.Completed;

    /// <summary>Of the angular velocity that the trajectory asked for.</summary>
    public double AskedRateRmsRadPerS { get; init; }

    /// <summary>How long the angular velocity was off by more than <see cref="OscillatingDegPerS"/>.</summary>
    public double SwingingS { get; init; }

    /// <summary>
    /// How a completed flight oscillated, as a clause; null if it did not. A body that ignores its trajectory errs by just what was asked,
    /// so a larger error is a motion of its own.
    /// </summary>
    public string? Oscillation =>
        Completed && SwingingS > SustainedS && Rms.AngularVelocityRadPerS > AskedRateRmsRadPerS
            ? $"the body oscillated or spun, at {double.RadiansToDegrees(Rms.AngularVelocityRadPerS):F0} deg/s RMS off its trajectory"
            : null;

    /// <summary>Why it diverged, as a clause; null if it did not.</summary>
    public string? Divergence { get; init; }

    /// <summary>What ran out first in a flight that diverged; null if nothing did.</summary>
    public RanOut? RanOut { get; init; }

    /// <summary>Those of the setup's failures that the flight lasted until.</summary>
    public IReadOnlyList<Failure> Failures { get; init; } = [];

    public ScrewMetrics? Screw { get; init; }

    /// <summary>The mean absolute rate of a servo's setpoint. Null where there is no servo.</summary>
    public double? ServoTravelRadPerS { get; init; }

    /// <summary>The mean absolute rate of a rotor's setpoint.</summary>
    public double RotorTravelRadPerS2 { get; init; }

    /// <summary>How long at least one arm was at each limit.</summary>
    public LimitTimes AtLimits { get; init; }

    public BatteryMetrics? Battery { get; init; }

    public double EnergyWh => MeanPowerW * FlownS / TimeSpan.SecondsPerHour;

    public double PeakSpeedRadPerS => Arms.Max(arm => arm.SpeedRadPerS);

    /// <summary>The worst of any arm. A simulated rotor cannot pass its limits, so 0 means that it ran into one.</summary>
    public double SpeedMargin => Arms.Min(arm => arm.SpeedMargin);

    /// <inheritdoc cref="SpeedMargin"/>
    public double CurrentMargin => Arms.Min(arm => arm.CurrentMargin);

    /// <summary>The keys of <c>fly --json</c>.</summary>
    public JsonObject ToJson() => new()
    {
        ["completed"] = Completed,
        ["divergence"] = Divergence,
        ["ran_out"] = RanOut is null ? null : new JsonObject { ["limit"] = RanOut.Limit.Key(), ["arm"] = RanOut.Arm, ["time_s"] = RanOut.TimeS },
        ["failures"] = new JsonArray([.. Failures.Select(failure => JsonValue.Create(failure.ToString()))]),
        ["flown_s"] = FlownS,
        ["linear_velocity_rms_m_s"] = Rms.LinearVelocityMPerS,
        ["angular_velocity_rms_rad_s"] = Rms.AngularVelocityRadPerS,
        ["position_rms_m"] = Rms.PositionM,
        ["attitude_rms_rad"] = Rms.AttitudeRad,
        ["position_peak_m"] = Peak.PositionM,
        ["attitude_peak_rad"] = Peak.AttitudeRad,
        ["peak_speed_rpm"] = Rpm.From(PeakSpeedRadPerS),
        ["mean_power_w"] = MeanPowerW,
        ["energy_wh"] = EnergyWh,
        ["battery"] = Battery is null ? null : new JsonObject { ["lowest_voltage_v"] = Battery.LowestVoltageV, ["charge_left"] = Battery.ChargeLeft },
        ["servo_travel_rad_s"] = ServoTravelRadPerS,
        ["rotor_travel_rad_s2"] = RotorTravelRadPerS2,
        ["time_at_limit_s"] = ToJson(AtLimits),
        ["arms_time_at_limit_s"] = new JsonArray([.. Arms.Select(arm => ToJson(arm.AtLimits))]),
        ["speed_margin"] = SpeedMargin,
        ["current_margin"] = CurrentMargin,
        ["unmet_force_rms_n"] = UnmetForceRmsN,
        ["unmet_moment_rms_n_m"] = UnmetMomentRmsNm,
        ["screw"] = Screw is null ? null : new JsonObject
        {
            ["arm"] = Screw.Arm,
            ["stop_time_s"] = Screw.StopTimeS,
            ["peak_speed_while_turning_rpm"] = Screw.PeakSpeedWhileTurningRadPerS * Rpm.From(1),
            ["tilt_rate_rms_rad_s"] = Screw.TiltRateRmsRadPerS,
            ["hover_speed_rpm"] = Rpm.From(Screw.HoverSpeedRadPerS),
            ["final_speed_rpm"] = Rpm.From(Screw.FinalSpeedRadPerS),
        },
    };

    private static JsonObject ToJson(LimitTimes times) => new()
    {
        [ArmLimit.Thrust.Key()] = times.ThrustS,
        [ArmLimit.Current.Key()] = times.CurrentS,
        [ArmLimit.Braking.Key()] = times.BrakingS,
        [ArmLimit.ServoRate.Key()] = times.ServoRateS,
        [ArmLimit.ServoTravel.Key()] = times.ServoTravelS,
    };
}
