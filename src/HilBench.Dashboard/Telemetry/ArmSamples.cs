using HilBench.Bench.Loop;
using HilBench.Bench.Sensing;
using HilBench.Devices.Timing;

namespace HilBench.Dashboard.Telemetry;

/// <summary>The last half minute of every arm's readings, thinned for plotting. A reading that is stale or absent is NaN.</summary>
internal sealed class ArmSamples(TestBench bench)
{
    private const long PeriodMicros = 20_000;
    private const int RowsKept = 1500;

    private readonly ChannelRow[] channels = Shown(bench);
    private readonly string[] keys = [.. Shown(bench).Select(row => row.Field), "throttle"];
    private readonly SampleRing ring = new(1 + ((Shown(bench).Length + 1) * bench.Arms.Length), RowsKept);

    // Asked only whether a cell can tell the thrust at a tilt. The arm's own would count the question into its tare.
    private readonly ThrustCorrection[] cells = [.. bench.Arms.Select(arm => new ThrustCorrection(arm.Spec))];
    private long lastSlot = -1;

    /// <summary>The page's channels, in its order. One that no run needs is left out where nothing measures it.</summary>
    public static ChannelRow[] Shown(TestBench bench) =>
        [.. Channels.All.Where(row => row.Tile is not null && (row.Need != ChannelNeed.IfLimited || IsMeasured(bench, row)))
            .OrderBy(row => row.Tile)];

    public static bool IsMeasured(TestBench bench, ChannelRow row) => bench.Arms.Any(arm => SensorOf(bench, arm, row) is not null);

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
            for (int i = 0; i < channels.Length; i++)
            {
                own[i] = Reading(arm, channels[i], nowMicros);
            }

            own[channels.Length] = arm.Command.Throttle;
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
            Channel.Tilt when arm.HasServo && arm.TiltIsEstimated => arm.TiltRad,
            _ => value,
        };
    }

    private Dictionary<string, T>[] ByArm<T>(Func<int, T> ofColumn) =>
        [.. bench.Arms.Select(arm => keys.Index().ToDictionary(key => key.Item, key => ofColumn(Column(arm.Index, key.Index))))];
}
