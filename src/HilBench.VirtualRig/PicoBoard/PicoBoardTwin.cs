using HilBench.Devices.BenchBoard;
using HilBench.Devices.PicoBoard;
using HilBench.Devices.Serial;
using HilBench.Devices.Timing;
using HilBench.VirtualRig.BenchBoard;
using HilBench.VirtualRig.Physics;
using HilBench.VirtualRig.Wiring;

namespace HilBench.VirtualRig.PicoBoard;

/// <summary>A Pico bench board, wired to up to four virtual arms as the rig file says.</summary>
internal sealed class PicoBoardTwin : BoardTwin
{
    private const int FramesPerCheck = 5;
    private const int UsbBaud = 8_000_000;

    // Each frame has the mean of a fifth of the usual time.
    private static readonly double AdcNoiseScale = Math.Sqrt(FramesPerCheck);

    private readonly PicoBoardSettings wiring;
    private readonly UsbBursts usb;
    private readonly PicoChannel[] channels;
    private PicoState board = new(FirstToken);
    private (int Frames, int CurrentSum, PerChannel<uint> Periods) sinceCheck;

    public PicoBoardTwin(PicoBoardSettings wiring, ISerialLink link, VirtualWorld world)
        : this(wiring, new UsbBursts(link, BurstMicros(wiring, world), world.NewNoise()), world)
    {
    }

    private PicoBoardTwin(PicoBoardSettings wiring, UsbBursts usb, VirtualWorld world)
        : base(wiring, usb, world, new SupplyWatch(0, [.. wiring.Outputs.Select(output => world.Units[output.Arm])]), uptimeMicros: 0)
    {
        (this.wiring, this.usb) = (wiring, usb);
        channels = [.. wiring.Outputs.Select(output => new PicoChannel(output, world))];
        if (wiring.OneBattery)
        {
            VirtualBattery.Share([.. wiring.Outputs.Select(output => output.Arm).Prepend(wiring.Arm).Distinct().Select(arm => world.Units[arm])]);
        }
    }

    protected override BoardRules Rules => board;

    protected override BoardCapabilities Capabilities => (BoardCapabilities)0x7FF;

    protected override string Name => "virtual Pico board";

    /// <summary>Its cable: a UART at the rig file's rate, or USB for a board that has that link's habit.</summary>
    public static SerialSettings Line(PicoBoardSettings wiring, VirtualWorld world) =>
        BurstMicros(wiring, world) > 0 ? wiring.Serial with { Baud = UsbBaud } : wiring.Serial;

    public override void Step(long nowMicros)
    {
        base.Step(nowMicros);
        usb.Step(nowMicros);
    }

    protected override void Restart()
    {
        board = new PicoState(board.Token);
        Array.ForEach(channels, channel => channel.Restart());
    }

    protected override bool Obey(FrameType type, ushort number, ReadOnlySpan<byte> payload, long nowMicros)
    {
        switch (type)
        {
            case FrameType.PicoConfigure when TryRead(payload, out PerChannel<EscMode> modes):
                board.Configure(modes);
                return true;
            case FrameType.PicoArm when TryRead(payload, out PicoArmMessage arm):
                board.Arm(arm, number, nowMicros, World.EmergencyStopOpen);
                return true;
            case FrameType.PicoOutput when TryRead(payload, out PicoOutputMessage output):
                board.Set(output, number, nowMicros);
                return true;
            default:
                return false;
        }
    }

    protected override void DriveArms(long nowMicros)
    {
        foreach (PicoChannel channel in channels)
        {
            // Without a relay, the e-stop's own contact is all that cuts the power.
            if (channel.Wiring.Mode != EscMode.None)
            {
                channel.Unit.Motor.Powered = wiring.HasRelay ? board.Armed : !World.EmergencyStopOpen;
            }

            channel.Step(nowMicros, board.Channels[channel.Wiring.Number], board.Outputs[channel.Wiring.Number]);
        }
    }

    protected override void Report(long nowMicros)
    {
        ushort current = Adc(wiring.Current, Channel.Current, AdcNoiseScale);
        PerChannel<EscReport> escs = PerChannel.All(PicoChannel.Unheard);
        foreach (PicoChannel channel in channels)
        {
            escs = escs.With(channel.Wiring.Number, channel.Report);
        }

        CheckLimits(current);
        BoardStatus status = TakeStatus(nowMicros);
        Send(FrameType.PicoTelemetry, new PicoTelemetryMessage(
            UptimeMicros, status, board.StopCause, board.StopChannel, board.Token, board.Acknowledged, BadFrames,
            Adc(wiring.Voltage, Channel.Voltage, AdcNoiseScale), current, Adc(wiring.Tilt, Channel.Tilt, AdcNoiseScale),
            ThrustCounts, TorqueCounts, escs));
    }

    private static long BurstMicros(PicoBoardSettings wiring, VirtualWorld world) => Micros.FromSeconds(world.Units[wiring.Arm].Truth.Dshot.UsbBurstS);

    private void CheckLimits(ushort current)
    {
        sinceCheck = (sinceCheck.Frames + 1, sinceCheck.CurrentSum + current, sinceCheck.Periods);
        foreach (PicoChannel channel in channels)
        {
            sinceCheck.Periods = channel.HasNewSpeed ? sinceCheck.Periods.With(channel.Wiring.Number, channel.Report.Period) : sinceCheck.Periods;
        }

        if (sinceCheck.Frames == FramesPerCheck)
        {
            board.CheckLimits((ushort)(sinceCheck.CurrentSum / FramesPerCheck), sinceCheck.Periods);
            sinceCheck = default;
        }
    }
}
