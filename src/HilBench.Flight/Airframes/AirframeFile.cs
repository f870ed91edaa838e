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
        file.Allow("format_version", "name", "body", "unit", "arm", "loop", "controller", "lqr", "allocator", "divergence");
        TomlSection body = file.RequireSection("body").Allow("mass", "inertia", "gravity");
        TomlSection loop = file.Section("loop").Allow("rate", "gyro_noise", "accelerometer_noise");
        TomlSection divergence = file.Section("divergence").Allow("position_error", "attitude_error");
        var plain = new Airframe(
            file["name"]?.Text() ?? Path.GetFileNameWithoutExtension(file.FileName),
            body.Require("mass", "\"4.83 kg\"").Quantity(Dimension.Mass, "1 g", "10000 kg"),
            Triple(
                body.Require("inertia", "[\"0.117 kg m2\", \"0.120 kg m2\", \"0.228 kg m2\"]"),
                value => value.Quantity(Dimension.Inertia, "1e-9 kg m2", "1e6 kg m2")),
            Arms(file));
        return plain with
        {
            GravityMPerS2 = body["gravity"]?.Quantity(Dimension.Acceleration, "0.1 m/s2", "100 m/s2") ?? plain.GravityMPerS2,
            LoopRateHz = loop["rate"]?.Quantity(Dimension.Frequency, "50 Hz", "2000 Hz") ?? plain.LoopRateHz,
            GyroNoiseRadPerS = loop["gyro_noise"]?.Quantity(Dimension.RotationalSpeed, "0 rad/s", "10 rad/s") ?? plain.GyroNoiseRadPerS,
            AccelerometerNoiseMPerS2 =
                loop["accelerometer_noise"]?.Quantity(Dimension.Acceleration, "0 m/s2", "100 m/s2") ?? plain.AccelerometerNoiseMPerS2,
            Controller = Controller(file.Section("controller"), plain.Controller),
            Lqr = Lqr(file.Section("lqr"), plain.Lqr),
            Allocator = Allocator(file.Section("allocator"), plain.Allocator),
            MaxPositionErrorM = divergence["position_error"]?.Quantity(Dimension.Length, "1 mm", "1000 m") ?? plain.MaxPositionErrorM,
            MaxAttitudeErrorRad = divergence["attitude_error"]?.Quantity(Dimension.Angle, "0.1 deg", "179 deg") ?? plain.MaxAttitudeErrorRad,
        };
    }

    private static Arm[] Arms(TomlSection file)
    {
        TomlSection shared = file.RequireSection("unit");
        IReadOnlyList<TomlSection> sections = file.Sections("arm");
        if (sections.Count is < 3 or > MaxArms)
        {
            throw file.Error($"has {sections.Count} [[arm]] sections. Give from 3 to {MaxArms}, each with an azimuth, a length and a spin.");
        }

        Arm[] arms = [.. sections.Select(section => Arm(section, shared))];
        try
        {
            ArmEffect.Validate(arms);
        }
        catch (ArgumentException error)
        {
            throw sections[0].Error(error.Message);
        }

        return arms;
    }

    private static Arm Arm(TomlSection arm, TomlSection sharedUnit)
    {
        arm.Allow("azimuth", "length", "spin", "elevation", "root", "unit");
        Vec3 root = arm["root"] is { } given ? Triple(given, value => value.Quantity(Dimension.Length, "-100 m", "100 m")) : default;
        return new Arm(
            arm.RequireQuantity("azimuth", Dimension.Angle),
            arm.Require("length", "\"0.35 m\"").Quantity(Dimension.Length, "1 mm", "100 m"),
            arm.Require("spin", "\"ccw\"").Choice(("ccw", Spin.CounterClockwise), ("cw", Spin.Clockwise)),
            UnitSection.Read(sharedUnit, arm.Section("unit")))
        {
            ElevationRad = arm["elevation"]?.Quantity(Dimension.Angle, "-80 deg", "80 deg") ?? 0,
            RootM = (root.X, root.Y, root.Z),
        };
    }

    private static PoseGains Controller(TomlSection section, PoseGains plain)
    {
        section.Allow("position_gain", "velocity_gain", "attitude_gain", "rate_gain");
        return new PoseGains(
            section["position_gain"]?.Quantity(Dimension.Stiffness, "0 /s2", "1e6 /s2") ?? plain.PositionPerS2,
            Gain(section["velocity_gain"]) ?? plain.VelocityPerS,
            section["attitude_gain"]?.Quantity(Dimension.Stiffness, "0 /s2", "1e6 /s2") ?? plain.AttitudePerS2,
            Gain(section["rate_gain"]) ?? plain.RatePerS);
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

        static LqrWeights? Weights(TomlValue? list) => list is not null && Triple(list, value => value.Number(1e-6, 1e12)) is var (a, b, c)
            ? new LqrWeights(a, b, c)
            : null;
    }

    private static AllocatorOptions Allocator(TomlSection section, AllocatorOptions plain)
    {
        section.Allow(
            "jerk_gain", "speed_goal_gain", "rotor_inverse_weight", "setpoint_lead", "posture_gain", "moment_weight", "slope_filter",
            "drive_integral_gain");
        return new AllocatorOptions
        {
            JerkGainPerS = section["jerk_gain"]?.Quantity(Dimension.Frequency, "0.1 /s", "1000 /s") ?? plain.JerkGainPerS,
            SpeedGoalGainPerS = Gain(section["speed_goal_gain"]) ?? plain.SpeedGoalGainPerS,
            RotorInverseWeight = section["rotor_inverse_weight"]?.Number(1e-3, 1e9) ?? plain.RotorInverseWeight,
            SetpointLeadS = section["setpoint_lead"]?.Quantity(Dimension.Time, "1 ms", "1 s") ?? plain.SetpointLeadS,
            PostureGainPerS = Gain(section["posture_gain"]) ?? plain.PostureGainPerS,
            MomentWeightPerM = section["moment_weight"]?.Quantity(Dimension.PerLength, "0.01 /m", "1000 /m") ?? plain.MomentWeightPerM,
            SlopeFilterS = section["slope_filter"]?.Quantity(Dimension.Time, "1 ms", "10 s") ?? plain.SlopeFilterS,
            DriveIntegralGainPerS = Gain(section["drive_integral_gain"]) ?? plain.DriveIntegralGainPerS,
        };
    }

    private static double? Gain(TomlValue? value) => value?.Quantity(Dimension.Frequency, "0 /s", "1000 /s");

    private static Vec3 Triple(TomlValue list, Func<TomlValue, double> read) => list.Items() is [TomlValue x, TomlValue y, TomlValue z]
        ? new Vec3(read(x), read(y), read(z))
        : throw list.Error($"has {list.Items().Count} values. Give three.");
}
