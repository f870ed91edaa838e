using HilBench.Devices.BenchBoard;
using HilBench.Devices.PicoBoard;

namespace HilBench.Firmware.Tests.Emulation.Pico;

/// <summary>The Pico on a desk: a test sends it frames of its own and sets its inputs, with no driver and no physics.</summary>
internal sealed class ProbedPico : IDisposable
{
    public static readonly ChannelSetup Dshot300 = new(EscMode.Dshot300, 0, 0, 6006, 0);
    public static readonly ChannelSetup Dshot600 = Dshot300 with { Mode = EscMode.Dshot600 };

    /// <summary>At 400 Hz, with a stop pulse of 1000 µs.</summary>
    public static readonly ChannelSetup Pwm = new(EscMode.Pwm, 5000, 2000, 6006, 0);

    private const double CommandPeriodUs = 5000;

    // The command's bytes, the wait for the next report, and that report's bytes.
    private const double AnswerUs = 2600;

    public ProbedPico(bool overUsb = false)
    {
        Link = overUsb ? Chip.Usb : Chip.Uart;
        if (overUsb)
        {
            Chip.PlugUsb();
            Wait(AnswerUs);
        }
    }

    /// <summary>A timeout of 100 ms and no limits. Arm 0 has DShot300, arm 1 DShot600, arm 2 PWM, and arm 3 no ESC.</summary>
    public static PicoArmMessage Usual { get; } = new(0, 100, 0, ushort.MaxValue, new(Dshot300, Dshot600, Pwm, ChannelSetup.Unused));

    /// <summary>For those arms.</summary>
    public static PicoOutputMessage Running { get; } = new(new(new(1200, 3000), new(1500, 0), new(3600, 0), default));

    public EmulatedPico Chip { get; } = new();

    public PicoLink Link { get; set; }

    public PicoInputs Inputs => Chip.Inputs;

    public PicoTelemetryMessage Latest => Link.Telemetry[^1];

    public bool SaysArmed => Latest.Status.HasFlag(BoardStatus.Armed);

    /// <summary>Of the last frame sent.</summary>
    public ushort Sequence { get; set; }

    public double NowUs => Chip.NowUs;

    public void Send(FrameType type) => BoardFrames.Send(Link, type, ++Sequence, []);

    public void Send<T>(FrameType type, T message)
        where T : unmanaged => BoardFrames.Send(Link, type, ++Sequence, message);

    public void Configure(params EscMode[] modes)
    {
        Send(FrameType.PicoConfigure, new PerChannel<EscMode>(modes[0], modes[1], modes[2], modes[3]));
        Wait(AnswerUs);
    }

    public void Arm(PicoArmMessage? settings = null)
    {
        Send(FrameType.PicoArm, (settings ?? Usual) with { Token = Latest.Token });
        Wait(AnswerUs);
    }

    /// <summary>Sends the same outputs at 200 Hz, beginning now.</summary>
    public void Drive(PicoOutputMessage outputs, double micros)
    {
        for (double due = NowUs, end = due + micros; due < end; due += CommandPeriodUs)
        {
            Send(FrameType.PicoOutput, outputs);
            Chip.RunUntil(Math.Min(end, due + CommandPeriodUs));
        }
    }

    public void Wait(double micros) => Chip.RunUntil(NowUs + micros);

    /// <summary>Plays replies, one a frame, to ESCs that are silent otherwise and already get frames.</summary>
    /// <returns>For each arm, what the telemetry said of each of its replies.</returns>
    public Heard[][] Play(params IReadOnlyList<Reply>[] replies)
    {
        // A report's last byte comes just after the next frame, so at this moment the next report is that of the last frame.
        Chip.RunUntil(Chip.Frames.First(frames => frames.Count > 0)[^1].StartUs + 1500);
        int first = Link.Telemetry.Count + 1;
        for (int arm = 0; arm < replies.Length; arm++)
        {
            Chip.Next.Replies[arm].AddRange(replies[arm]);
        }

        Wait(1000 * (replies.Max(some => some.Count) + 2));
        return [.. replies.Select((some, arm) => Enumerable.Range(first, some.Count).Select(i => HeardIn(i, arm)).ToArray())];
    }

    public void Dispose() => Chip.Dispose();

    private Heard HeardIn(int frame, int arm)
    {
        (EscReport before, EscReport report) = (Link.Telemetry[frame - 1].Escs[arm], Link.Telemetry[frame].Escs[arm]);
        Verdict verdict = ((byte)(report.Good - before.Good), (byte)(report.Bad - before.Bad), (byte)(report.Missing - before.Missing)) switch
        {
            (1, 0, 0) => Verdict.Good,
            (0, 1, 0) => Verdict.Bad,
            (0, 0, 1) => Verdict.Missing,
            var steps => throw new InvalidOperationException($"One frame added {steps} to the counts of good, bad and missing replies."),
        };
        return new Heard(verdict, report.Period, (int)report.CoarseType, report.CoarseValue);
    }
}

internal enum Verdict
{
    Good,
    Bad,
    Missing,
}

/// <summary>Which count a reply added to, and what the telemetry made of it.</summary>
internal readonly record struct Heard(Verdict Verdict, uint Period = 0, int CoarseType = 0, int CoarseValue = 0);
