using System.Runtime.InteropServices;
using HilBench.Devices.BenchBoard;

namespace HilBench.Firmware.Tests.Emulation;

/// <summary>The image on a desk: a test sends it frames of its own and sets its inputs, with no driver and no physics.</summary>
internal sealed class ProbedBoard : IDisposable
{
    public const ushort StopTicks = 2000;
    public const double StopMicros = 1000;
    public const double CommandPeriodMicros = 5000;

    private const double ConversionMicros = 12_500;

    private readonly BoardFrameDecoder decoder = new();
    private double nextConversion;
    private ushort? lastSequence;
    private int gaps;

    public ProbedBoard(bool hasBootloader = true)
    {
        Uno = new EmulatedUno(hasBootloader: hasBootloader) { Inputs = new Inputs { CurrentCode = 512 } };

        // Until its first telemetry has come.
        Wait(7000);
    }

    /// <summary>100 ms, an ESC at 400 Hz and a servo at 333 Hz, with no limits.</summary>
    public static ArmMessage Usual { get; } = new(0, 100, 5000, StopTicks, 6006, 0, ushort.MaxValue, 0);

    public EmulatedUno Uno { get; }

    public List<TelemetryMessage> Telemetry { get; } = [];

    public TelemetryMessage Latest => Telemetry[^1];

    public bool SaysArmed => Latest.Status.HasFlag(BoardStatus.Armed);

    /// <summary>Frames from the board that were damaged or missing.</summary>
    public long Missed => gaps + decoder.Damaged;

    public (int Thrust, int Torque) CellCounts { get; set; } = (1000, -1000);

    /// <summary>Of the last frame sent.</summary>
    public ushort Sequence { get; set; }

    public double NowMicros => Uno.NowMicros;

    public void Send<T>(FrameType type, T message)
        where T : unmanaged => BoardFrames.Send(Uno, type, ++Sequence, message);

    public void Arm(ArmMessage? settings = null)
    {
        Send(FrameType.Arm, (settings ?? Usual) with { Token = Latest.Token });
        Wait(CommandPeriodMicros + 1000);
    }

    /// <summary>Sends the same widths at 200 Hz, beginning now.</summary>
    public void Drive(int esc, int servo, double micros)
    {
        for (double due = NowMicros, end = due + micros; due < end; due += CommandPeriodMicros)
        {
            Send(FrameType.Output, new OutputMessage((ushort)esc, (ushort)servo));
            Wait(Math.Min(end, due + CommandPeriodMicros) - NowMicros);
        }
    }

    public void Wait(double micros)
    {
        double end = NowMicros + micros;
        for (; nextConversion < end; nextConversion += ConversionMicros)
        {
            RunUntil(nextConversion);
            Uno.FinishConversions(CellCounts.Thrust, CellCounts.Torque);
        }

        RunUntil(end);
    }

    public void Spin(double edgesPerSecond) =>
        Uno.Inputs = Uno.Inputs with { TachometerCycles = edgesPerSecond == 0 ? 0 : Uno.Cycles(1e6 / edgesPerSecond) };

    /// <summary>The end of the first stop pulse after which no other width came: only then can an ESC know.</summary>
    public double EscStoppedAt()
    {
        List<Pulse> pulses = Uno[Output.Esc];
        return pulses[pulses.FindLastIndex(pulse => Math.Abs(pulse.Width - StopMicros) > 2) + 1].End;
    }

    public void Dispose() => Uno.Dispose();

    private void RunUntil(double micros)
    {
        Uno.RunUntil(micros);
        Span<byte> bytes = stackalloc byte[4096];
        foreach (byte next in bytes[..Uno.Read(bytes)])
        {
            if (decoder.Push(next))
            {
                gaps += decoder.Sequence == (ushort)((lastSequence ?? -1) + 1) ? 0 : 1;
                lastSequence = decoder.Sequence;
                if (decoder.Type == FrameType.Telemetry)
                {
                    Telemetry.Add(MemoryMarshal.Read<TelemetryMessage>(decoder.Payload));
                }
            }
        }
    }
}
