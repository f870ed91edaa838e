using HilBench.Devices.Timing;
using HilBench.Files.Toml;
using HilBench.VirtualRig;
using HilBench.VirtualRig.Physics;

namespace HilBench.Devices.Tests;

internal readonly record struct Reading(int Arm, Channel Channel, double Value, long? TimeMicros, bool Suspect);

/// <summary>Devices and their twins, ticked at 200 Hz with no supervisor, so that only the driver or the device can stop a motor.</summary>
internal sealed class Wired : IReadingSink, IDisposable
{
    private readonly ArmCommand[] commands;
    private readonly List<IDevice> devices = [];
    private readonly List<Reading> readings = [];

    /// <param name="devices">Inline tables, one for each device.</param>
    /// <param name="arms">Each of 14 poles.</param>
    /// <param name="twins">What is really there, where that is not what the file says.</param>
    /// <param name="travelDeg">Each way.</param>
    /// <param name="truth">Of every arm.</param>
    public Wired(string devices, int arms = 1, string twins = null, double travelDeg = 120, UnitTruth truth = null)
    {
        Settings = Read(devices, arms, travelDeg);
        World = new VirtualWorld([.. Enumerable.Repeat(truth ?? new UnitTruth(), arms)], 1, []);
        Virtual = new VirtualHardware(World, Read(twins ?? devices, arms, travelDeg));
        Hardware = new TappedHardware(Virtual);
        commands = new ArmCommand[arms];
    }

    public DeviceSettings[] Settings { get; }

    public VirtualWorld World { get; }

    public VirtualHardware Virtual { get; }

    public TappedHardware Hardware { get; }

    public IDevice Device => devices[0];

    public VirtualUnit Unit => World.Units[0];

    public IReadOnlyList<Reading> Readings => readings;

    public bool Armed { get; private set; }

    public static DeviceSettings[] Read(string devices, int arms = 1, double travelDeg = 120)
    {
        double travel = double.DegreesToRadians(travelDeg);
        var rig = new RigContext([.. Enumerable.Repeat(14, arms)], TestLimits.Of(1026, 26, travel), 5000);
        return [.. TomlFile.Parse($"devices = [{devices}]", "rig.toml").Sections("devices").Select(section => DeviceCatalog.Read(section, rig))];
    }

    public Wired Open()
    {
        devices.Clear();
        devices.AddRange(Settings.Select(settings => settings.Open(Hardware, this)));
        return Run(0.05);
    }

    /// <summary>Arms, and waits at zero throttle for an ESC to start.</summary>
    public Wired Arm(double seconds = 1.1)
    {
        devices.ForEach(device => device.Arm(Virtual.Clock.NowMicros));
        Armed = true;
        Array.Clear(commands);
        return Run(seconds);
    }

    public Wired Hold(double seconds, double throttle = 0, double tiltRad = 0, int arm = 0)
    {
        commands[arm] = new ArmCommand(throttle, tiltRad);
        return Run(seconds);
    }

    public Wired Stop(double seconds)
    {
        Armed = false;
        return Run(seconds);
    }

    public Wired Run(double seconds)
    {
        for (long end = Virtual.Clock.NowMicros + Micros.FromSeconds(seconds); Virtual.Clock.NowMicros < end;)
        {
            long now = Virtual.Clock.NowMicros + Hardware.SkewMicros;
            devices.ForEach(device => device.Poll(now));
            devices.ForEach(Armed ? device => device.Drive(now, commands) : device => device.Stop(now));
            Hang(0.005);
        }

        return this;
    }

    /// <summary>Time passes without a tick. Workers go on.</summary>
    public Wired Hang(double seconds)
    {
        Virtual.Clock.SleepUntil(Virtual.Clock.NowMicros + Micros.FromSeconds(seconds));
        return this;
    }

    public Wired Kill(double thenSeconds)
    {
        Virtual.KillWorkers();
        return Hang(thenSeconds);
    }

    public Reading[] Since(double secondsAgo, Channel channel, int arm = 0) =>
        [.. readings.Where(
            each => each.Arm == arm && each.Channel == channel && each.TimeMicros >= World.NowMicros - Micros.FromSeconds(secondsAgo))];

    public double Mean(Channel channel, int arm = 0) => Since(0.1, channel, arm).Average(each => each.Value);

    public void Publish(int arm, Channel channel, double value, long? timeMicros, bool suspect = false) =>
        readings.Add(new Reading(arm, channel, value, timeMicros, suspect));

    public void Dispose()
    {
        devices.ForEach(device => device.Dispose());
        devices.Clear();
        Hardware.Dispose();
    }
}
