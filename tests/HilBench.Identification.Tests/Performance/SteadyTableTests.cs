using System.Globalization;
using System.Text.Json.Nodes;
using HilBench.Files;
using HilBench.Logs;
using HilBench.Logs.Import;

namespace HilBench.Identification.Tests;

internal sealed class SteadyTableTests
{
    private const double NewtonsPerGram = 0.00980665, RadPerSPerRpm = Math.PI / 30;

    [Test]
    public void Each_hold_gives_its_true_figures_whatever_the_cells_zero_and_sign()
    {
        var stand = new Stand();
        IReadOnlyList<PerformancePoint> points = stand.Record()
            .With(Signal.Thrust, (time, newtons) => 3 + (0.01 * time) - newtons).With(Signal.Torque, (_, nm) => -0.05 - nm)
            .With(Signal.Current, (_, amps) => -amps).Fit().SteadyPoints;

        double[] throttles = [.. stand.Throttles.Where(throttle => throttle > 0)];
        Assert.That(points.Select(point => point.Throttle), Is.EqualTo(throttles).Within(1e-6));
        Assert.That(points.Select(point => point.SpeedRadS), Is.EqualTo(throttles.Select(each => each * Stand.TopSpeed)).Within(0.2).Percent);
        Assert.That(points.Select(point => point.ThrustN), Is.EqualTo(throttles.Select(each => 10 * each * each)).Within(0.01));
        Assert.That(points.Select(point => point.TorqueNm), Is.EqualTo(throttles.Select(each => 0.2 * each * each)).Within(3e-4));
        Assert.That(points.Select(point => point.Efficiency), Is.All.EqualTo(stand.Efficiency).Within(0.02));
    }

    [Test]
    public void The_spread_is_that_of_one_reading()
    {
        PerformancePoint spread = new Stand { Noise = 0.004 }.Record().Fit().SteadyPoints[2].Spread;

        double?[] found = [spread.ThrustN, spread.TorqueNm, spread.VoltageV, spread.CurrentA, spread.PowerW];
        Assert.That(found, Is.EqualTo(new[] { 0.04, 0.0008, 0.004, 0.06, 0.06 * 16 }).Within(15).Percent);
        Assert.That(spread.Throttle, Is.Zero);
    }

    [Test]
    public void What_was_not_measured_is_null_in_a_record_that_passes_the_schema_and_reads_back()
    {
        CalibrationRecord record = new Stand().Record().Without(Signal.Torque, Signal.Voltage)
            .Fit(new FitOptions { Description = new UnitDescription(Motor: "2207 \"V2\"") });
        string json = record.ToJson().ToJsonString();

        JsonObject first = JsonNode.Parse(json)["steady_points"][0].AsObject();
        Assert.That(first.Where(each => each.Value is null).Select(each => each.Key), Is.EqualTo(["torque_nm", "voltage_v", "power_w"]));
        Assert.That(RecordSchema.Faults(json), Is.Empty);
        Assert.That(RecordReader.Parse(json, "record.json").SteadyPoints, Is.EqualTo(record.SteadyPoints));
        Assert.That(RecordReader.Parse(json, "record.json").Description, Is.EqualTo(record.Description));
    }

    [TestCase("[null]")]
    [TestCase("""[{ "throttle": 0.5 }]""")]
    [TestCase("""[{ "throttle": 1, "speed_rad_s": 1e300, "thrust_n": 1, "torque_nm": 1, "voltage_v": 1, "current_a": 1, "power_w": 1 }]""")]
    public void Damaged_points_are_refused(string points)
    {
        JsonObject json = new Stand().Record().Fit().ToJson();
        json["steady_points"] = JsonNode.Parse(points);

        Assert.That(Assert.Throws<InputException>(() => RecordReader.Parse(json.ToJsonString(), "r.json")).Message, Does.Contain("steady_points"));
    }

