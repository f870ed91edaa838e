using HilBench.Files.Toml;

namespace HilBench.Devices.Header;

/// <summary>Where a chip is: <c>/dev/spidevBUS.CHIP_SELECT</c>.</summary>
internal readonly record struct SpiAddress(int Bus, int ChipSelect)
{
    public static string[] Keys { get; } = ["type", "bus", "chip_select"];

    public static SpiAddress Read(TomlSection section, RigContext rig)
    {
        int bus = section["bus"]?.Integer(0, 255) ?? 0, select = section["chip_select"]?.Integer(0, 255) ?? 0;
        return new SpiAddress(bus, rig.Claim(select, $"chip_select ({select} on SPI bus {bus})", section["chip_select"]?.Place ?? section.Place));
    }

    public override string ToString() => $"spidev{Bus}.{ChipSelect}";
}
