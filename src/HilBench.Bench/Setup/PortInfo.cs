using System.Globalization;
using System.IO.Ports;
using System.Text.Json.Nodes;

namespace HilBench.Bench.Setup;

/// <summary>A serial port of this machine. Listing opens none: a byte meant for one device can start another's bootloader.</summary>
/// <param name="Path">Its name now.</param>
/// <param name="StablePath">A name that survives replugging, on Linux.</param>
/// <param name="LatencyMs">How long a USB adapter holds back short replies, where it has such a timer.</param>
internal sealed record PortInfo(string Path, string? StablePath, int? LatencyMs)
{
    public const string DebugConnector = "on a Raspberry Pi 5 this is the three-pin debug connector. "
        + "For GPIO 14 and 15, add dtparam=uart0=on to config.txt, and use /dev/ttyAMA0.";

    public bool IsDebugConnector => Path == "/dev/ttyAMA10";

    /// <summary>What to do about a latency timer above 1 ms.</summary>
    public string LatencyMend => $"Set its USB latency timer to 1 ms: echo 1 | sudo tee /{TimerFile(Path)}";

    public static IReadOnlyList<PortInfo> List()
    {
        try
        {
            return [.. SerialPort.GetPortNames().Order(StringComparer.Ordinal).Select(path => Of(path))];
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or System.ComponentModel.Win32Exception)
        {
            return [];
        }
    }

    /// <param name="path">The port, or a link to it.</param>
    /// <param name="root">Where <c>dev</c> and <c>sys</c> are.</param>
    public static PortInfo Of(string path, string root = "/")
    {
        string real = Resolved(path), byId = System.IO.Path.Combine(root, "dev/serial/by-id");
        string timer = System.IO.Path.Combine(root, TimerFile(real));
        return new PortInfo(
            real,
            Directory.Exists(byId) ? Directory.GetFiles(byId).FirstOrDefault(link => Resolved(link) == real) : null,
            File.Exists(timer) && int.TryParse(File.ReadAllText(timer), CultureInfo.InvariantCulture, out int ms) ? ms : null);
    }

    public static JsonArray ToJson(IEnumerable<PortInfo> ports) =>
        new([.. ports.Select(port =>
            new JsonObject { ["path"] = port.Path, ["stable_path"] = port.StablePath, ["latency_timer_ms"] = port.LatencyMs })]);

    private static string Resolved(string path) =>
        File.Exists(path) ? new FileInfo(path).ResolveLinkTarget(returnFinalTarget: true)?.FullName ?? path : path;

    private static string TimerFile(string port) => $"sys/bus/usb-serial/devices/{System.IO.Path.GetFileName(port)}/latency_timer";
}
