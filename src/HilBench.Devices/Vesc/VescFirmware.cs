using System.Text;
using HilBench.Files;

namespace HilBench.Devices.Vesc;

/// <summary>A reply to FW_VERSION.</summary>
internal sealed record VescFirmware(int Major, int Minor, string Hardware)
{
    /// <summary>The hardware name by which a virtual VESC makes itself known.</summary>
    public const string VirtualHardware = "HilBench virtual";

    /// <summary>Up to 3.00 the values came in another order.</summary>
    public bool HasKnownValues => IsAtLeast(3, 7);

    public bool NamesItselfInValues => IsAtLeast(3, 40);

    public bool HasSelectedValues => IsAtLeast(3, 42);

    /// <summary>Null for any other payload.</summary>
    public static VescFirmware? Parse(ReadOnlySpan<byte> payload)
    {
        if (payload is not [(byte)VescCommand.FirmwareVersion, byte major, byte minor, .. var rest])
        {
            return null;
        }

        string name = Encoding.ASCII.GetString(rest.Contains((byte)0) ? rest[..rest.IndexOf((byte)0)] : []);
        return new VescFirmware(major, minor, UserText.Printable(name.ReplaceLineEndings(" ").Trim()));
    }

    public override string ToString() => $"{(Hardware.Length == 0 ? "VESC" : Hardware)}, firmware {Major}.{Minor:00}";

    private bool IsAtLeast(int major, int minor) => Major > major || (Major == major && Minor >= minor);
}
