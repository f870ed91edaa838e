using System.Buffers.Binary;
using HilBench.Devices.Dynamixel;
using HilBench.Devices.Serial;

namespace HilBench.VirtualRig.Dynamixel;

/// <summary>A bus of virtual X-series servos.</summary>
internal sealed class DynamixelTwin(DynamixelSettings wiring, ISerialLink link, VirtualWorld world) : ISteppable
{
    private readonly DynamixelFrames frames = new();
    private readonly VirtualDynamixel[] servos = [.. wiring.Servos.Select(servo => new VirtualDynamixel(servo, world))];

    public void Step(long nowMicros)
    {
        while (frames.TryRead(link, out DynamixelPacket packet))
        {
            Obey(packet);
        }

        foreach (VirtualDynamixel servo in servos)
        {
            servo.Step(nowMicros);
        }
    }

    private static int Word(ReadOnlySpan<byte> bytes, int at) => BinaryPrimitives.ReadUInt16LittleEndian(bytes[at..]);

    private void Obey(DynamixelPacket packet)
    {
        ReadOnlySpan<byte> parameters = packet.Parameters;
        switch (packet.Instruction)
        {
            case Instruction.Ping when Addressed(packet.Id) is { } servo:
                ReadOnlySpan<byte> table = servo.Table();
                Reply(servo, 0, [table[ControlTable.Model], table[ControlTable.Model + 1], table[ControlTable.Firmware]]);
                break;
            case Instruction.Read when parameters.Length == 4:
                Read(packet.Id, Word(parameters, 0), Word(parameters, 2));
                break;
            case Instruction.Write when parameters.Length > 2 && Addressed(packet.Id) is { } servo:
                Reply(servo, servo.Write(Word(parameters, 0), parameters[2..]), []);
                break;
            case Instruction.SyncWrite when parameters.Length > 4:
                for (int at = 4, count = Word(parameters, 2); at + 1 + count <= parameters.Length; at += 1 + count)
                {
                    Addressed(parameters[at])?.Write(Word(parameters, 0), parameters.Slice(at + 1, count));
                }

                break;
            case Instruction.SyncRead:
                for (int at = 4; at < parameters.Length && Read(parameters[at], Word(parameters, 0), Word(parameters, 2)); at++)
                {
                    // Each servo waits for the one before it, so a silent one silences the rest.
                }

                break;
            case Instruction.BulkRead:
                while (parameters.Length >= 5 && Read(parameters[0], Word(parameters, 1), Word(parameters, 3)))
                {
                    parameters = parameters[5..];
                }

                break;
        }
    }

    // Any instruction for a servo feeds its watchdog.
    private VirtualDynamixel? Addressed(int id)
    {
        foreach (VirtualDynamixel servo in servos)
        {
            if (servo.Id == id && servo.IsAwake)
            {
                servo.FedAt = world.NowMicros;
                return servo;
            }
        }

        return null;
    }

    private bool Read(int id, int address, int count)
    {
        if (Addressed(id) is not { } servo)
        {
            return false;
        }

        bool exists = address + count <= ControlTable.End;
        Reply(servo, exists ? 0 : VirtualDynamixel.AccessError, exists ? servo.Table().Slice(address, count) : []);
        return true;
    }

    private void Reply(VirtualDynamixel servo, int error, ReadOnlySpan<byte> data)
    {
        Span<byte> parameters = stackalloc byte[1 + data.Length];
        Span<byte> frame = stackalloc byte[DynamixelFrames.OverheadBytes + (2 * parameters.Length)];
        parameters[0] = (byte)(error | (servo.HasHardwareError ? ControlTable.Alert : 0));
        data.CopyTo(parameters[1..]);
        link.Write(frame[..DynamixelFrames.Encode(frame, servo.Id, Instruction.Status, parameters)]);
    }
}
