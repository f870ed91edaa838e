using HilBench.Allocation;
using HilBench.Allocation.Geometry;
using HilBench.Files;
using HilBench.Files.Toml;

namespace HilBench.Flight;

/// <summary>Reads an airframe file, as docs/airframes.md describes it.</summary>
internal static class AirframeFile
{
    public const int MaxArms = 64;

    public static Airframe Read(TomlSection file)
    {
        file.FormatVersion(1);
        file.Allow(
            ["format_version", "name", "conditions", "body", "unit", "arm", "loop", "controller", "lqr", "allocator", "divergence",
                .. ConditionSections.Names]);
        TomlSection loop = file.Section("loop").Allow("rate", "gyro_noise", "accelerometer_noise");
        TomlSection divergence = file.Section("divergence").Allow("position_error", "attitude_error", "touch_speed", "ground_tilt");
        Airframe plain = Plain(file);
        return plain with
        {
            LoopRateHz = loop["rate"]?.Quantity(Dimension.Frequency, "50 Hz", "2000 Hz") ?? plain.LoopRateHz,
            GyroNoiseRadPerS = loop["gyro_noise"]?.Quantity(Dimension.RotationalSpeed, "0 rad/s", "10 rad/s") ?? plain.GyroNoiseRadPerS,
            AccelerometerNoiseMPerS2 =
                loop["accelerometer_noise"]?.Quantity(Dimension.Acceleration, "0 m/s2", "100 m/s2") ?? plain.AccelerometerNoiseMPerS2,
            Controller = Controller(file.Section("controller"), plain.Controller),
            Lqr = Lqr(file.Section("lqr"), plain.Lqr),
            Allocator = Allocator(file.Section("allocator"), plain.Allocator),
            Conditions = ConditionSections.Read(file, plain.Conditions),
            MaxPositionErrorM = divergence["position_error"]?.Quantity(Dimension.Length, "1 mm", "1000 m") ?? plain.MaxPositionErrorM,
            MaxAttitudeErrorRad = divergence["attitude_error"]?.Quantity(Dimension.Angle, "0.1 deg", "179 deg") ?? plain.MaxAttitudeErrorRad,
            MaxTouchSpeedMPerS = divergence["touch_speed"]?.Quantity(Dimension.Speed, "0.1 m/s", "50 m/s") ?? plain.MaxTouchSpeedMPerS,
            MaxTouchTiltRad = divergence["ground_tilt"]?.Quantity(Dimension.Angle, "1 deg", "90 deg") ?? plain.MaxTouchTiltRad,
        };
    }

    /// <summary>The body and its arms, with the defaults that suit them.</summary>
    private static Airframe Plain(TomlSection file)
    {
        TomlSection body = file.RequireSection("body").Allow("mass", "inertia", "gravity");
        double mass = body.Require("mass", "\"4.83 kg\"").Quantity(Dimension.Mass, "1 g", "10000 kg");
        Vec3 inertia = body.Require("inertia", "[\"0.117 kg m2\", \"0.120 kg m2\", \"0.228 kg m2\"]")
            .Triple(Dimension.Inertia, "1e-9 kg m2", "1e6 kg m2");
        (Arm[] arms, ArmLayout layout) = ArmSections.Read(file);
        var plain = new Airframe(file["name"]?.Text() ?? Path.GetFileNameWithoutExtension(file.FileName), mass, inertia, arms);
        plain = plain with
        {
            GravityMPerS2 = body["gravity"]?.Quantity(Dimension.Acceleration, "0.1 m/s2", "100 m/s2") ?? plain.GravityMPerS2,
            Controller = layout.CanPushSideways ? plain.Controller : PoseGains.ForBanking,
        };
        if (!double.IsFinite(plain.HoverSpeedRadPerS))
        {
            throw file.Sections("arm")[0].Error("no rotor pushes up. The body's z points up, so an upright rotor has axis = [0, 0, 1].");
        }

        return file["conditions"]?.Choice("ideal", "ordinary") == "ordinary" ? plain.UnderOrdinaryConditions() : plain;
    }

