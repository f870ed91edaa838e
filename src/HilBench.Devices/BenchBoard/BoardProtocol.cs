namespace HilBench.Devices.BenchBoard;

/// <summary>A version of firmware-interface/protocol.md. A board speaks one.</summary>
/// <param name="Version">As IDENTITY gives it.</param>
/// <param name="DeviceType">The rig file's <c>type</c> for such a board.</param>
/// <param name="Board">What runs it, for messages.</param>
/// <param name="MaxDecodedBytes">The longest frame.</param>
/// <param name="TelemetryPeriodMicros">From one TELEMETRY to the next.</param>
internal sealed record BoardProtocol(byte Version, string DeviceType, string Board, int MaxDecodedBytes, ushort TelemetryPeriodMicros)
{
    public static BoardProtocol Arduino { get; } = new(1, "bench-board", "an Arduino bench board", 48, 5000);

    public static BoardProtocol Pico { get; } = new(2, "pico-board", "a Pico bench board", BoardFrames.MaxDecodedBytes, 1000);

    /// <summary>What to tell a user whose rig file expects this version, of a board that speaks another.</summary>
    public string Refusal(byte version) => Array.Find([Arduino, Pico], known => known.Version == version) is { } other
        ? $"this is {other.Board} (protocol version {version}), and the rig file describes {Board}. Correct the port, "
            + $"or describe it with type = \"{other.DeviceType}\", as in the example {other.DeviceType}.toml that hilbench init writes."
        : $"speaks protocol version {version}, and this HilBench knows versions {Arduino.Version} and {Pico.Version}. "
            + "Flash the firmware that came with it.";
}
