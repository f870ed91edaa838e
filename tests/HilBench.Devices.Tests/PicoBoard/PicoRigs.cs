using System.Runtime.InteropServices;
using HilBench.Devices.BenchBoard;
using HilBench.Devices.PicoBoard;
using HilBench.Devices.Serial;
using HilBench.Devices.Tests.BenchBoard;

namespace HilBench.Devices.Tests.PicoBoard;

internal static class PicoRigs
{
    /// <summary>With no sensor but the ESC.</summary>
    public const string OneArm = "{ type = 'pico-board', port = 'a', outputs = [{ channel = 0, esc = 'dshot300' }] }";

    /// <summary>The channels are in another order than the arms, and the board's sensors serve arm 2.</summary>
    public const string FourArms = "{ type = 'pico-board', port = 'a', sensor_arm = 2, one_battery = true, voltage_scale = '11 V', "
        + "current_scale = '23.4 A', current_zero = '1.62 V', thrust_scale = '2.3e-5 N', cell_rate = '80 Hz', outputs = ["
        + "{ channel = 3, arm = 0, esc = 'dshot300' }, { channel = 0, arm = 1, esc = 'dshot600', servo_angle = ['-135 deg', '135 deg'] }, "
        + "{ channel = 1, arm = 2, esc = 'pwm' }, { channel = 2, arm = 3, esc = 'dshot300', telemetry = ['current'] }] }";

    public static ISerialLink Cable(this Wired rig) => rig.Virtual.OpenSerial(((SerialDeviceSettings)rig.Settings[0]).Serial);

    public static Wired Tapped(this Wired rig, out PicoTap tap)
    {
        rig.Hardware.Port = tap = new PicoTap(rig.Cable());
        return rig;
    }
}

/// <summary>Lies between the driver and the twin. It keeps what is sent, and may rewrite or drop telemetry.</summary>
internal sealed class PicoTap(ISerialLink cable) : ISerialLink
{
    private readonly BoardFrameDecoder decoder = new(BoardProtocol.Pico);
    private readonly ByteQueue passed = new(1 << 16);

    public Func<PicoTelemetryMessage, PicoTelemetryMessage?> Rewrite { get; set; } = message => message;

    public List<BoardFrame> Sent { get; } = [];

    public string Failure => null;

    public int Read(Span<byte> buffer)
    {
        Span<byte> raw = stackalloc byte[1024];
        foreach (BoardFrame frame in BoardFrame.Decode(decoder, raw[..cable.Read(raw)]))
        {
            BoardFrame rewritten = frame.Type != FrameType.PicoTelemetry ? frame
                : Rewrite(MemoryMarshal.Read<PicoTelemetryMessage>(frame.Payload)) is { } message ? BoardFrame.Of(frame.Type, frame.Sequence, message)
                : null;
            passed.TryWrite(rewritten?.Encode());
        }

        return passed.Read(buffer);
    }

    public void Write(ReadOnlySpan<byte> frame)
    {
        Sent.AddRange(BoardFrame.Decode(new BoardFrameDecoder(BoardProtocol.Pico), frame));
        cable.Write(frame);
    }

    public void Dispose() => cable.Dispose();
}
