using HilBench.Devices;

namespace HilBench.Testing;

/// <summary>A device of the whole rig, with no twin. It reads a function of time, and is silent where that is null.</summary>
internal sealed record ThermometerSettings(Func<double, double?> KelvinAt) : DeviceSettings
{
    public override string Name => "thermometer";

    public override IEnumerable<SensorRole> Measures => [new(SensorRole.WholeRig, Channel.AirTemperature, 5000)];

    public override IDevice Open(IHardware hardware, IReadingSink readings) => new Thermometer(KelvinAt, readings);
}

internal sealed class Thermometer(Func<double, double?> kelvinAt, IReadingSink readings) : IDevice
{
    public string Identity => "a thermometer";

    public bool IsVirtual => true;

    public DeviceFault Fault => null;

    public LinkHealth Link { get; } = new();

    public void Poll(long nowMicros)
    {
        if (kelvinAt(nowMicros / 1e6) is { } kelvin)
        {
            readings.Publish(SensorRole.WholeRig, Channel.AirTemperature, kelvin, nowMicros);
        }
    }

    public void Arm(long nowMicros) { }

    public void Drive(long nowMicros, ReadOnlySpan<ArmCommand> commands) { }

    public void Stop(long nowMicros) { }

    public void ClearFault() { }

    public void Dispose() { }
}
