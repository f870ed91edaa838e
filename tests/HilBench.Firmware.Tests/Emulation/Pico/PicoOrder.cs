namespace HilBench.Firmware.Tests.Emulation.Pico;

// What passes, as JSON, to and from firmware-interface/tests/rp2040. Times are in microseconds since power-up.

/// <summary>What an ESC plays on its wire after a frame.</summary>
/// <param name="Levels">A 0 or a 1 for each bit.</param>
/// <param name="BitLength">Of the nominal length, which is 4/5 of the frame's bit.</param>
/// <param name="DelayUs">From the end of the frame.</param>
internal sealed record Reply(string Levels, double BitLength = 1, double DelayUs = 30);

/// <summary>A control transfer, or a reset of the bus.</summary>
internal sealed record UsbRequest(int Type = 0, int Request = 0, int Value = 0, int Index = 0, int Length = 0)
{
    public byte[] Data { get; init; } = [];

    public bool ResetsBus { get; init; }
}

/// <summary>These hold until they are changed.</summary>
internal sealed class PicoInputs
{
    public bool EmergencyStopOpen { get; set; }

    /// <summary>Voltage, current and angle, of 4096.</summary>
    public int[] AdcCodes { get; } = [0, 2048, 0];

    public double[] TachometerHertz { get; } = new double[EmulatedPico.Arms];

    /// <summary>What each ESC plays when none is queued for it. Null is silence.</summary>
    public Reply[] UsualReplies { get; } = new Reply[EmulatedPico.Arms];

    public bool UsbIsRead { get; set; } = true;

    /// <summary>There are 32 in a frame, so most tests do without.</summary>
    public bool RecordsDshotEdges { get; set; }
}

/// <summary>What happens now, and how long to run.</summary>
internal sealed class PicoOrder
{
    public bool PowersUp { get; init; }

    public double UntilUs { get; set; }

    public PicoInputs Inputs { get; set; }

    public byte[] Uart { get; set; }

    public byte[] Usb { get; set; }

    public List<UsbRequest> UsbRequests { get; } = [];

    /// <summary>For each ESC, to be played one a frame.</summary>
    public List<Reply>[] Replies { get; } = [[], [], [], []];

    /// <summary>The counts of each HX711 that has just finished a conversion.</summary>
    public int?[] Conversions { get; set; }

    /// <summary>"loop", "loop-without-interrupts" or "fault".</summary>
    public string Hang { get; set; }
}

/// <summary>Sixteen pulses on an ESC's wire, and the end of the reply to them.</summary>
internal readonly record struct DshotFrame(int Arm, double StartUs, double EndUs, int Word, double ReplyEndUs)
{
    public int Value => Word >> 5;
}

internal readonly record struct PinEdge(int Pin, bool High, double TimeUs);

/// <param name="Bytes">From the board.</param>
/// <param name="ZerosUs">When each zero among them reached the host.</param>
/// <param name="Answers">To USB requests. Null is a stall.</param>
/// <param name="LastByteUs">When the host's latest byte reached the board.</param>
/// <param name="Overruns">Bytes that found the UART's FIFO full.</param>
internal sealed record LinkNews(byte[] Bytes, double[] ZerosUs, byte[][] Answers, double LastByteUs, int Overruns);

internal sealed record PicoNews(
    double NowUs, double AwakeUs, double LongestAwakeUs, int Resets, LinkNews Uart, LinkNews Usb, DshotFrame[] Frames, PinEdge[] Edges);
