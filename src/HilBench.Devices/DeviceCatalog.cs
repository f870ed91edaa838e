using HilBench.Devices.BenchBoard;
using HilBench.Devices.Dynamixel;
using HilBench.Devices.Kiss;
using HilBench.Devices.Vesc;
using HilBench.Files.Toml;

namespace HilBench.Devices;

/// <summary>Every <c>type</c> that a rig file may name. A new device is one folder, and one line here.</summary>
internal static class DeviceCatalog
{
    private static readonly (string Type, Func<TomlSection, RigContext, DeviceSettings> Read)[] Types =
    [
        ("bench-board", BenchBoardSettings.Read),
        ("vesc", VescSettings.Read),
        ("dynamixel", DynamixelSettings.Read),
        ("kiss", KissSettings.Read),
    ];

    public static DeviceSettings Read(TomlSection section, RigContext rig) =>
        section.Require("type", "\"bench-board\"").Choice(Types)(section, rig);
}
