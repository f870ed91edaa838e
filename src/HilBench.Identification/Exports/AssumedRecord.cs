using HilBench.Allocation;

namespace HilBench.Identification.Exports;

/// <summary>Stands in for a calibration where there is only an airframe file's unit. Its speed is in proportion to its throttle.</summary>
internal static class AssumedRecord
{
    public const string Warning =
        "No calibration was given: the units are the airframe file's, with a speed in proportion to the throttle. No real ESC is like that.";

    public static CalibrationRecord Of(UnitModel unit)
    {
        static Estimate Exactly(double value) => new(value, value, value);
        return new CalibrationRecord
        {
            UnitName = "the airframe file's",
            ThrottleMap = new ThrottleMap(null, [0, 1], [0, unit.MaxSpeedRadPerS]),
            SpeedRange = new SpeedRange(0, unit.MaxSpeedRadPerS),
            Figures = new Dictionary<Figure, Estimate>
            {
                [Figure.ThrustCoefficient] = Exactly(unit.ThrustCoefficient),
                [Figure.DragCoefficient] = Exactly(unit.DragCoefficient),
                [Figure.ServoRateLimit] = Exactly(unit.ServoRateLimitRadPerS),
            },
        };
    }
}