    [Test]
    public void A_single_speed_is_still_tared()
    {
        CalibrationRecord record = new Stand { Throttles = [0, 0.6, 0] }.Record().With(Signal.Thrust, (_, newtons) => 20 - newtons).Fit();

        Assert.That(record.SteadyPoints.Single().ThrustN, Is.EqualTo(3.6).Within(0.01));
    }

    [Test]
    public void A_saturated_cell_gives_no_thrust()
    {
        IReadOnlyList<PerformancePoint> points =
            new Stand().Record().With(Signal.Thrust, (_, newtons) => Math.Min(newtons, 7)).Fit().SteadyPoints;

        Assert.That(points.Where(point => point.ThrustN is null).Select(point => point.Throttle), Is.EqualTo([0.9, 1, 0.85, 1]));
    }

    [Test]
    public void A_mistyped_row_is_shown_and_marked_and_is_not_the_top_thrust()
    {
        double[] speeds = [.. Enumerable.Range(3, 8).Select(i => 100.0 * i)];
        CalibrationRecord record = Stand.Table(
            (Signal.Speed, speeds), (Signal.Thrust, speeds.Select(speed => (speed == 600 ? 10 : 1) * Stand.Kf * speed * speed))).Fit();

        Assert.That(record.SteadyPoints.Single(point => point.OffCurve).ThrustN, Is.EqualTo(36).Within(1e-6));
        Assert.That(record.Lifting()[^1].ThrustN, Is.EqualTo(10).Within(1e-6));
        Assert.That(RecordSchema.Faults(record.ToJson().ToJsonString()), Is.Empty);
    }

    [Test]
    public void A_log_without_a_tachometer_has_its_points_too()
    {
        var stand = new Stand();
        IReadOnlyList<PerformancePoint> points =
            stand.Record().Without(Signal.Speed, Signal.Torque).With(Signal.Thrust, (_, newtons) => 3 - newtons).Fit().SteadyPoints;

        Assert.That(points.Select(point => point.ThrustN), Is.EqualTo(stand.Throttles.Where(t => t > 0).Select(t => 10 * t * t)).Within(0.02));
        Assert.That(points.Select(point => point.SpeedRadS), Is.All.Null);
        Assert.That(points.Select(point => point.PowerW), Is.All.Positive);
    }

    [Test]
    public void Many_points_are_thinned_with_both_ends_kept_and_the_record_says_so()
    {
        double[] throttles = [0, .. Enumerable.Range(0, 300).Select(i => 0.3 + (0.7 * (i * 77 % 300) / 299))];
        CalibrationRecord record = new Stand { Throttles = throttles, RateHz = 50 }.Record().Fit();

        Assert.That((record.SteadyPoints.Count, record.SteadyPointsFound), Is.EqualTo((200, 300)));
        Assert.That(new[] { record.SteadyPoints.Min(point => point.Throttle), record.SteadyPoints.Max(point => point.Throttle) },
            Is.EqualTo(new[] { 0.3, 1 }).Within(0.003));
    }

    [Test]
    public void A_plans_hold_is_one_point_though_its_throttle_moves_and_a_replay_is_none()
    {
        Recording recording = new Stand { Throttles = [0, 0.5, 0.7, 0.9, 0], HoldS = 5 }.Record()
            .With(Signal.Throttle, (time, throttle) => time is >= 5 and < 15 ? throttle + (0.006 * Math.Sin(3 * time)) : throttle) with
        {
            Phases =
            [
                new(Phase.Tare, 0, 5), new(Phase.SpinUp, 5, 6), new(Phase.Hold, 6, 10), new(Phase.SpinUp, 10, 11), new(Phase.Hold, 11, 15),
                new(Phase.Replay, 15, 20), new(Phase.Tare, 20, 25),
            ],
        };

        PerformancePoint[] points = [.. recording.Fit().SteadyPoints];

        Assert.That(points.Select(point => point.ThrustN), Is.EqualTo(new[] { 2.5, 4.9 }).Within(0.01));
        Assert.That(points.Select(point => point.Spread.Throttle), Is.All.EqualTo(0.006 / Math.Sqrt(2)).Within(15).Percent);
    }

