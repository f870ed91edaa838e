using CsCheck;
using HilBench.Logs;

namespace HilBench.Identification.Tests;

internal sealed class TableTests
{
    private static readonly Figure[] Steady =
    [
        Figure.ThrustCoefficient, Figure.DragCoefficient, Figure.HoverThrustCoefficient, Figure.DragOverEfficiency, Figure.Efficiency,
        Figure.SupplyVoltage, Figure.SupplyResistance, Figure.MaxCurrent,
    ];

    [Test]
    public void Every_row_of_a_fine_table_is_a_point([Values(29, 40, 400)] int rows)
    {
        double[] speeds = [.. Enumerable.Range(0, rows).Select(row => 250 + (750.0 * row / rows))];

        FitResult fit = Calibrator.Fit([Loads(speeds, speed => Stand.Kf * speed * speed)], new FitOptions());

        Assert.That(fit.Rotor.Thrust.Points, Has.Count.EqualTo(rows));
        Assert.That(fit.NotesOn(fit.Recordings[0]), Has.One.Contains($"from {rows} of {rows} rows"));
    }

    [Test]
    public void Rows_that_are_left_out_are_counted()
    {
        double[] speeds = [100, 100, 100, 330, 500, 500, 500, 800, 1000, 1000, 1000];

        FitResult fit = Calibrator.Fit([Loads(speeds, speed => Stand.Kf * speed * speed)], new FitOptions());

        Assert.That(fit.NotesOn(fit.Recordings[0]), Has.One.Contains("In 2 rows the speed was changing").And.One.Contains("not fitted: 3."));
    }

    [Test]
    public void A_coefficient_that_rises_is_no_offset([Values(0.05, 0.2)] double power)
    {
        double[] speeds = [500, 600, 700, 800, 900, 1000];

        CalibrationRecord record = Loads(speeds, speed => Stand.Kf * speed * speed * Math.Pow(speed / 1000, power)).Fit();

        Assert.That(record.ThrustCoefficient.Value, Is.InRange(Stand.Kf * Math.Pow(0.5, power), Stand.Kf));
        Assert.That((record.ThrustCell.Offset, record.Warnings.Count), Is.EqualTo((0, 0)));
    }

    [TestCase(0, -0.3)]
    [TestCase(1, 0)]
    [TestCase(2, -0.3)]
    public void A_small_true_offset_is_fitted_and_flagged_unless_the_user_says_tared(int zero, double offset)
    {
        Recording table = Loads([500, 600, 700, 800, 900, 1000], speed => (Stand.Kf * speed * speed) - 0.3) with { Zero = (CellZero)zero };

        Assert.That(table.Fit().ThrustCell.Offset, Is.EqualTo(offset).Within(1e-9));
        Assert.That(table.Fit().Warnings.Any(warning => warning.Contains("outside every row's own ratio")), Is.EqualTo(offset != 0));
    }

    [Test]
    public void Two_propellers_in_one_table_give_no_coefficient()
    {
        double[] speeds = [.. Enumerable.Range(0, 12).Select(row => 500.0 + (40 * row))];

        CalibrationRecord record = Loads(speeds, speed => Stand.Kf * speed * speed * (speed % 80 == 20 ? 1 : 1.6)).Fit();

        Assert.That(record.ThrustCoefficient, Is.Null);
        Assert.That(record.NotIdentified["thrust_coefficient"], Does.StartWith("Withheld"));
    }

    [Test]
    public void A_throttle_map_that_misses_its_points_is_withheld()
    {
        double[] throttles = [0.2, 0.4, 0.6, 0.8, 0.2, 0.4, 0.6, 0.8];
        Recording table =
            Stand.Table((Signal.Throttle, throttles), (Signal.Speed, throttles.Select((throttle, row) => throttle * (row < 4 ? 1000 : 500))));

        Assert.That(table.Fit().NotIdentified["throttle_map"], Does.StartWith("Withheld"));
    }

