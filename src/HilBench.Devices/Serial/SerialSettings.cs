using HilBench.Files.Toml;

namespace HilBench.Devices.Serial;

/// <param name="Port">A path or a COM name.</param>
/// <param name="Baud">Always 8N1.</param>
/// <param name="RaiseDtr">Some USB boards are silent without DTR; a pseudo-terminal refuses it.</param>
internal sealed record SerialSettings(string Port, int Baud, bool RaiseDtr = false)
{
    public static string[] Keys { get; } = ["type", "port", "baud", "dtr"];

    public static SerialSettings Read(TomlSection section, int defaultBaud)
    {
        TomlValue port = section.Require("port", "\"/dev/ttyUSB0\"");
        return string.IsNullOrWhiteSpace(port.Text())
            ? throw port.Error("is empty. Name the device's serial port, like \"/dev/ttyUSB0\" or \"COM3\".")
            : new SerialSettings(port.Text(), section["baud"]?.Integer(1200, 4_500_000) ?? defaultBaud, section["dtr"]?.Flag() ?? false);
    }
}
