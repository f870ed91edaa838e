using System.Text.Json.Nodes;
using HilBench.Allocation;
using HilBench.Files;

namespace HilBench.Flight;

/// <summary>The closest that one arm came to the limits of its plant model. A margin is the share of the limit left unused.</summary>
internal readonly record struct ArmPeaks(double SpeedRadPerS, double CurrentA, double SpeedMargin, double CurrentMargin);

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
    public bool Completed => Status == FlightStatus.Completed;

    /// <summary>Why it diverged, as a clause; null if it did not.</summary>
    public string? Divergence { get; init; }

    public ScrewMetrics? Screw { get; init; }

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
        ["flown_s"] = FlownS,
        ["linear_velocity_rms_m_s"] = Rms.LinearVelocityMPerS,
        ["angular_velocity_rms_rad_s"] = Rms.AngularVelocityRadPerS,
        ["position_rms_m"] = Rms.PositionM,
        ["attitude_rms_rad"] = Rms.AttitudeRad,
        ["position_peak_m"] = Peak.PositionM,
        ["attitude_peak_rad"] = Peak.AttitudeRad,
        ["peak_speed_rpm"] = Rpm.From(PeakSpeedRadPerS),
        ["mean_power_w"] = MeanPowerW,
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
}

/// <summary>Gathers <see cref="FlightMetrics"/> tick by tick, in constant memory.</summary>
internal sealed class FlightTally(PlantArm[] arms)
{
    private readonly double[] peakSpeed = new double[arms.Length], peakCurrent = new double[arms.Length];
    private Series position, velocity, attitude, rate, unmetForce, unmetMoment;
    private double power;
    private long ticks;

    public void Add(in TrackingErrors errors, in Wrench unmet)
    {
        ticks++;
        position.Add(errors.PositionM);
        velocity.Add(errors.LinearVelocityMPerS);
        attitude.Add(errors.AttitudeRad);
        rate.Add(errors.AngularVelocityRadPerS);
        unmetForce.Add(unmet.ForceN);
        unmetMoment.Add(unmet.MomentNm);
        for (int i = 0; i < arms.Length; i++)
        {
            power += arms[i].PowerW;
            peakSpeed[i] = Math.Max(peakSpeed[i], arms[i].Speed);
            peakCurrent[i] = Math.Max(peakCurrent[i], arms[i].CurrentA);
        }
    }

    public FlightMetrics Metrics(FlightStatus status, double time)
    {
        long count = Math.Max(1, ticks);
        return new FlightMetrics(
            status,
            time,
            new TrackingErrors(position.Rms(count), velocity.Rms(count), attitude.Rms(count), rate.Rms(count)),
            new TrackingErrors(position.Peak, velocity.Peak, attitude.Peak, rate.Peak),
            power / count,
            unmetForce.Rms(count),
            unmetMoment.Rms(count),
            [.. arms.Select((arm, i) => Peaks(arm, peakSpeed[i], peakCurrent[i]))]);
    }

    // A simulated rotor on its power limit overshoots it by a fraction of a percent within the tick, which is no finding.
    private static ArmPeaks Peaks(PlantArm arm, double speed, double current)
    {
        current = arm.IsExternal ? current : Math.Min(current, arm.Unit.MaxCurrentA);
        return new ArmPeaks(speed, current, 1 - (speed / arm.Unit.MaxSpeedRadPerS), 1 - (current / arm.Unit.MaxCurrentA));
    }

    private struct Series
    {
        private double squares;

        public double Peak { get; private set; }

        public void Add(double value) => (squares, Peak) = (squares + (value * value), Math.Max(Peak, value));

        public readonly double Rms(long count) => Math.Sqrt(squares / count);
    }
}
