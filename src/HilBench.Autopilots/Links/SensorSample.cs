using HilBench.Flight;

namespace HilBench.Autopilots.Links;

/// <summary>The simulated vehicle at one step, in the autopilots' frames: north-east-down, and forward-right-down.</summary>
internal readonly record struct SensorSample(
    double TimeS, Vec3 GyroRadPerS, Vec3 AccelerometerMPerS2, Vec3 PositionM, Vec3 VelocityMPerS, Rotation Attitude);

/// <summary>HilBench's y points left and its z up. Half a turn about x leads to the autopilots' frames, and back.</summary>
internal static class Frames
{
    public static Vec3 Flip(Vec3 vector) => new(vector.X, -vector.Y, -vector.Z);

    public static Rotation Flip(Rotation rotation) => new(rotation.W, Flip(rotation.V));

    public static Mavlink.Floats3 ToFloats(this Vec3 vector) => new((float)vector.X, (float)vector.Y, (float)vector.Z);

    public static Vec3 ToVec3(this Mavlink.Floats3 vector) => new(vector.X, vector.Y, vector.Z);
}
