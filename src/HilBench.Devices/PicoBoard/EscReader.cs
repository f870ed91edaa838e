using HilBench.Devices.Signals;

namespace HilBench.Devices.PicoBoard;

/// <summary>Turns what a Pico board reports of one ESC into samples and counts. Nothing is ever repeated for a reply that did not come.</summary>
internal sealed class EscReader(PicoOutput output, long sampleMicros, IReadingSink readings)
{
    // The counts wrap at 256, and one is added each millisecond.
    private const uint LongestCountedMicros = 200_000;

    // More replies running than this are not lost on the wire: the ESC has no power, or is playing its tune.
    private const int LongestGap = 50;

    private readonly SpeedWindow window = new();
    private readonly LeapGate gate = new(sampleMicros);
    private readonly ReportedTemperature temperature = new(output.Arm, Channel.EscTemperature);
    private readonly HashSet<Channel> wanted = [.. output.Coarse];
    private readonly HashSet<Channel> unheard = output.IsDshot ? [Channel.Speed, .. output.Coarse] : [];
    private (EscReport Report, uint Stamp)? before;
    private int gap = LongestGap + 1;

    public PicoOutput Output => output;

    /// <summary>Good replies, damaged ones, and those that were missing between two others.</summary>
    public LinkHealth Replies { get; } = new();

    /// <summary>Something that the rig file expects of it has never come.</summary>
    public bool IsStarting => unheard.Count > 0;

    /// <param name="report">Its part of a frame.</param>
    /// <param name="stamp">The frame's time by the board's clock.</param>
    /// <param name="time">The same by the host's, where that is known.</param>
    /// <param name="hasRestarted">The board counts anew.</param>
    public void Take(in EscReport report, uint stamp, long? time, bool hasRestarted)
    {
        if (before is { } last && !hasRestarted && stamp - last.Stamp <= LongestCountedMicros)
        {
            Count(last.Report, report);
        }

        before = (report, stamp);
        if (report.Period != EscReport.NoSpeed)
        {
            double period = report.Period == EscReport.Still ? double.PositiveInfinity
                : output.IsDshot ? Dshot.MiddleOfStep(report.Period)
                : report.Period;
            window.Add(period, time - report.AgeMicros);
            unheard.Remove(Channel.Speed);
        }

        if (Dshot.ChannelOf(report.CoarseType) is { } channel && wanted.Contains(channel))
        {
            PublishCoarse(channel, report.CoarseValue, time);
        }
    }

    /// <summary>Ends a sample.</summary>
    public void PublishSpeed()
    {
        if (window.IsEmpty)
        {
            readings.Miss(output.Arm, Channel.Speed);
            return;
        }

        (double period, long? time) = window.Take();
        if (output.IsDshot && !gate.Passes(period))
        {
            readings.Miss(output.Arm, Channel.Speed);
            return;
        }

        readings.Publish(output.Arm, Channel.Speed, output.Reciprocal(period), time);
    }

    private void PublishCoarse(Channel channel, byte steps, long? time)
    {
        unheard.Remove(channel);
        if (channel == Channel.EscTemperature)
        {
            temperature.Publish(readings, steps * Dshot.StepOf(channel), time);
        }
        else
        {
            readings.Publish(output.Arm, channel, Dshot.MiddleOfStep(channel, steps), time);
        }
    }

    private void Count(in EscReport last, in EscReport report)
    {
        int good = (byte)(report.Good - last.Good), bad = (byte)(report.Bad - last.Bad), missing = (byte)(report.Missing - last.Missing);
        Replies.GoodFrames += good;
        Replies.DamagedFrames += bad;
        gap = Math.Min(LongestGap + 1, gap + missing);
        if (good + bad > 0)
        {
            Replies.LostFrames += gap <= LongestGap ? gap : 0;
            gap = 0;
        }
    }
}
