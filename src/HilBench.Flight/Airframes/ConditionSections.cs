using HilBench.Files;
using HilBench.Files.Toml;

namespace HilBench.Flight;

/// <summary>Reads the sections of an airframe file that make the robot imperfect. A key that is absent keeps its given value.</summary>
internal static class ConditionSections
{
    public static readonly string[] Names = ["feedback", "estimate", "build", "air", "battery"];

    public static FlightConditions Read(TomlSection file, FlightConditions plain)
    {
        TomlSection feedback =
            file.Section("feedback").Allow("rate", "delay", "speed_noise", "speed_step", "tilt_noise", "tilt_step", "fault_delay");
        TomlSection build =
            file.Section("build").Allow("backlash", "thrust_scatter", "drag_scatter", "lag_scatter", "centre_of_mass", "rotor_reaction");
        return plain with
        {
            Habits = Habits(feedback, plain.Habits) with { BacklashRad = Angle(build["backlash"]) ?? plain.Habits.BacklashRad },
            FaultDelayS = feedback["fault_delay"]?.Quantity(Dimension.Time, "0 s", "3600 s") ?? plain.FaultDelayS,
            Estimate = Estimate(file.Section("estimate"), plain.Estimate),
            Scatter = new UnitScatter(
                Share(build["thrust_scatter"]) ?? plain.Scatter.Thrust,
                Share(build["drag_scatter"]) ?? plain.Scatter.Drag,
                Share(build["lag_scatter"]) ?? plain.Scatter.Lag),
            CentreOfMassM = build["centre_of_mass"]?.Triple(Dimension.Length, "-10 m", "10 m") ?? plain.CentreOfMassM,
            RotorReaction = build["rotor_reaction"]?.Flag() ?? plain.RotorReaction,
            Air = Air(file.Section("air"), plain.Air),
            Battery = file["battery"] is null ? plain.Battery : Battery(file.Section("battery"), plain.Battery),
        };
    }

    private static ArmHabits Habits(TomlSection section, ArmHabits plain)
    {
        return plain with
        {
            SpeedFeedback = Changed(
                plain.SpeedFeedback, Share(section["speed_noise"]), section["speed_step"]?.Quantity(Dimension.RotationalSpeed, "0 rpm", "10000 rpm")),
            TiltFeedback = Changed(plain.TiltFeedback, Angle(section["tilt_noise"]), Angle(section["tilt_step"])),
        };

        FeedbackErrors Changed(FeedbackErrors feedback, double? noise, double? step) =>
            new(noise ?? feedback.Noise, step ?? feedback.Step, Delay(section) ?? feedback.DelayS, Rate(section) ?? feedback.RateHz);
    }

    private static EstimateErrors Estimate(TomlSection section, EstimateErrors plain)
    {
        section.Allow("rate", "delay", "position_noise", "velocity_noise", "attitude_noise", "position_step", "attitude_step");
        return new EstimateErrors
        {
            RateHz = Rate(section) ?? plain.RateHz,
            DelayS = Delay(section) ?? plain.DelayS,
            PositionNoiseM = Length(section["position_noise"]) ?? plain.PositionNoiseM,
            VelocityNoiseMPerS = Speed(section["velocity_noise"]) ?? plain.VelocityNoiseMPerS,
            AttitudeNoiseRad = Angle(section["attitude_noise"]) ?? plain.AttitudeNoiseRad,
            PositionStepM = Length(section["position_step"]) ?? plain.PositionStepM,
            AttitudeStepRad = Angle(section["attitude_step"]) ?? plain.AttitudeStepRad,
        };
    }

    private static Weather Air(TomlSection section, Weather plain)
    {
        section.Allow("wind", "gusts", "gust_time", "drag_area", "density");
        var air = new Weather
        {
            WindMPerS = section["wind"]?.Triple(Dimension.Speed, "-50 m/s", "50 m/s") ?? plain.WindMPerS,
            GustMPerS = Speed(section["gusts"]) ?? plain.GustMPerS,
            GustTimeS = section["gust_time"]?.Quantity(Dimension.Time, "10 ms", "1000 s") ?? plain.GustTimeS,
            DragAreaM2 = section["drag_area"]?.Triple(Dimension.Area, "0 m2", "100 m2") ?? plain.DragAreaM2,
            DensityKgM3 = section["density"]?.Quantity(Dimension.Density, "0.01 kg/m3", "2 kg/m3") ?? plain.DensityKgM3,
        };
        bool blows = air.WindMPerS != default || air.GustMPerS > 0;
        return blows && air.DragAreaM2 == default && section["drag_area"] is null
            ? throw section.Error("the wind has nothing to push on. Add a line like drag_area = [\"0.1 m2\", \"0.1 m2\", \"0.2 m2\"]")
            : air;
    }

    private static BatteryPack Battery(TomlSection section, BatteryPack? plain)
    {
        section.Allow("cells", "capacity", "resistance", "charge");
        TomlValue? Given(string key, string example) => plain is null ? section.Require(key, example) : section[key];
        return new BatteryPack(
            Given("cells", "6")?.Integer(1, 250) ?? plain!.Cells,
            Given("capacity", "\"5000 mAh\"")?.Quantity(Dimension.Charge, "1 mAh", "1e7 mAh") ?? plain!.CapacityC,
            Given("resistance", "\"40 mohm\"")?.Quantity(Dimension.Resistance, "0 ohm", "10 ohm") ?? plain!.ResistanceOhm,
            section["charge"]?.Quantity(Dimension.Share, "0 %", "100 %") ?? plain?.Charge ?? 1);
    }

    private static double? Rate(TomlSection section) => section["rate"]?.Quantity(Dimension.Frequency, "1 Hz", "100000 Hz");

    private static double? Delay(TomlSection section) => section["delay"]?.Quantity(Dimension.Time, "0 s", "1 s");

    private static double? Share(TomlValue? value) => value?.Quantity(Dimension.Share, "0 %", "90 %");

    private static double? Angle(TomlValue? value) => value?.Quantity(Dimension.Angle, "0 deg", "45 deg");

    private static double? Length(TomlValue? value) => value?.Quantity(Dimension.Length, "0 m", "10 m");

    private static double? Speed(TomlValue? value) => value?.Quantity(Dimension.Speed, "0 m/s", "50 m/s");
}
