using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace HilBench.Autopilots.Mavlink;

/// <summary>A message of MAVLink's common set. Its fields lie as on the wire: little-endian, the widest first.</summary>
internal interface IMessage
{
    static abstract MessageId Id { get; }
}

internal enum MessageId
{
    Heartbeat = 0,
    LocalPosition = 32,
    CommandLong = 76,
    CommandAck = 77,
    AttitudeTarget = 83,
    SetPositionTarget = 84,
    PositionTarget = 85,
    HilActuatorControls = 93,
    HilSensor = 107,
    HilGps = 113,
    StatusText = 253,
}

internal enum MavCommand : ushort
{
    Land = 21,
    TakeOff = 22,
    SetMode = 176,
    Arm = 400,
    SetMessageInterval = 511,
}

[StructLayout(LayoutKind.Sequential, Pack = 1)]
internal readonly record struct Floats3(float X, float Y, float Z);

[InlineArray(16)]
internal struct Floats16
{
    private float first;
}

[InlineArray(50)]
internal struct Text50
{
    private byte first;
}

[StructLayout(LayoutKind.Sequential, Pack = 1)]
internal readonly record struct Heartbeat(uint CustomMode, byte Type, byte Autopilot, byte BaseMode, byte SystemStatus, byte Version = 3) : IMessage
{
    /// <summary>MAV_MODE_FLAG_SAFETY_ARMED.</summary>
    public const byte ArmedFlag = 128;

    public static MessageId Id => MessageId.Heartbeat;

    /// <summary>MAV_TYPE_GCS, with no autopilot, active.</summary>
    public static Heartbeat OfGroundStation => new(0, Type: 6, Autopilot: 8, BaseMode: 0, SystemStatus: 4);
}

[StructLayout(LayoutKind.Sequential, Pack = 1)]
internal readonly record struct LocalPosition(uint TimeBootMs, Floats3 PositionM, Floats3 VelocityMPerS) : IMessage
{
    public static MessageId Id => MessageId.LocalPosition;
}

[StructLayout(LayoutKind.Sequential, Pack = 1)]
internal readonly record struct CommandLong(
    float Param1, float Param2, float Param3, float Param4, float Param5, float Param6, float Param7,
    MavCommand Command, byte TargetSystem, byte TargetComponent, byte Confirmation = 0) : IMessage
{
    public static MessageId Id => MessageId.CommandLong;
}

[StructLayout(LayoutKind.Sequential, Pack = 1)]
internal readonly record struct CommandAck(MavCommand Command, byte Result) : IMessage
{
    public static MessageId Id => MessageId.CommandAck;
}

[StructLayout(LayoutKind.Sequential, Pack = 1)]
internal readonly record struct AttitudeTarget(uint TimeBootMs, float W, Floats3 Vector) : IMessage
{
    public static MessageId Id => MessageId.AttitudeTarget;
}

/// <summary>The part that SET_POSITION_TARGET_LOCAL_NED and POSITION_TARGET_LOCAL_NED share. Each bit of the mask marks a field as unused.</summary>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
internal readonly record struct Target(
    uint TimeBootMs, Floats3 PositionM, Floats3 VelocityMPerS, Floats3 AccelerationMPerS2, float YawRad, float YawRateRadPerS, ushort Mask)
{
    public const ushort PositionBits = 0b111;
    public const ushort OnlyPositionAndYaw = 0b1001_1111_1000;
    public const byte LocalNedFrame = 1;
}

[StructLayout(LayoutKind.Sequential, Pack = 1)]
internal readonly record struct SetPositionTarget(Target Target, byte TargetSystem, byte TargetComponent, byte Frame) : IMessage
{
    public static MessageId Id => MessageId.SetPositionTarget;
}

[StructLayout(LayoutKind.Sequential, Pack = 1)]
internal readonly record struct PositionTarget(Target Target, byte Frame) : IMessage
{
    public static MessageId Id => MessageId.PositionTarget;
}

[StructLayout(LayoutKind.Sequential, Pack = 1)]
internal readonly record struct HilActuatorControls(ulong TimeMicros, ulong Flags, Floats16 Controls, byte Mode) : IMessage
{
    public const ulong LockstepFlag = 1;

    public static MessageId Id => MessageId.HilActuatorControls;
}

[StructLayout(LayoutKind.Sequential, Pack = 1)]
internal readonly record struct HilSensor(
    ulong TimeMicros, Floats3 AccelerationMPerS2, Floats3 GyroRadPerS, Floats3 FieldGauss,
    float PressureHPa, float DifferentialPressureHPa, float PressureAltitudeM, float TemperatureC, uint FieldsUpdated) : IMessage
{
    public const uint ImuFields = 0x003F, CompassFields = 0x01C0, BarometerFields = 0x1A00;

    public static MessageId Id => MessageId.HilSensor;
}

[StructLayout(LayoutKind.Sequential, Pack = 1)]
internal readonly record struct HilGps(
    ulong TimeMicros, int LatitudeE7, int LongitudeE7, int AltitudeMm, ushort HorizontalErrorCm, ushort VerticalErrorCm,
    ushort SpeedCmPerS, short NorthCmPerS, short EastCmPerS, short DownCmPerS, ushort CourseCentiDeg, byte FixType, byte Satellites) : IMessage
{
    public static MessageId Id => MessageId.HilGps;
}

[StructLayout(LayoutKind.Sequential, Pack = 1)]
internal readonly record struct StatusText(byte Severity, Text50 Text) : IMessage
{
    public static MessageId Id => MessageId.StatusText;
}
