using HilBench.Bench.Sensing;

namespace HilBench.Bench.Safety;

/// <summary>Trips when a sensor has confirmed that its limit is passed.</summary>
/// <param name="owner">The unit's name, or the rig's.</param>
/// <param name="sensor">What it watches.</param>
/// <param name="current">The arm's, which tells a turning rotor from an ESC's start-up tune. Null for a sensor of the rig's.</param>
internal sealed class LimitGuard(string owner, Sensor sensor, CurrentWatch? current) : IGuard
{
    public Channel Channel => sensor.Channel;

    public Trip? Check(long nowMicros, bool started)
    {
        if (sensor.Breach is not { } value)
        {
            return null;
        }

        bool low = value < sensor.Limits.Low;
        bool isBehindOpenRelay = sensor.Channel == Channel.Voltage && low;
        bool mayBeTune = sensor.Channel == Channel.Speed && current?.IsDrawing == false;
        if (!started && (isBehindOpenRelay || mayBeTune))
        {
            sensor.ForgetBreach();
            return null;
        }

        ChannelRow row = sensor.Channel.Row();
        ChannelLimit limit = (low && !row.IsLimitedBothWays ? row.Min : row.Max)!;
        return new Trip(CauseOf(low), $"{owner}: the {sensor.Channel.Word()} was {sensor.Channel.Show(value)}, beyond {limit.Key}. {limit.Mend}");
    }

    private TripCause CauseOf(bool low) => sensor.Channel switch
    {
        Channel.Current => TripCause.OverCurrent,
        Channel.Speed => TripCause.OverSpeed,
        Channel.Voltage => low ? TripCause.UnderVoltage : TripCause.OverVoltage,
        Channel.Thrust => TripCause.OverThrust,
        Channel.Tilt => TripCause.TiltTravel,
        _ => TripCause.BeyondLimit,
    };
}
