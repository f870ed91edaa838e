using HilBench.Devices.Ads1115;
using HilBench.Devices.Adxl345;
using HilBench.Devices.BenchBoard;
using HilBench.Devices.Bme280;
using HilBench.Devices.Dynamixel;
using HilBench.Devices.Hx711;
using HilBench.Devices.Ina;
using HilBench.Devices.Interlocks;
using HilBench.Devices.Kiss;
using HilBench.Devices.Mlx90614;
using HilBench.Devices.PicoBoard;
using HilBench.Devices.Pulses;
using HilBench.Devices.Tachometer;
using HilBench.Devices.Vesc;
using HilBench.Files.Toml;

namespace HilBench.Devices;

/// <summary>Every <c>type</c> that a rig file may name. A new device is one folder, and one line here.</summary>
internal static class DeviceCatalog
{
    private static readonly (string Type, Func<TomlSection, RigContext, DeviceSettings> Read)[] Types =
    [
        ("bench-board", BenchBoardSettings.Read),
        ("pico-board", PicoBoardSettings.Read),
        ("vesc", VescSettings.Read),
        ("dynamixel", DynamixelSettings.Read),
        ("kiss", KissSettings.Read),
        ("pwm", KernelPwmSettings.Read),
        ("pca9685", Pca9685Settings.Read),
        ("hx711", Hx711Settings.Read),
        ("ina236", (section, rig) => InaSettings.Read(InaModel.Ina236, section, rig)),
        ("ina219", (section, rig) => InaSettings.Read(InaModel.Ina219, section, rig)),
        ("ads1115", Ads1115Settings.Read),
        ("tachometer", TachometerSettings.Read),
        ("bme280", Bme280Settings.Read),
        ("mlx90614", Mlx90614Settings.Read),
        ("adxl345", Adxl345Settings.Read),
        ("e-stop", EmergencyStopSettings.Read),
        ("relay", RelaySettings.Read),
        ("heartbeat", HeartbeatSettings.Read),
    ];

    public static IEnumerable<string> Names => Types.Select(entry => entry.Type);

    public static DeviceSettings Read(TomlSection section, RigContext rig) =>
        section.Require("type", "\"bench-board\"").Choice(Types)(section, rig);
}
