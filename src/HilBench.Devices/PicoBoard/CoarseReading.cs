using HilBench.Devices.Signals;

namespace HilBench.Devices.PicoBoard;

/// <summary>
/// One quantity of an ESC's extended telemetry. A damaged speed that passes its checksum may read as any value of it, and would then
/// stand until the next, so a large jump is believed only when the next sample agrees.
/// </summary>
internal sealed class CoarseReading(int arm, Channel channel, SafetyLimits limits)
{
    private const double VoltageJumpShare = 0.1;
    private const double TemperatureJumpK = 10;

    private readonly ReportedTemperature temperature = new(arm, Channel.EscTemperature);
    private readonly (CoarseType Type, double Step, double LargestJump) kind = channel switch
    {
        Channel.Voltage => (CoarseType.Voltage, Dshot.VoltsPerStep, VoltageJumpShare * limits.MaxVoltageV),
        Channel.Current => (CoarseType.Current, Dshot.AmperesPerStep, limits.MaxCurrentA),
        _ => (CoarseType.Temperature, 1, TemperatureJumpK),
    };

    private double latest = double.NaN;
    private double believed = double.NaN;

    public CoarseType Type => kind.Type;

    public bool HasCome => !double.IsNaN(latest);

    public void Publish(IReadingSink readings, byte steps, long? timeMicros)
    {
        double value = steps * kind.Step;
        bool isJump = Math.Abs(value - latest) > kind.LargestJump && Math.Abs(value - believed) > kind.LargestJump;
        (latest, believed) = (value, isJump ? believed : value);
        if (channel != Channel.EscTemperature)
        {
            readings.Publish(arm, channel, value, timeMicros, suspect: isJump);
        }
        else if (!isJump)
        {
            temperature.Publish(readings, value, timeMicros);
        }
    }
}
