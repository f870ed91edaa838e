using System.Buffers.Binary;
using System.Device.I2c;
using HilBench.Files.Toml;

namespace HilBench.Devices.Header;

/// <summary>Where a chip is: <c>/dev/i2c-BUS</c>, and its 7-bit address.</summary>
internal readonly record struct I2cAddress(int Bus, int Address)
{
    public static string[] Keys { get; } = ["type", "bus", "address"];

    public string Mend => $"Check its wiring and its supply, and that i2cdetect -y {Bus} shows it at {Address:x2}.";

    public static I2cAddress Read(TomlSection section, RigContext rig, int defaultAddress)
    {
        int bus = section["bus"]?.Integer(0, 255) ?? 1, address = section["address"]?.Integer(0x08, 0x77) ?? defaultAddress;
        return new I2cAddress(bus, rig.Claim(address, $"address (0x{address:x2} on bus {bus})", section["address"]?.Place ?? section.Place));
    }

    public override string ToString() => $"i2c-{Bus} at 0x{Address:x2}";
}

/// <summary>The 16-bit, big-endian registers of TI's converters.</summary>
internal static class I2cWords
{
    public static ushort ReadWord(this I2cDevice chip, byte register)
    {
        Span<byte> word = stackalloc byte[2];
        chip.WriteRead([register], word);
        return BinaryPrimitives.ReadUInt16BigEndian(word);
    }

    public static void WriteWord(this I2cDevice chip, byte register, int word) => chip.Write([register, (byte)(word >> 8), (byte)word]);
}
