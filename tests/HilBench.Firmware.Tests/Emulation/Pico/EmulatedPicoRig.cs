using HilBench.Bench.Rigs;
using HilBench.Devices;
using HilBench.Devices.PicoBoard;
using HilBench.Devices.Serial;
using HilBench.Devices.Signals;
using HilBench.Devices.Timing;
using HilBench.Lab;
using HilBench.VirtualRig;
using HilBench.VirtualRig.PicoBoard;

namespace HilBench.Firmware.Tests.Emulation.Pico;

/// <summary>
/// The virtual rig with the image in place of its Pico twin. The ESCs know only the DShot frames on their wires, and the image
/// only their replies' edges, the cells' bits and voltages. Both advance together, a millisecond at a time, while the host sleeps.
/// </summary>
internal sealed class EmulatedPicoRig : IHardware, ISteppable
{
    private readonly VirtualHardware hardware;
    private readonly PicoBoardSettings wiring;
    private readonly ISerialLink cable;
    private readonly PicoLink link;
    private readonly DshotEsc[] escs;
    private readonly Random random = new(1);
    private readonly double startUs;
    private long nextConversion;

    public EmulatedPicoRig(RigSpec rig, bool overUsb)
    {
        link = overUsb ? Chip.Usb : Chip.Uart;
        if (overUsb)
        {
            Chip.PlugUsb();
        }

        startUs = Chip.NowUs;
        wiring = (PicoBoardSettings)rig.Devices.Single();
        hardware = RigOpener.Virtual(rig with { Devices = [] }, new VirtualOptions());
        cable = hardware.Plug(wiring.Serial);
        escs = [.. wiring.Outputs.Select(output => new DshotEsc(World.Units[output.Arm], output.PeriodsPerTurn, World.NewNoise()))];
        World.Add(this);
    }

    public EmulatedPico Chip { get; } = new();

    public VirtualWorld World => hardware.World;

    /// <summary>The share of replies that have one bit flipped. As many again are left out.</summary>
    public double DamagedShare { get; init; }

    public IClock Clock => hardware.Clock;

    public bool IsVirtual => true;

    public ISerialLink OpenSerial(SerialSettings settings) => hardware.OpenSerial(settings);

    public IDisposable StartWorker(string name, long periodMicros, Action work) => hardware.StartWorker(name, periodMicros, work);

    public void Step(long nowMicros)
    {
        Span<byte> bytes = stackalloc byte[256];
        Sense(nowMicros);
        Chip.RunUntil(startUs + nowMicros);
        link.Write(bytes[..cable.Read(bytes)]);
        cable.Write(bytes[..link.Read(bytes)]);

        // Like a real ESC, each has its reply ready before the frame that it answers.
        foreach ((PicoOutput output, DshotEsc esc) in wiring.Outputs.Zip(escs))
        {
            World.Units[output.Arm].Motor.Powered = Chip.RelayClosed;
            int? value = Chip.News.Frames.Where(frame => frame.Arm == output.Number).Select(ValueOf).LastOrDefault();
            Chip.Inputs.UsualReplies[output.Number] = esc.Step(value) is { } bits ? Roughened(DshotWire.Of(bits)) : null;
        }
    }

    public void Dispose() => Chip.Dispose();

    private static int? ValueOf(DshotFrame frame) => frame.Word == DshotWire.Word(frame.Word >> 4) ? frame.Value : null;

    private Reply Roughened(Reply reply)
    {
        char[] levels = [.. reply.Levels];
        levels[random.Next(levels.Length)] ^= (char)(random.NextDouble() < DamagedShare ? 1 : 0);
        return random.NextDouble() < DamagedShare ? null : reply with { Levels = new string(levels), DelayUs = random.Next(20, 50) };
    }

    private void Sense(long nowMicros)
    {
        Chip.Inputs.EmergencyStopOpen = World.EmergencyStopOpen;
        Chip.Inputs.AdcCodes[0] = AdcCode(wiring.Voltage, Channel.Voltage);
        Chip.Inputs.AdcCodes[1] = AdcCode(wiring.Current, Channel.Current);
        if (nowMicros >= nextConversion)
        {
            nextConversion += Micros.FromSeconds(1 / wiring.CellRateHz);
            Chip.Next.Conversions = [Counts(wiring.Thrust, Channel.Thrust), Counts(wiring.Torque, Channel.Torque)];
        }
    }

    private int AdcCode(SensorScale scale, Channel channel) => Math.Clamp(Counts(scale, channel, 4096 / wiring.AdcReferenceV), 0, 4095);

    private int Counts(SensorScale scale, Channel channel, double codesPerRaw = 1) =>
        (int)Math.Round(scale.Raw(World.Units[wiring.Arm].Sensors.Read(channel)) * codesPerRaw);
}
