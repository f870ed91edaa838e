using System.Buffers.Binary;
using System.Text;
using HilBench.Devices.Serial;
using HilBench.Devices.Vesc;

namespace HilBench.VirtualRig.Vesc;

/// <summary>The UART of a VESC with firmware 6.05, and the CAN bus behind it.</summary>
internal sealed class VescTwin(VescSettings wiring, ISerialLink link, VirtualWorld world) : ISteppable
{
    private static readonly byte[] Version =
        [(byte)VescCommand.FirmwareVersion, 6, 5, .. Encoding.ASCII.GetBytes(VescFirmware.VirtualHardware), 0, .. new byte[14]];

    private readonly VescFrames frames = new();
    private readonly VirtualVesc[] controllers = [.. wiring.Motors.Select(motor => new VirtualVesc(
        motor, motor.CanId ?? Enumerable.Range(100, 7).First(id => wiring.Motors.All(other => other.CanId != id)), wiring.TimeoutS, world))];

    public void Step(long nowMicros)
    {
        while (frames.TryRead(link, out ReadOnlySpan<byte> payload))
        {
            bool forwarded = payload is [(byte)VescCommand.ForwardCan, _, _, ..];
            for (int i = 0; i < controllers.Length && controllers[0].IsAwake; i++)
            {
                if (controllers[i].IsAwake && (forwarded ? i > 0 && controllers[i].Id == payload[1] : i == 0))
                {
                    Obey(controllers[i], forwarded ? payload[2..] : payload, nowMicros);
                }
            }
        }

        foreach (VirtualVesc controller in controllers)
        {
            controller.Step(nowMicros);
        }
    }

    private void Obey(VirtualVesc controller, ReadOnlySpan<byte> payload, long nowMicros)
    {
        int argument = payload.Length >= 5 ? BinaryPrimitives.ReadInt32BigEndian(payload[1..]) : 0;
        switch ((VescCommand)payload[0])
        {
            case VescCommand.FirmwareVersion:
                Send(Version);
                break;
            case VescCommand.GetValues:
                SendValues(controller, payload[..1], ~0);
                break;
            case VescCommand.GetSelectedValues when payload.Length == 5:
                SendValues(controller, payload, argument);
                break;
            case VescCommand.SetDuty or VescCommand.SetCurrent or VescCommand.SetErpm:
                controller.Set((VescCommand)payload[0], argument, nowMicros);
                break;
            case VescCommand.Alive:
                controller.FedAt = nowMicros;
                break;
        }
    }

    private void SendValues(VirtualVesc controller, ReadOnlySpan<byte> echo, int mask)
    {
        Span<byte> payload = stackalloc byte[VescValues.FullPayloadBytes + 4];
        echo.CopyTo(payload);
        int length = echo.Length;
        for (int field = 0; field < VescValues.Widths.Length; field++)
        {
            long counts = (mask >> field & 1) == 0 ? 0 : (long)Math.Round(controller.Take((VescField)field) * VescValues.Scales[field]);
            for (int left = (mask >> field & 1) * VescValues.Widths[field]; left > 0; left--)
            {
                payload[length++] = (byte)(counts >> (8 * (left - 1)));
            }
        }

        Send(payload[..length]);
    }

    private void Send(ReadOnlySpan<byte> payload)
    {
        Span<byte> frame = stackalloc byte[payload.Length + VescFrames.OverheadBytes];
        link.Write(frame[..VescFrames.Encode(frame, payload)]);
    }
}
