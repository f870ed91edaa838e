using HilBench.Identification;
using HilBench.Logs;
using HilBench.Logs.RunLogs;
using HilBench.Reports.Pages;

namespace HilBench.Reports.Runs;

/// <summary>A run's readings against time. A long run is drawn as medians, so that its page stays small and its trends show.</summary>
internal sealed class CoursePlots(RunLog log)
{
    private const double LongRunS = 300;
    private const int MediansInLongRun = 600;

    private readonly double spanS = log.Table(Topics.Command)?.TimesS()[^1] ?? 0;

    private bool IsLong => spanS > LongRunS;

    /// <summary>Speed and current for every run; every channel for one that held, ramped or replayed, or was long.</summary>
    public void AddTo(ReportPage page)
    {
        string medians = IsLong ? FormattableString.Invariant($" Each point is a median over {spanS / MediansInLongRun:0.#} s.") : "";
        page.Figure(Of(Channel.Speed), $"From {log.Source.Name}, begun {log.Info(InfoKeys.StartedAt)?.Split('.')[0]} UTC.{medians}");
        page.Figure(Of(Channel.Current), "As the sensor read it, with its offset. Negative while the rotor brakes.");
        if (!IsLong && !log.Phases().Any(span => span.Phase is Phase.Hold or Phase.Ramp or Phase.Replay))
        {
            return;
        }

        page.Figure(Throttle(), "What the supervisor let through.");
        foreach (Channel channel in Enum.GetValues<Channel>().Where(IsShown))
        {
            page.Figure(Of(channel), channel is Channel.Thrust or Channel.Torque ? "As the cell read it. Its zero may drift in a long run." : "");
        }
    }

    // Raw accelerations mean nothing against time. The calibration's report has them against speed.
    private bool IsShown(Channel channel) =>
        channel is not (Channel.Speed or Channel.Current or Channel.Tilt)
        && !Channels.Vibration.Contains(channel)
        && TablesOf(Topics.Of(channel)).Any();

    private IEnumerable<LogTable> TablesOf(Topic topic) => log.Tables.Where(table => table.Topic.Name == topic.Name && table.Count > 0);

    private Plot Of(Channel channel)
    {
        ChannelRow row = channel.Row();
        Topic topic = Topics.Of(channel);
        Plot plot = Begin(char.ToUpperInvariant(channel.Word()[0]) + channel.Word()[1..], row.Display.Unit);
        foreach (LogTable table in TablesOf(topic))
        {
            double[] values = table.Column(topic.Fields[0]), suspect = table.Column("suspect");
            Draw(plot, table, [.. values.Select((value, i) => suspect[i] > 0 ? double.NaN : (value * row.Display.Scale) + row.Display.Offset)]);
        }

        return plot;
    }

    private Plot Throttle()
    {
        Plot plot = Begin("Throttle", "%");
        foreach (LogTable table in TablesOf(Topics.Command))
        {
            Draw(plot, table, [.. table.Column("throttle").Select(share => 100 * share)]);
        }

        return plot;
    }

    private Plot Begin(string title, string unit) => new(title, IsLong ? "time (min)" : "time (s)", unit);

    private void Draw(Plot plot, LogTable table, double[] values)
    {
        string? name = log.Info(InfoKeys.UnitName(table.Instance));
        double[] times = table.TimesS();
        if (!IsLong)
        {
            plot.Line(name, times, values, table.Instance);
            return;
        }

        int size = (values.Length / MediansInLongRun) + 1;
        plot.Line(
            name,
            times.Chunk(size).Select(chunk => chunk[chunk.Length / 2] / 60),
            values.Chunk(size).Select(chunk => Sample.Median(chunk.Where(double.IsFinite))),
            table.Instance);
    }
}
