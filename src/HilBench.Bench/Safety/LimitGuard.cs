using HilBench.Bench.Sensing;
using HilBench.Devices;

namespace HilBench.Bench.Safety;

/// <summary>Trips when a sensor has confirmed that its limit is passed.</summary>
internal sealed class LimitGuard(BenchArm arm, Sensor sensor) : IGuard
{
    public Channel Channel => sensor.Channel;

    public Trip? Check(long nowMicros, bool started)
    {
        if (sensor.Breach is not { } value)
        {
            return null;
        }

        bool low = value < sensor.Limits.Low;
        if (sensor.Channel == Channel.Voltage && low && !started)
        {
            // A sensor behind the power relay reads nothing until that has closed.
            sensor.ForgetBreach();
            return null;
        }

        (TripCause cause, string key, string mend) = sensor.Channel switch
        {
            Channel.Current => (TripCause.OverCurrent, "max_current", "Look for a short or a blocked rotor, or lower max_throttle."),
            Channel.Speed => (TripCause.OverSpeed, "max_speed", "Check the propeller and the pole count, or lower max_throttle."),
            Channel.Voltage when low => (TripCause.UnderVoltage, "min_voltage", "Charge or connect the battery, and check its leads."),
            Channel.Voltage => (TripCause.OverVoltage, "max_voltage", "Check the supply. If it cannot absorb braking current, set min_fall_time."),
            Channel.Thrust => (TripCause.OverThrust, "max_thrust", "Check the mount and the cell's scale, or lower max_throttle."),
            _ => (TripCause.TiltTravel, low ? "min_tilt" : "max_tilt", "Bring the arm back by hand, and check the servo's zero and direction."),
        };
        return new Trip(cause, $"{arm.Spec.Name}: the {sensor.Channel.Word()} was {sensor.Channel.Show(value)}, beyond {key}. {mend}");
    }
}
