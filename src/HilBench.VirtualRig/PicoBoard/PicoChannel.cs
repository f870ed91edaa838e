using HilBench.Devices.BenchBoard;
using HilBench.Devices.PicoBoard;
using HilBench.VirtualRig.BenchBoard;
using HilBench.VirtualRig.Physics;

namespace HilBench.VirtualRig.PicoBoard;

/// <summary>One channel of a virtual Pico board: its side of the wires to an arm's ESC, tachometer and servo.</summary>
internal sealed class PicoChannel
{
    // A reply ends this long before the TELEMETRY that carries it.
    private const ushort Dshot300AgeMicros = 111;
    private const ushort Dshot600AgeMicros = 165;

    // Of damaged replies, one in so many passes its code and its checksum. Of single flipped bits, it is about one in 200.
    private const int DamagedPerUnnoticed = 32;
    private const int ReplyValues = 1 << 12;

    private readonly Random random;
    private readonly PulseArm pulses;
    private readonly BoardTachometer tachometer;
    private readonly DshotEsc esc;
    private TelemetryRequests requests = new();

    public PicoChannel(PicoOutput wiring, VirtualWorld world)
    {
        (Wiring, Unit, random) = (wiring, world.Units[wiring.Arm], world.NewNoise());
        pulses = new PulseArm(Unit, BoardTicks.Nominal);
        tachometer = new BoardTachometer(BoardTicks.Nominal, wiring.PeriodsPerTurn, Unit.Sensors);
        esc = new DshotEsc(Unit, wiring.PeriodsPerTurn, random);
        Restart();
    }

    /// <summary>What TELEMETRY says of a channel on which nothing was ever heard.</summary>
    public static EscReport Unheard => new() { AgeMicros = ushort.MaxValue };

    public PicoOutput Wiring { get; }

    public VirtualUnit Unit { get; }

    /// <summary>Of the latest step.</summary>
    public EscReport Report { get; private set; }

    /// <summary>That step's speed is a new measurement, and no tachometer's period that is only held.</summary>
    public bool HasNewSpeed => Wiring.IsDshot ? Report.Period != EscReport.NoSpeed : tachometer.HasNewEdge || Report.Period == EscReport.Still;

    public void Restart() => (Report, requests) = (Unheard, new TelemetryRequests());

    /// <summary>Call it once each physics step.</summary>
    public void Step(long nowMicros, ChannelSetup setup, OutputMessage output)
    {
        pulses.DriveServo(nowMicros, Wiring.Servo, setup.ServoPeriod, output.Servo);
        if (Wiring.Esc is { } map)
        {
            pulses.DriveEsc(nowMicros, map, setup.EscPeriod, setup.Mode == EscMode.Pwm && !Unit.EscWireCut ? output.Esc : default);
            uint period = tachometer.TakePeriod(VirtualUnit.StepS);
            Report = setup.Mode == EscMode.Pwm ? new EscReport { Period = period == 0 ? EscReport.Still : period } : Unheard;
        }
        else if (Wiring.IsDshot && setup.Mode is EscMode.Dshot300 or EscMode.Dshot600)
        {
            bool isHeard = !Unit.EscWireCut && (setup.Mode == EscMode.Dshot300 || Unit.Truth.Dshot.Hears600);
            int value = requests.IsDue(nowMicros, hasThrottle: output.Esc > 0) ? DshotEsc.EnableTelemetry
                : output.Esc > 0 ? DshotEsc.FirstThrottle + output.Esc - 1
                : 0;
            Hear(esc.Step(isHeard ? value : null));
            requests.Note(nowMicros, Report);
        }
        else if (Wiring.IsDshot)
        {
            esc.Step(null);
        }
    }

    private void Hear(int? reply)
    {
        ushort age = (ushort)Math.Min(ushort.MaxValue, Report.AgeMicros + VirtualUnit.StepMicros);
        EscReport aged = Report with { Period = EscReport.NoSpeed, AgeMicros = age, CoarseType = CoarseType.None, CoarseValue = 0 };
        if (reply is not { } bits || random.NextDouble() < Unit.Truth.Dshot.MissingReplies)
        {
            Report = aged with { Missing = (byte)(aged.Missing + 1) };
            return;
        }

        bool isDamaged = random.NextDouble() < Unit.Truth.Dshot.DamagedReplies;
        bool failsChecksum = isDamaged && random.Next(DamagedPerUnnoticed) > 0;
        Report = (failsChecksum ? null : Decode(isDamaged ? random.Next(ReplyValues) : bits, aged)) is { } good
            ? good with { Good = (byte)(aged.Good + 1) }
            : aged with { Bad = (byte)(aged.Bad + 1) };
    }

    // An even top nibble other than zero marks extended telemetry, since a shifted period always has its highest bit set.
    private EscReport? Decode(int bits, EscReport aged)
    {
        int top = bits >> 8, micros = (bits & ((1 << Dshot.MantissaBits) - 1)) << (bits >> Dshot.MantissaBits);
        ushort age = Wiring.Mode == EscMode.Dshot300 ? Dshot300AgeMicros : Dshot600AgeMicros;
        return top > 0 && top % 2 == 0 ? aged with { CoarseType = (CoarseType)top, CoarseValue = (byte)bits }
            : micros > 0 ? aged with { Period = bits == DshotEsc.StoppedReply ? EscReport.Still : (uint)(2 * micros), AgeMicros = age }
            : null;
    }
}
