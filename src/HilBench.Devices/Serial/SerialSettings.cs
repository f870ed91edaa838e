using HilBench.Files.Toml;

namespace HilBench.Devices.Serial;

/// <param name="Port">A path or a COM name.</param>
/// <param name="Baud">Always 8N1.</param>
/// <param name="RaiseDtr">Some USB boards are silent without DTR; a pseudo-terminal refuses it.</param>
internal sealed record SerialSettings(string Port, int Baud, bool RaiseDtr = false)
{
    public const string NoSuchPort = "no such serial port. Plug the device in, or correct the port; hilbench doctor lists the ports.";

    public static string[] Keys { get; } = ["type", "port", "baud", "dtr", "portable"];

    /// <summary>Use System.IO.Ports even where the direct link exists.</summary>
    public bool Portable { get; init; }

    public static SerialSettings Read(TomlSection section, int defaultBaud)
    {
        TomlValue port = section.Require("port", "\"/dev/ttyUSB0\"");
        return string.IsNullOrWhiteSpace(port.Text())
            ? throw port.Error("is empty. Name the device's serial port, like \"/dev/ttyUSB0\" or \"COM3\".")
            : new SerialSettings(port.Text(), section["baud"]?.Integer(1200, 4_500_000) ?? defaultBaud, section["dtr"]?.Flag() ?? false)
            {
                Portable = section["portable"]?.Flag() ?? false,
            };
    }

    /// <summary>How long bytes take on the wire, at ten bits each.</summary>
    public long WireMicros(int bytes) => bytes * 10_000_000L / Baud;
}