    [Test]
    public void A_top_load_above_the_largest_reading_is_flagged()
    {
        double[] speeds = [.. Enumerable.Range(0, 30).Select(row => 300.0 + (24 * row))];

        CalibrationRecord record = Loads([0, .. speeds], speed => Stand.Kf * speed * speed * (1 - (0.14 * Math.Pow(speed / 1000, 6)))).Fit();

        Assert.That(record.Warnings, Has.One.Contains("the largest reading is"));
    }

    [Test]
    public void Thinning_a_table_moves_no_steady_figure_beyond_its_interval() => Holds((sweeps, random) =>
    {
        int stride = random.Next(2, 4);
        return sweeps.SelectMany(sweep => sweep.Where((_, row) => row % stride == 0 || row == sweep.Length - 1));
    });

    [Test]
    public void Repeating_a_table_moves_no_steady_figure_beyond_its_interval() => Holds((sweeps, random) => random.Next(2) == 0
        ? Enumerable.Repeat(sweeps, random.Next(2, 6)).SelectMany(table => table).SelectMany(sweep => sweep)
        : sweeps.SelectMany(sweep => sweep).SelectMany(row => new[] { row, row, row }));

    [Test]
    public void Reordering_its_sweeps_moves_no_steady_figure_beyond_its_interval() =>
        Holds((sweeps, random) => sweeps.OrderBy(_ => random.Next()).SelectMany(sweep => random.Next(2) == 0 ? sweep : Enumerable.Reverse(sweep)));

    private static Recording Loads(double[] speeds, Func<double, double> thrust) =>
        Stand.Table((Signal.Speed, speeds), (Signal.Thrust, speeds.Select(thrust)));

    /// <summary>The two intervals must meet. Each alone misses the other's value in one table of twenty, as a 95 % interval should.</summary>
    private static void Holds(Func<double[][][], Random, IEnumerable<double[]>> change) => Gen.Int.Check(seed =>
    {
        var random = new Random(seed);
        double[][][] sweeps = Sweeps(random);
        Signal[] signals = [Signal.Speed, Signal.Thrust, Signal.Torque, Signal.Voltage, Signal.Current,
            .. random.Next(2) == 0 ? [Signal.Throttle] : Array.Empty<Signal>()];
        CalibrationRecord Fit(double[][] rows) =>
            Stand.Table([.. signals.Select((signal, column) => (signal, rows.Select(row => row[column])))])
                .Fit(new FitOptions { EquilibriumSpeedRadPerS = 700 });

        (CalibrationRecord before, CalibrationRecord after) = (Fit([.. sweeps.SelectMany(sweep => sweep)]), Fit([.. change(sweeps, random)]));

        foreach (Figure figure in Steady)
        {
            Assert.That(after[figure]?.Value, Is.EqualTo(before[figure].Value).Within(before[figure].HalfWidth + (after[figure]?.HalfWidth ?? 0)),
                figure.Key);
        }
    }, cases: 40);

    // One to five sweeps of 12 to 40 rows, with or without a rest, of a propeller whose coefficients rise by up to a tenth.
    private static double[][][] Sweeps(Random random)
    {
        (int rows, double lowest, double rise, bool rests) =
            (random.Next(12, 41), 0.25 + (0.25 * random.NextDouble()), 0.1 * random.NextDouble(), random.Next(2) == 0);
        double Noise() => 1 + (0.01 * (random.NextDouble() - 0.5));
        double[] Row(double throttle)
        {
            double speed = 1000 * throttle * Noise(), square = speed * speed * (1 + (rise * throttle)),
                amps = Stand.Drag * square * speed / 12 * Noise();
            return [speed, Stand.Kf * square * Noise(), Stand.Drag * square * Noise(), 16 - (0.05 * amps) + (Noise() - 1), amps, throttle];
        }

        double[] throttles =
            [.. rests ? [0.0] : Array.Empty<double>(), .. Enumerable.Range(0, rows).Select(row => double.Lerp(lowest, 1, row / (rows - 1.0)))];
        return [.. Enumerable.Range(0, random.Next(1, 6)).Select(_ => throttles.Select(Row).ToArray())];
    }
}
