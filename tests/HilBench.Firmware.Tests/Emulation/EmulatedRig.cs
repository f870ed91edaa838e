using HilBench.Bench.Rigs;
using HilBench.Devices;
using HilBench.Devices.BenchBoard;
using HilBench.Devices.Serial;
using HilBench.Devices.Signals;
using HilBench.Devices.Timing;
using HilBench.Lab;
using HilBench.VirtualRig;
using HilBench.VirtualRig.Physics;

namespace HilBench.Firmware.Tests.Emulation;

/// <summary>
/// The virtual rig with the image in place of its bench board twin. The arm knows only the pulses at the pins, and the image
/// only edges, bits and voltages. Both advance together, a millisecond at a time, while the host sleeps.
/// </summary>
internal sealed class EmulatedRig : IHardware, ISteppable
{
    // How long an Uno's bootloader keeps the image waiting after the port is opened.
    private const double BootloaderMicros = 1_500_000;

    // An ESC takes a longer silence for a lost signal.
    private const double SignalMicros = 50_000;

    private readonly VirtualHardware hardware;
    private readonly BenchBoardSettings wiring;
    private readonly ISerialLink cable;
    private readonly PulseEsc esc;
    private long nextConversion;

    public EmulatedRig(RigSpec rig, double clockError = 0, int seed = 1)
    {
        Uno = new EmulatedUno(clockError);
        wiring = (BenchBoardSettings)rig.Devices.Single();
        hardware = RigOpener.Virtual(rig with { Devices = [] }, new VirtualOptions { Seed = seed });
        cable = hardware.Plug(wiring.Serial);
        esc = new PulseEsc(Unit.Motor);
        World.Add(this);
    }

    public EmulatedUno Uno { get; }

    public VirtualWorld World => hardware.World;

    public VirtualUnit Unit => World.Units[wiring.Arm];

    public IClock Clock => hardware.Clock;

    public bool IsVirtual => true;

    public ISerialLink OpenSerial(SerialSettings settings)
    {
        Uno.Reset(BootloaderMicros + (1000 * World.Random.NextDouble()));
        return hardware.OpenSerial(settings);
    }

    public IDisposable StartWorker(string name, long periodMicros, Action work) => hardware.StartWorker(name, periodMicros, work);

    public void Step(long nowMicros)
    {
        Span<byte> bytes = stackalloc byte[256];
        Sense(nowMicros);
        Uno.RunUntil(nowMicros);
        Uno.Write(bytes[..cable.Read(bytes)]);
        cable.Write(bytes[..Uno.Read(bytes)]);

        Unit.Motor.Powered = Uno.RelayClosed;
        esc.Step(Meaning(Output.Esc, wiring.Esc, nowMicros));
        Unit.Servo.GoalRad = Meaning(Output.Servo, wiring.Servo, nowMicros) ?? Unit.Servo.GoalRad;
    }

    public void Dispose() => Uno.Dispose();

    private double? Meaning(Output output, PulseMap map, long nowMicros) =>
        Uno[output] is [.., var last] && nowMicros - last.End < SignalMicros ? map.Value(last.Width / 1e6) : null;

    private void Sense(long nowMicros)
    {
        double edgesPerSecond = Unit.Sensors.Read(Channel.Speed) / (2 * Math.PI) * wiring.TachPulsesPerTurn;
        CellState cells = Unit.Sensors.CellsDead ? CellState.Unplugged : CellState.Working;
        Uno.Inputs = new Inputs(
            edgesPerSecond > 0.1 ? Uno.Cycles(1e6 / edgesPerSecond) : 0,
            AdcCode(wiring.Voltage, Channel.Voltage),
            AdcCode(wiring.Current, Channel.Current),
            AdcCode(wiring.Tilt, Channel.Tilt),
            cells,
            cells,
            World.EmergencyStopOpen ? 1 : 0);
        if (nowMicros >= nextConversion)
        {
            nextConversion += Micros.FromSeconds(1 / wiring.CellRateHz);
            Uno.FinishConversions(Counts(wiring.Thrust, Channel.Thrust), Counts(wiring.Torque, Channel.Torque));
        }
    }

    private int AdcCode(SensorScale scale, Channel channel) => Convert(scale, channel, 1024 / wiring.AdcReferenceV, 0, 1023);

    private int Counts(SensorScale scale, Channel channel) => Convert(scale, channel, 1, Hx711Counts.Min, Hx711Counts.Max);

    private int Convert(SensorScale scale, Channel channel, double codesPerRaw, int min, int max) =>
        scale is null ? 0 : (int)Math.Clamp(Math.Round(scale.Raw(Unit.Sensors.Read(channel)) * codesPerRaw), min, max);
}
