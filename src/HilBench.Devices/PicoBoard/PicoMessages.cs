using System.Runtime.InteropServices;
using HilBench.Devices.BenchBoard;

namespace HilBench.Devices.PicoBoard;

// The payloads of version 2 of firmware-interface/protocol.md, laid out as they are on the line.

internal enum EscMode : byte
{
    None,
    Pwm,
    Dshot300,
    Dshot600,
}

/// <summary>What a reply of extended DShot telemetry holds. The bench has no use for the other kinds.</summary>
internal enum CoarseType : byte
{
    None = 0,
    Temperature = 2,
    Voltage = 4,
    Current = 6,
}

internal static class PerChannel
{
    public static PerChannel<T> All<T>(T value)
        where T : unmanaged => new(value, value, value, value);
}

/// <summary>One value for each of a board's four channels.</summary>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
internal readonly record struct PerChannel<T>(T First, T Second, T Third, T Fourth)
    where T : unmanaged
{
    public T this[int channel] => channel switch
    {
        0 => First,
        1 => Second,
        2 => Third,
        3 => Fourth,
        _ => throw new ArgumentOutOfRangeException(nameof(channel)),
    };

    public PerChannel<T> With(int channel, T value) => channel switch
    {
        0 => this with { First = value },
        1 => this with { Second = value },
        2 => this with { Third = value },
        3 => this with { Fourth = value },
        _ => throw new ArgumentOutOfRangeException(nameof(channel)),
    };
}

[StructLayout(LayoutKind.Sequential, Pack = 1)]
internal readonly record struct ChannelSetup(EscMode Mode, ushort EscPeriod, ushort EscStop, ushort ServoPeriod, uint MinPeriod)
{
    public static ChannelSetup Unused => new(EscMode.None, 0, 0, BoardRanges.MaxPeriod, 0);
}

[StructLayout(LayoutKind.Sequential, Pack = 1)]
internal readonly record struct PicoArmMessage(
    ushort Token, ushort TimeoutMs, ushort CurrentLow, ushort CurrentHigh, PerChannel<ChannelSetup> Channels);

[StructLayout(LayoutKind.Sequential, Pack = 1)]
internal readonly record struct PicoOutputMessage(PerChannel<OutputMessage> Channels);

[StructLayout(LayoutKind.Sequential, Pack = 1)]
internal readonly record struct EscReport(uint Period, ushort AgeMicros, byte Good, byte Bad, byte Missing, CoarseType CoarseType, byte CoarseValue)
{
    /// <summary>The period where no speed came since the last frame.</summary>
    public const uint NoSpeed = 0;

    /// <summary>The period of a rotor that stands still.</summary>
    public const uint Still = uint.MaxValue;
}

[StructLayout(LayoutKind.Sequential, Pack = 1)]
internal readonly record struct PicoTelemetryMessage(
    uint TimeMicros,
    BoardStatus Status,
    BoardStopCause StopCause,
    byte StopChannel,
    ushort Token,
    ushort Acknowledged,
    ushort BadFrames,
    ushort Voltage,
    ushort Current,
    ushort Angle,
    int Thrust,
    int Torque,
    PerChannel<EscReport> Escs);