    private static PoseGains Controller(TomlSection section, PoseGains plain)
    {
        section.Allow(
            "position_gain", "velocity_gain", "attitude_gain", "rate_gain", "yaw_gain", "yaw_rate_gain", "position_integral_time",
            "attitude_integral_time", "max_bank");
        return new PoseGains(
            Stiffness(section["position_gain"]) ?? plain.PositionPerS2,
            Gain(section["velocity_gain"]) ?? plain.VelocityPerS,
            Stiffness(section["attitude_gain"]) ?? plain.AttitudePerS2,
            Gain(section["rate_gain"]) ?? plain.RatePerS)
        {
            YawPerS2 = Stiffness(section["yaw_gain"]) ?? plain.YawPerS2,
            YawRatePerS = Gain(section["yaw_rate_gain"]) ?? plain.YawRatePerS,
            PositionIntegralTimeS = IntegralTime(section["position_integral_time"], plain.PositionIntegralTimeS),
            AttitudeIntegralTimeS = IntegralTime(section["attitude_integral_time"], plain.AttitudeIntegralTimeS),
            MaxBankRad = section["max_bank"]?.Quantity(Dimension.Angle, "1 deg", "80 deg") ?? plain.MaxBankRad,
        };
    }

    private static LqrDesign Lqr(TomlSection section, LqrDesign plain)
    {
        section.Allow("position_weights", "attitude_weights", "filter");
        return new LqrDesign
        {
            Position = Weights(section["position_weights"]) ?? plain.Position,
            Attitude = Weights(section["attitude_weights"]) ?? plain.Attitude,
            FilterHz = section["filter"]?.Quantity(Dimension.Frequency, "0.1 Hz", "1000 Hz") ?? plain.FilterHz,
        };

        static LqrWeights? Weights(TomlValue? list) => list?.Triple(value => value.Number(1e-6, 1e12)) is var (a, b, c)
            ? new LqrWeights(a, b, c)
            : null;
    }

    private static AllocatorOptions Allocator(TomlSection section, AllocatorOptions plain)
    {
        section.Allow(
            "jerk_gain", "speed_goal_gain", "rotor_inverse_weight", "setpoint_lead", "posture_gain", "moment_weight", "slope_filter",
            "observer_gain", "feedback_delay", "drive_integral_gain");
        return new AllocatorOptions
        {
            JerkGainPerS = section["jerk_gain"]?.Quantity(Dimension.Frequency, "0.1 /s", "1000 /s") ?? plain.JerkGainPerS,
            SpeedGoalGainPerS = Gain(section["speed_goal_gain"]) ?? plain.SpeedGoalGainPerS,
            RotorInverseWeight = section["rotor_inverse_weight"]?.Number(1e-3, 1e9) ?? plain.RotorInverseWeight,
            SetpointLeadS = section["setpoint_lead"]?.Quantity(Dimension.Time, "1 ms", "1 s") ?? plain.SetpointLeadS,
            PostureGainPerS = Gain(section["posture_gain"]) ?? plain.PostureGainPerS,
            MomentWeightPerM = section["moment_weight"]?.Quantity(Dimension.PerLength, "0.01 /m", "1000 /m") ?? plain.MomentWeightPerM,
            SlopeFilterS = section["slope_filter"]?.Quantity(Dimension.Time, "1 ms", "10 s") ?? plain.SlopeFilterS,
            ObserverGainPerS = section["observer_gain"]?.Quantity(Dimension.Frequency, "0.1 /s", "1000 /s") ?? plain.ObserverGainPerS,
            FeedbackDelayS = section["feedback_delay"]?.Quantity(Dimension.Time, "0 ms", "100 ms") ?? plain.FeedbackDelayS,
            DriveIntegralGainPerS = Gain(section["drive_integral_gain"]) ?? plain.DriveIntegralGainPerS,
        };
    }

    private static double? Gain(TomlValue? value) => value?.Quantity(Dimension.Frequency, "0 /s", "1000 /s");

    private static double? Stiffness(TomlValue? value) => value?.Quantity(Dimension.Stiffness, "0 /s2", "1e6 /s2");

    private static double? IntegralTime(TomlValue? value, double? plain) =>
        value is null ? plain : value.Is("none") ? null : value.Quantity(Dimension.Time, "10 ms", "1000 s");
}
