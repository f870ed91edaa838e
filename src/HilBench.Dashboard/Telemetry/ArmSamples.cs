using HilBench.Bench.Loop;
using HilBench.Bench.Sensing;
using HilBench.Devices;
using HilBench.Devices.Timing;

namespace HilBench.Dashboard.Telemetry;

/// <summary>The last half minute of every arm's readings, thinned for plotting. A reading that is stale or absent is NaN.</summary>
internal sealed class ArmSamples(TestBench bench)
{
    private const long PeriodMicros = 20_000;
    private const int RowsKept = 1500;

    private static readonly string[] Keys = ["speed_rad_s", "thrust_n", "current_a", "voltage_v", "tilt_rad", "throttle"];

    private readonly SampleRing ring = new(1 + (Keys.Length * bench.Arms.Length), RowsKept);

    // Asked only whether a cell can tell the thrust at a tilt. The arm's own would count the question into its tare.
    private readonly ThrustCorrection[] cells = [.. bench.Arms.Select(arm => new ThrustCorrection(arm.Spec))];
    private long lastSlot = -1;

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
            own[0] = Math.Abs(Fresh(arm.Speed, nowMicros));
            own[1] = cells[arm.Index].Apply(0, arm.TiltRad).Known ? Fresh(arm[Channel.Thrust], nowMicros) : double.NaN;
            own[2] = Fresh(arm.Current, nowMicros);
            own[3] = Fresh(arm.Voltage, nowMicros);
            own[4] = arm.HasServo && arm.TiltIsEstimated ? arm.TiltRad : Fresh(arm[Channel.Tilt], nowMicros);
            own[5] = arm.Command.Throttle;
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

    private static int Column(int arm, int key) => 1 + (arm * Keys.Length) + key;

    private static double Fresh(Sensor? sensor, long nowMicros) => sensor?.IsFresh(nowMicros) == true ? sensor.Value : double.NaN;

    private Dictionary<string, T>[] ByArm<T>(Func<int, T> ofColumn) =>
        [.. bench.Arms.Select(arm => Keys.Index().ToDictionary(key => key.Item, key => ofColumn(Column(arm.Index, key.Index))))];
}
