namespace HilBench.Devices.Signals;

/// <summary>
/// One temperature field of a device's telemetry. Firmware that has no sensor, or has it switched off, sends 0 °C for ever. That would
/// hold any limit, so a field is believed only once it has shown something else.
/// </summary>
internal sealed class ReportedTemperature(int arm, Channel channel)
{
    private readonly double lowestPossibleK = channel.Row().LowestPossible;
    private bool hasSensor;

    public void Publish(IReadingSink readings, double celsius, long? timeMicros)
    {
        double kelvin = Channels.ZeroCelsiusK + celsius;
        hasSensor |= celsius != 0;
        readings.Publish(arm, channel, kelvin, timeMicros, suspect: !hasSensor || kelvin < lowestPossibleK);
    }
}
