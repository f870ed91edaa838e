using HilBench.Bench.Loop;
using HilBench.Bench.Sensing;
using HilBench.Devices.Timing;
using HilBench.Lab.Points;

namespace HilBench.Dashboard.Telemetry;

/// <summary>The last half minute of every arm's readings, thinned for plotting. A reading that is stale or absent is NaN.</summary>
internal sealed class ArmSamples(TestBench bench)
{
    public const string ThrottleKey = "throttle";

    private const long PeriodMicros = 20_000;
    private const int RowsKept = 1500;

    private readonly Readout[] readouts = Shown(bench);
    private readonly string[] keys = [.. Shown(bench).Select(readout => readout.Key), ThrottleKey];
    private readonly SampleRing ring = new(1 + ((Shown(bench).Length + 1) * bench.Arms.Length), RowsKept);

    // Asked only whether a cell can tell the thrust at a tilt. The arm's own would count the question into its tare.
    private readonly ThrustCorrection[] cells = [.. bench.Arms.Select(arm => new ThrustCorrection(arm.Spec))];
    private long lastSlot = -1;

    /// <summary>The page's channels, in its order. One that no run needs is left out where nothing measures it.</summary>
    public static Readout[] Shown(TestBench bench) =>
        [.. Readout.All.Where(readout => readout.Row?.Need != ChannelNeed.IfLimited || IsMeasured(bench, readout))];

    public static bool IsMeasured(TestBench bench, Readout readout) => readout == Readout.Power
        || bench.Arms.Any(arm => SensorOf(bench, arm, readout.Row ?? Channel.Thrust.Row()) is not null);

    /// <summary>On the bench's thread, in each tick.</summary>
    public void Take(long nowMicros)
    {
        if (nowMicros / PeriodMicros == lastSlot)
        {
            return;
        }

        lastSlot = nowMicros / PeriodMicros;
        Span<double> row = ring.Next;
        row[0] = Micros.ToSeconds(nowMicros);
        foreach (BenchArm arm in bench.Arms)
        {
            Span<double> own = row[Column(arm.Index, 0)..];
            for (int i = 0; i < readouts.Length; i++)
            {
                own[i] = readouts[i].Row is { } channel ? Reading(arm, channel, nowMicros) : WorkedOut(arm, readouts[i], nowMicros);
            }

            own[readouts.Length] = arm.Command.Throttle;
        }

        ring.Commit();
    }

    /// <summary>Each arm's readings by key. All are missing unless the bench is <paramref name="live"/>.</summary>
    public Dictionary<string, double>[] Latest(bool live)
    {
        double[]? row = live ? ring.Latest : null;
        return ByArm(column => row?[column] ?? double.NaN);
    }

    /// <summary>The samples from <paramref name="cursor"/> on, in columns. It moves the cursor past them.</summary>
    public object Since(ref long cursor)
    {
        (double[][] rows, cursor) = ring.Read(cursor);
        double[] Values(int column) => Array.ConvertAll(rows, row => row[column]);
        return new { TimeS = Array.ConvertAll(rows, row => decimal.Round((decimal)row[0], 3)), Arms = ByArm(Values) };
    }

    /// <summary>An arm's readings over the length of a steady point. Null where the loop missed too much of that time.</summary>
    public SteadyWindow? Window(int arm)
    {
        const double LongestStretch = 1.25;
        int count = (int)(Micros.FromSeconds(HandPoint.WindowS) / PeriodMicros);
        double[][] rows = ring.Last(count);
        return rows.Length < count || rows[^1][0] - rows[0][0] > LongestStretch * HandPoint.WindowS
            ? null
            : new SteadyWindow(rows[^1][0], ByArm(column => Array.ConvertAll(rows, row => row[column]))[arm]);
    }

    // Every arm shows the rig's own channels beside its own.
    private static Sensor? SensorOf(TestBench bench, BenchArm arm, ChannelRow row) =>
        row.BelongsToRig ? bench.RigSensors[row.Channel] : arm[row.Channel];

    private int Column(int arm, int key) => 1 + (arm * keys.Length) + key;

    private double Reading(BenchArm arm, ChannelRow row, long nowMicros)
    {
        double value = SensorOf(bench, arm, row) is { } sensor && sensor.IsFresh(nowMicros) ? sensor.Value : double.NaN;
        return row.Channel switch
        {
            Channel.Speed => Math.Abs(value),
            Channel.Thrust when !cells[arm.Index].Apply(0, arm.TiltRad).Known => double.NaN,
            Channel.Torque => value - arm.TorqueZeroNm,
            Channel.Tilt when arm.HasServo && arm.TiltIsEstimated => arm.TiltRad,
            _ => value,
        };
    }

    private double WorkedOut(BenchArm arm, Readout readout, long nowMicros)
    {
        double volts = Reading(arm, Channel.Voltage.Row(), nowMicros);
        double watts = volts * (Reading(arm, Channel.Current.Row(), nowMicros) - arm.CurrentWatch.ZeroA);
        if (ReferenceEquals(readout, Readout.Power))
        {
            return watts;
        }

        // One sample of a current that ripples would make the ratio leap, and that of a coasting rotor means nothing.
        double smoothWatts = volts * (arm.CurrentWatch.Blocks.Value - arm.CurrentWatch.ZeroA);
        bool isDriven = arm.Command.Throttle > 0 && smoothWatts > 0 && double.IsFinite(watts);
        return isDriven ? Math.Abs(Reading(arm, Channel.Thrust.Row(), nowMicros)) / smoothWatts : double.NaN;
    }

    private Dictionary<string, T>[] ByArm<T>(Func<int, T> ofColumn) =>
        [.. bench.Arms.Select(arm => keys.Index().ToDictionary(key => key.Item, key => ofColumn(Column(arm.Index, key.Index))))];
}
