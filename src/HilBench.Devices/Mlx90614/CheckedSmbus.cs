using System.Device.I2c;
using HilBench.Devices.Serial;

namespace HilBench.Devices.Mlx90614;

/// <summary>
/// Stands between the binding and its bus. The chip ends each word with a checksum, which the binding does not read, so a bus that is
/// noisy or too fast would give it temperatures at random.
/// </summary>
internal sealed class CheckedSmbus(I2cDevice bus) : I2cDevice
{
    public override I2cConnectionSettings ConnectionSettings => bus.ConnectionSettings;

    /// <summary>It covers the whole exchange, both addressings included.</summary>
    public static byte Checksum(int address, byte command, ReadOnlySpan<byte> word) =>
        Crc8.Of([(byte)(address << 1), command, (byte)((address << 1) | 1), word[0], word[1]]);

    public override void Read(Span<byte> buffer) => throw new NotSupportedException("a word is read together with its command");

    public override void Write(ReadOnlySpan<byte> buffer) => throw new NotSupportedException("the chip's EEPROM is never written");

    public override void WriteRead(ReadOnlySpan<byte> writeBuffer, Span<byte> readBuffer)
    {
        Span<byte> reply = stackalloc byte[3];
        bus.WriteRead(writeBuffer, reply);
        if (reply[2] != Checksum(ConnectionSettings.DeviceAddress, writeBuffer[0], reply))
        {
            throw new IOException("its reply has a wrong checksum");
        }

        reply[..2].CopyTo(readBuffer);
    }
}
