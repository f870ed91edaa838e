using HilBench.Devices.Serial;

namespace HilBench.Firmware.Tests.Emulation;

/// <summary>A time for which an output was high, in true microseconds.</summary>
internal readonly record struct Pulse(double Start, double End)
{
    public double Width => End - Start;
}

/// <summary>The image in an emulated Uno, with a scope on its outputs. As a link, it is the far end of the board's UART.</summary>
/// <param name="clockError">The share by which its resonator runs fast.</param>
/// <param name="hasBootloader">An Uno's bootloader hides the cause of a reset from the image.</param>
internal sealed class EmulatedUno(double clockError = 0, bool hasBootloader = true) : ISerialLink
{
    private readonly nint chip = Chip.Open(FirmwareBuild.Image, hasBootloader);
    private readonly double cyclesPerMicro = 16 * (1 + clockError);
    private readonly List<Pulse>[] pulses = [[], [], []];
    private readonly double?[] highSince = new double?[3];

    public Counters Counters { get; private set; }

    public double NowMicros => Micros(Counters.Cycle);

    public bool RelayClosed => highSince[(int)Output.Relay] is not null;

    public int RamUsed => Chip.RamUsed(chip);

    public string Failure => null;

    public Inputs Inputs
    {
        get;
        set => Chip.SetInputs(chip, field = value);
    }

    /// <summary>Those that have ended.</summary>
    public List<Pulse> this[Output output] => pulses[(int)output];

    public double Micros(long cycles) => cycles / cyclesPerMicro;

    public double Cycles(double micros) => micros * cyclesPerMicro;

    public void RunUntil(double micros)
    {
        Span<Edge> edges = stackalloc Edge[Chip.MaxEdges];
        while (Counters.Cycle < (long)Cycles(micros))
        {
            Counters = Chip.Run(chip, (long)Cycles(Math.Min(micros, NowMicros + 20_000)), out Counters counters)
                ? counters
                : throw new InvalidOperationException("The emulated CPU crashed.");
            foreach (Edge edge in edges[..Chip.TakeEdges(chip, edges)])
            {
                if (highSince[(int)edge.Output] is { } start)
                {
                    this[edge.Output].Add(new Pulse(start, Micros(edge.Cycle)));
                }

                highSince[(int)edge.Output] = edge.Level == 0 ? null : Micros(edge.Cycle);
            }
        }
    }

    public void Reset(double bootloaderMicros) => Chip.Reset(chip, (long)Cycles(bootloaderMicros));

    public void Hang(bool interruptsOn) => Chip.Hang(chip, interruptsOn);

    public void FinishConversions(int thrust, int torque)
    {
        Chip.FinishConversion(chip, 0, thrust);
        Chip.FinishConversion(chip, 1, torque);
    }

    public int Read(Span<byte> buffer) => Chip.Receive(chip, buffer, buffer.Length);

    public void Write(ReadOnlySpan<byte> frame) => Chip.Send(chip, frame, frame.Length);

    public void Dispose() => Chip.Close(chip);
}
