namespace HilBench.Firmware.Tests.Emulation.Pico;

/// <summary>The .uf2 file in an emulated Pico, with a scope on its outputs.</summary>
internal sealed class EmulatedPico : IDisposable
{
    public const int Arms = 4;
    public const int RelayPin = 15;

    // The stand-in for the boot ROM takes no time, and the image's own start takes 7 ms.
    private const double BootUs = 10_000;

    private readonly PicoProcess process = PicoProcess.Borrow();
    private readonly Dictionary<int, double> highSince = [];
    private readonly List<Pulse>[] pulses = [.. Enumerable.Range(0, 30).Select(_ => new List<Pulse>())];

    public EmulatedPico() => RunUntil(BootUs);

    public PicoInputs Inputs { get; } = new();

    /// <summary>What the next run begins with.</summary>
    public PicoOrder Next { get; private set; } = new() { PowersUp = true };

    public PicoNews News { get; private set; }

    public double NowUs => News.NowUs;

    public PicoLink Uart { get; } = new();

    public PicoLink Usb { get; } = new();

    public List<DshotFrame>[] Frames { get; } = [[], [], [], []];

    public bool RelayClosed => IsHigh(RelayPin);

    /// <summary>The times for which a pin was high, of those that have ended.</summary>
    public List<Pulse> this[int pin] => pulses[pin];

    public static int EscPin(int arm) => 2 + (2 * arm);

    public static int ServoPin(int arm) => 10 + (2 * arm);

    public bool IsHigh(int pin) => highSince.ContainsKey(pin);

    public void RunUntil(double timeUs)
    {
        (Next.UntilUs, Next.Inputs, Next.Uart, Next.Usb) = (timeUs, Inputs, Uart.TakeWritten(), Usb.TakeWritten());
        (News, Next) = (process.Run(Next), new PicoOrder());
        Uart.Hear(News.Uart);
        Usb.Hear(News.Usb);
        Array.ForEach(News.Frames, frame => Frames[frame.Arm].Add(frame));
        foreach (PinEdge edge in News.Edges)
        {
            if (edge.High)
            {
                highSince[edge.Pin] = edge.TimeUs;
            }
            else if (highSince.Remove(edge.Pin, out double start))
            {
                pulses[edge.Pin].Add(new Pulse(start, edge.TimeUs));
            }
        }
    }

    /// <returns>The device's answer, or null for a stall.</returns>
    public byte[] Ask(UsbRequest request)
    {
        // USB 2.0 gives a device 50 ms for a request without data.
        double deadline = NowUs + 50_000;
        Next.UsbRequests.Add(request);
        do
        {
            Assert.That(NowUs, Is.LessThan(deadline), $"No answer to {request}");
            RunUntil(NowUs + 1000);
        }
        while (Usb.News.Answers.Length == 0);
        return Usb.News.Answers[0];
    }

    /// <summary>The least that a host does: a reset, an address and the configuration.</summary>
    public void PlugUsb() => Array.ForEach([new() { ResetsBus = true }, new(0, 5, 9), new UsbRequest(0, 9, 1)], request => Ask(request));

    public void Dispose() => process.GiveBack();
}
