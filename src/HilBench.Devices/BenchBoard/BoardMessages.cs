using System.Runtime.InteropServices;

namespace HilBench.Devices.BenchBoard;

// The payloads of firmware-interface/protocol.md, laid out as they are on the line. .NET runs little-endian, as the line does.

internal enum FrameType : byte
{
    Hello = 0x01,
    Arm = 0x02,
    Stop = 0x03,
    Output = 0x04,
    PicoArm = 0x12,
    PicoOutput = 0x14,
    PicoConfigure = 0x15,
    Identity = 0x81,
    Telemetry = 0x82,
    PicoTelemetry = 0x92,
}

[Flags]
internal enum BoardCapabilities : ushort
{
    None = 0,
    Esc = 1 << 0,
    Servo = 1 << 1,
    Tachometer = 1 << 2,
    Voltage = 1 << 3,
    Current = 1 << 4,
    Angle = 1 << 5,
    Thrust = 1 << 6,
    Torque = 1 << 7,
    EmergencyStop = 1 << 8,
    Relay = 1 << 9,
    Dshot = 1 << 10,
    Virtual = 1 << 15,
}

[Flags]
internal enum BoardStatus : byte
{
    None = 0,
    Armed = 1 << 0,
    EmergencyStopOpen = 1 << 1,
    NewThrust = 1 << 2,
    NewTorque = 1 << 3,
    ThrustCellDead = 1 << 4,
    TorqueCellDead = 1 << 5,
}

internal enum BoardStopCause : byte
{
    PowerOn,
    Commanded,
    Timeout,
    EmergencyStop,
    Current,
    Speed,
    Watchdog,
}

[StructLayout(LayoutKind.Sequential, Pack = 1)]
internal readonly record struct ArmMessage(
    ushort Token, ushort TimeoutMs, ushort EscPeriod, ushort EscStop, ushort ServoPeriod,
    ushort CurrentLow, ushort CurrentHigh, uint MinTachPeriod);

[StructLayout(LayoutKind.Sequential, Pack = 1)]
internal readonly record struct OutputMessage(ushort Esc, ushort Servo);

/// <summary>The firmware's name follows it.</summary>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
internal readonly record struct IdentityMessage(byte Version, BoardCapabilities Capabilities, ushort TelemetryPeriodMicros);

[StructLayout(LayoutKind.Sequential, Pack = 1)]
internal readonly record struct TelemetryMessage(
    uint TimeMicros,
    BoardStatus Status,
    BoardStopCause StopCause,
    ushort Token,
    ushort Acknowledged,
    ushort BadFrames,
    uint TachPeriod,
    ushort Voltage,
    ushort Current,
    ushort Angle,
    int Thrust,
    int Torque);
