using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;
using HilBench.Devices.BenchBoard;
using HilBench.Devices.Serial;
using HilBench.Devices.Signals;
using HilBench.Devices.Timing;
using HilBench.VirtualRig.Physics;
using HilBench.VirtualRig.Wiring;

namespace HilBench.VirtualRig.BenchBoard;

/// <summary>What every board of firmware-interface/protocol.md does, with its sensors on the arm that the rig file names.</summary>
/// <param name="wiring">The rig file's section.</param>
/// <param name="link">To the host.</param>
/// <param name="world">The arms.</param>
/// <param name="supply">Tells it when to restart.</param>
/// <param name="uptimeMicros">How long ago it booted.</param>
internal abstract class BoardTwin(BoardSettings wiring, ISerialLink link, VirtualWorld world, SupplyWatch supply, long uptimeMicros) : ISteppable
{
    protected const ushort FirstToken = 0x4842;

    private const long DeadCellMicros = 500_000;

    // The mean of sixteen conversions of 10 bits has as many steps as one of 14 bits.
    private const int AdcStep = 4;

    private readonly VirtualSensors sensors = world.Units[wiring.Arm].Sensors;
    private readonly Cadence cellSamples = new();
    private BoardFrameDecoder decoder = new(wiring.Protocol);
    private long bootedAt = world.NowMicros - uptimeMicros;
    private long nextReport = world.NowMicros + wiring.Protocol.TelemetryPeriodMicros;
    private long lastCellSample = world.NowMicros;
    private ushort sequence;

    protected abstract BoardRules Rules { get; }

    protected abstract BoardCapabilities Capabilities { get; }

    protected abstract string Name { get; }

    protected VirtualWorld World => world;

    protected int ThrustCounts { get; private set; }

    protected int TorqueCounts { get; private set; }

    protected uint UptimeMicros => (uint)(world.NowMicros - bootedAt);

    protected ushort BadFrames => (ushort)(decoder.Damaged + Rules.BadCommands);

    public virtual void Step(long nowMicros)
    {
        if (supply.JustDipped(nowMicros))
        {
            (bootedAt, lastCellSample, sequence, decoder) = (nowMicros, nowMicros, 0, new BoardFrameDecoder(wiring.Protocol));
            Restart();
        }

        Span<byte> buffer = stackalloc byte[128];
        foreach (byte next in buffer[..link.Read(buffer)])
        {
            if (decoder.Push(next))
            {
                TakeCommand(nowMicros);
            }
        }

        Rules.Watch(nowMicros, world.EmergencyStopOpen);
        DriveArms(nowMicros);
        if (nowMicros >= nextReport)
        {
            nextReport = nowMicros + wiring.Protocol.TelemetryPeriodMicros;
            Report(nowMicros);
        }
    }

    /// <summary>True only for a payload of exactly that message's length.</summary>
    protected static bool TryRead<T>(ReadOnlySpan<byte> payload, out T message)
        where T : unmanaged => MemoryMarshal.TryRead(payload, out message) && payload.Length == Unsafe.SizeOf<T>();

    /// <summary>Forgets all but its token.</summary>
    protected abstract void Restart();

    /// <returns>False for a frame that is no command of its version.</returns>
    protected abstract bool Obey(FrameType type, ushort number, ReadOnlySpan<byte> payload, long nowMicros);

    protected abstract void DriveArms(long nowMicros);

    protected abstract void Report(long nowMicros);

    protected void Send<T>(FrameType type, in T message)
        where T : unmanaged => BoardFrames.Send(link, type, sequence++, message);

    /// <summary>Samples the cells if that is due, and gives TELEMETRY's flags.</summary>
    protected BoardStatus TakeStatus(long nowMicros) =>
        SampleCells(nowMicros) | (Rules.Armed ? BoardStatus.Armed : 0) | (world.EmergencyStopOpen ? BoardStatus.EmergencyStopOpen : 0);

    protected ushort Adc(SensorScale? scale, Channel channel, double noiseScale = 1) => scale is null
        ? default
        : (ushort)Math.Min(1023 * 64, (wiring.AdcCounts(scale, sensors.Read(channel, noiseScale)) + (AdcStep / 2)) / AdcStep * AdcStep);

    private void TakeCommand(long nowMicros)
    {
        if (decoder.Type == FrameType.Hello && decoder.Payload.IsEmpty)
        {
            var identity = new IdentityMessage(wiring.Protocol.Version, Capabilities | BoardCapabilities.Virtual, wiring.Protocol.TelemetryPeriodMicros);
            byte[] answer = [.. MemoryMarshal.AsBytes(new ReadOnlySpan<IdentityMessage>(in identity)), .. Encoding.ASCII.GetBytes(Name)];
            BoardFrames.Send(link, FrameType.Identity, sequence++, answer);
        }
        else if (decoder.Type == FrameType.Stop && decoder.Payload.IsEmpty)
        {
            Rules.Disarm(BoardStopCause.Commanded);
        }
        else if (!Obey(decoder.Type, decoder.Sequence, decoder.Payload, nowMicros))
        {
            Rules.BadCommands++;
            return;
        }

        Rules.Acknowledged = decoder.Sequence;
    }

    private BoardStatus SampleCells(long nowMicros)
    {
        if (sensors.CellsDead || !cellSamples.IsDue(nowMicros, Micros.FromSeconds(1 / wiring.CellRateHz)))
        {
            return nowMicros - lastCellSample > DeadCellMicros ? BoardStatus.ThrustCellDead | BoardStatus.TorqueCellDead : BoardStatus.None;
        }

        lastCellSample = nowMicros;
        (ThrustCounts, TorqueCounts) = (Cell(wiring.Thrust, Channel.Thrust), Cell(wiring.Torque, Channel.Torque));
        return BoardStatus.NewThrust | BoardStatus.NewTorque;
    }

    private int Cell(SensorScale? scale, Channel channel) => scale is null ? 0 : sensors.ReadCounts(channel, scale);
}
