using HilBench.Devices.Serial;
using HilBench.Devices.Signals;
using HilBench.Files;
using HilBench.Files.Toml;

namespace HilBench.Devices;

internal enum Actuator
{
    Esc,
    Servo,
}

/// <summary>A channel that a device measures, and how often a new sample comes.</summary>
internal readonly record struct SensorRole(int Arm, Channel Channel, long PeriodMicros)
{
    /// <summary>Stands for the arm, with a channel that belongs to the rig.</summary>
    public const int WholeRig = -1;

    /// <summary>
    /// It comes in a DShot ESC's replies. It then needs the ESC's power, and has so few digits that a steady value repeats for seconds.
    /// </summary>
    public bool IsEscReply { get; init; }

    /// <summary>For a coarse reading, its step, in SI. Such a one is also slow, and some never come. Otherwise zero.</summary>
    public double CoarseStep { get; init; }

    /// <summary>What to do when it does not come, where there is more to say than to check its wires.</summary>
    public string? SilenceMend { get; init; }
}

/// <summary>An actuator that a device drives.</summary>
internal readonly record struct DriverRole(int Arm, Actuator Actuator);

/// <summary>What a device's settings may need from the rest of the rig file.</summary>
/// <param name="Poles">Each arm's magnet count.</param>
/// <param name="Limits">The rig's limits.</param>
/// <param name="LoopPeriodMicros">The time between ticks.</param>
internal sealed record RigContext(IReadOnlyList<int> Poles, SafetyLimits Limits, long LoopPeriodMicros)
{
    private readonly Dictionary<(string What, int Number), string> claims = [];

    /// <summary>The sections <c>[[devices.KEY]]</c>, of which there must be one at least.</summary>
    public static IReadOnlyList<TomlSection> Parts(TomlSection section, string key) => section.Sections(key) is { Count: > 0 } parts
        ? parts
        : throw section.Error($"this device has no {key}. Add a [[devices.{key}]] section for each.");

    /// <summary>Reads the key <c>measures</c>, which narrows what a device is trusted for.</summary>
    public static Channel[] ReadChannels(TomlSection section, params Channel[] all)
    {
        (string, Channel)[] words = [.. all.Select(channel => (channel.Row().Name, channel))];
        return section["measures"] is not { } listed ? all
            : listed.Items().Count > 0 ? [.. listed.Items().Select(item => item.Choice(words)).Distinct()]
            : throw listed.Error("is empty. List what the device measures, or remove the line.");
    }

    /// <summary>Reads the number of a pin, an address or an ID that nothing else in the file may use.</summary>
    public int Claim(TomlValue key, int min, int max, string what) => Claim(key.Integer(min, max), what, key.Place);

    public int Claim(int number, string what, string place) => claims.TryAdd((what, number), place)
        ? number
        : throw new InputException(place, $"this {what} is already used at {claims[(what, number)]}. Give each its own.");

    /// <summary>Rounds a time up to whole ticks, and to one at least.</summary>
    public long WholeTicks(long micros) => Math.Max(1, (micros + LoopPeriodMicros - 1) / LoopPeriodMicros) * LoopPeriodMicros;

    /// <summary>Reads the key <c>arm</c>, which a rig of one arm may leave out.</summary>
    public int ReadArm(TomlSection section) =>
        (Poles.Count == 1 ? section["arm"] : section.Require("arm", "0"))?.Integer(0, Poles.Count - 1) ?? 0;
}

/// <summary>One <c>[[devices]]</c> section of a rig file, read and checked.</summary>
internal abstract record DeviceSettings
{
    /// <summary>The kind and the place, such as "bench-board on /dev/ttyUSB0".</summary>
    public abstract string Name { get; }

    public virtual IEnumerable<SensorRole> Measures => [];

    public virtual IEnumerable<DriverRole> Drives => [];

    /// <summary>It drives nothing, and a run depends on none of its channels unless the rig file gives one a limit.</summary>
    public bool OnlyWatches => !Drives.Any() && Measures.Any() && Measures.All(role => role.Channel.Row().Need == ChannelNeed.IfLimited);

    /// <summary>How it turns an arm's tilt into pulses. Null where it sends that servo none.</summary>
    public virtual PulseMap? ServoPulses(int arm) => null;

    /// <summary>An ESC that it drives keeps its last throttle when the host dies.</summary>
    public virtual bool RunsOnWithoutHost => false;

    /// <summary>It cuts the power of every arm when the host dies.</summary>
    public virtual bool CutsPowerWithoutHost => false;

    /// <summary>It keeps the power from the ESCs until arming.</summary>
    public virtual bool SwitchesEscPower => false;

    /// <summary>It is silent while the ESC has no power.</summary>
    public virtual bool NeedsEscPower => false;

    /// <summary>How long one tick's commands and replies take on the wire, where that limits the loop rate.</summary>
    public virtual long WireMicros => 0;

    /// <summary>The same, but opening it changes no setting that the device keeps without power. It must then not be armed.</summary>
    public virtual DeviceSettings ForListening() => this;

    /// <summary>Finds the device, checks that it is what the file says, and leaves it stopped. It may wait on the clock.</summary>
    /// <exception cref="DeviceException">It is absent, silent or unsuitable.</exception>
    public abstract IDevice Open(IHardware hardware, IReadingSink readings);
}

/// <summary>A device on a serial port.</summary>
internal abstract record SerialDeviceSettings(SerialSettings Serial) : DeviceSettings
{
    public sealed override IDevice Open(IHardware hardware, IReadingSink readings)
    {
        ISerialLink link = hardware.OpenSerial(Serial);
        try
        {
            return Open(link, hardware.Clock, readings);
        }
        catch
        {
            link.Dispose();
            throw;
        }
    }

    /// <summary>Shakes hands over an open link, which the device then owns.</summary>
    protected abstract IDevice Open(ISerialLink link, Timing.IClock clock, IReadingSink readings);
}