    [Test]
    public void A_public_table_of_steps_is_its_own_rows()
    {
        (IReadOnlyList<PerformancePoint> points, Func<string, double[]> column) = Public("a1_11.csv");

        Assert.That(points.Select(point => 1000 + (1000 * point.Throttle)), Is.EqualTo(column("ESC signal")).Within(0.01));
        Assert.That(points.Select(point => point.SpeedRadS / RadPerSPerRpm), Is.EqualTo(column("Motor Electrical Speed")).Within(0.001).Percent);
        Assert.That(points.Select(point => point.ThrustN / NewtonsPerGram), Is.EqualTo(column("Thrust")).Within(0.001).Percent);
        Assert.That(points.Select(point => point.PowerW),
            Is.EqualTo(column("Voltage").Zip(column("Current"), (v, a) => v * a)).Within(0.001).Percent);
        Assert.That(points.Select(point => point.TorqueNm), Is.All.Null);
    }

    [Test]
    public void A_public_continuous_log_gives_the_plain_means_of_its_rows()
    {
        (IReadOnlyList<PerformancePoint> points, Func<string, double[]> column) = Public("Log_2019-11-05_171350.csv");
        double[] times = column("Time"), speeds = column("Motor Electrical Speed");
        double start = times[Array.FindIndex(speeds, rpm => rpm > 0)];
        double Mean(string name, double from, double to, Func<double, bool> counts) =>
            times.Zip(column(name)).Where(row => row.First >= from && row.First <= to && counts(row.Second)).Average(row => row.Second);
        double[] Means(string name, Func<double, bool> counts) =>
            [.. points.Select(point => (Middle: point.TimeS.Value, Half: point.Seconds.Value / 2))
                .Select(span => Mean(name, span.Middle - span.Half, span.Middle + span.Half, counts))];
        IEnumerable<double> Tared(string name) =>
            Means(name, double.IsFinite).Select(mean => Math.Abs(mean - Mean(name, 0, start - 1, double.IsFinite)));

        Assert.That(points, Has.Count.GreaterThan(20));
        Assert.That(points.Select(point => point.SpeedRadS / RadPerSPerRpm),
            Is.EqualTo(Means("Motor Electrical Speed", rpm => rpm > 0)).Within(1).Percent);
        Assert.That(points.Select(point => point.VoltageV), Is.EqualTo(Means("Voltage", double.IsFinite)).Within(0.01));
        Assert.That(points.Select(point => point.CurrentA), Is.EqualTo(Means("Current", double.IsFinite)).Within(0.05));
        Assert.That(points.Select(point => point.ThrustN / NewtonsPerGram), Is.EqualTo(Tared("Thrust")).Within(2));
        Assert.That(points.Select(point => point.TorqueNm), Is.EqualTo(Tared("Torque")).Within(5e-4));
    }

    /// <summary>The product's table, and the file's own columns, split at the commas.</summary>
    private static (IReadOnlyList<PerformancePoint> Points, Func<string, double[]> Column) Public(string name)
    {
        string path = Checkout.Shared($"public-logs/{name}");
        string[][] lines = [.. File.ReadAllLines(path).Select(line => line.Split(','))];
        Dictionary<string, double[]> columns = lines[0].Index().Where(header => header.Item.Length > 0).ToDictionary(
            header => header.Item,
            header => lines.Skip(1)
                .Select(cells => double.TryParse(cells[header.Index], CultureInfo.InvariantCulture, out double value) ? value : double.NaN)
                .ToArray());
        return (LogImport.Read(path, new ImportOptions())[0].Fit().SteadyPoints,
            start => columns.First(column => column.Key.StartsWith(start, StringComparison.Ordinal)).Value);
    }
}
