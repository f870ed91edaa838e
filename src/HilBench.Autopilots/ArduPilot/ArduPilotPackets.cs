using System.Buffers.Binary;
using System.Globalization;
using HilBench.Autopilots.Links;
using HilBench.Flight;

namespace HilBench.Autopilots.ArduPilot;

/// <summary>The head of ArduPilot's packet. It sends the same frame again for as long as it gets no reply.</summary>
internal readonly record struct ServoFrame(int RateHz, uint Count);

/// <summary>The two packets of ArduPilot's JSON backend: pulse widths in binary, and the sensors as one line of JSON.</summary>
internal static class ArduPilotPackets
{
    /// <summary>Room for either packet, and to tell one that is too long.</summary>
    public const int MaxBytes = 512;

    private const ushort Magic16 = 18458, Magic32 = 29569;
    private const int HeadBytes = 8;

    // With six decimals, twenty numbers of this size still fit.
    private const double LargestNumber = 1e9;

    /// <summary>Null for anything else, which leaves the pulses as they were. Of 32 channels, the first 16 are taken.</summary>
    public static ServoFrame? ReadServos(ReadOnlySpan<byte> packet, Span<double> pulsesMicros)
    {
        int channels = packet.Length < HeadBytes ? 0 : BinaryPrimitives.ReadUInt16LittleEndian(packet) switch { Magic16 => 16, Magic32 => 32, _ => 0 };
        if (channels == 0 || packet.Length != HeadBytes + (channels * sizeof(ushort)))
        {
            return null;
        }

        for (int channel = 0; channel < pulsesMicros.Length; channel++)
        {
            pulsesMicros[channel] = BinaryPrimitives.ReadUInt16LittleEndian(packet[(HeadBytes + (channel * sizeof(ushort)))..]);
        }

        return new ServoFrame(BinaryPrimitives.ReadUInt16LittleEndian(packet[2..]), BinaryPrimitives.ReadUInt32LittleEndian(packet[4..]));
    }

    /// <summary>ArduPilot finds each value two characters after its key, so there are no spaces. <c>no_time_sync</c> leaves the pace to us.</summary>
    /// <returns>The packet's length.</returns>
    public static int WriteSensors(Span<byte> packet, in SensorSample sample)
    {
        Span<byte> rest = packet;
        Rotation attitude = sample.Attitude;
        Append(ref rest, "\n{\"timestamp\":"u8, sample.TimeS);
        Append(ref rest, ",\"imu\":{\"gyro\":["u8, sample.GyroRadPerS);
        Append(ref rest, "],\"accel_body\":["u8, sample.AccelerometerMPerS2);
        Append(ref rest, "]},\"position\":["u8, sample.PositionM);
        Append(ref rest, "],\"quaternion\":["u8, attitude.W);
        Append(ref rest, ","u8, attitude.V);
        Append(ref rest, "],\"velocity\":["u8, sample.VelocityMPerS);
        Append(ref rest, "],\"no_time_sync\":1}\n"u8);
        return packet.Length - rest.Length;
    }

    private static void Append(ref Span<byte> rest, ReadOnlySpan<byte> text, Vec3 vector)
    {
        Append(ref rest, text, vector.X);
        Append(ref rest, ","u8, vector.Y);
        Append(ref rest, ","u8, vector.Z);
    }

    private static void Append(ref Span<byte> rest, ReadOnlySpan<byte> text, double number)
    {
        Append(ref rest, text);
        Math.Clamp(number, -LargestNumber, LargestNumber).TryFormat(rest, out int written, "F6", CultureInfo.InvariantCulture);
        rest = rest[written..];
    }

    private static void Append(ref Span<byte> rest, ReadOnlySpan<byte> text)
    {
        text.CopyTo(rest);
        rest = rest[text.Length..];
    }
}
