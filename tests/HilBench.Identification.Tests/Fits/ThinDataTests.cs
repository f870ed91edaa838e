using CsCheck;
using HilBench.Logs;

namespace HilBench.Identification.Tests;

internal sealed class ThinDataTests
{
    private static readonly Recording Short = new Stand { RateHz = 100, HoldS = 0.8 }.Record();

    [Test]
    public void No_recording_gives_a_reason_for_every_figure()
    {
        CalibrationRecord record = Calibrator.Fit([], new FitOptions()).Record;

        Assert.That(record.NotIdentified.Keys, Is.SupersetOf(Figure.All.Select(figure => figure.Key)));
        AssertSound(record);
    }

    [Test]
    public void A_motor_that_never_turned_says_so()
    {
        CalibrationRecord record = Short.With(Signal.Speed, (_, _) => 0).Fit();

        Assert.That(record.Figures, Is.Empty);
        Assert.That(record.NotIdentified["thrust_coefficient"], Does.Contain("never turned"));
    }

    [Test]
    public void A_dead_cell_gives_no_coefficient([Values(0, 0.01)] double noise)
    {
        var random = new Random(1);

        Assert.That(Short.With(Signal.Thrust, (_, _) => 3 + (noise * random.NextDouble())).Fit()
            .NotIdentified["thrust_coefficient"], Does.Contain("Check the cell"));
    }

    [Test]
    public void A_run_cut_anywhere_and_missing_any_signals_gives_a_sound_record() =>
        Gen.Select(Gen.Int[1, 1200], Gen.Int[0, 63], Gen.Int[0, 5].Select(i => Math.Max(1, i * i * i / 2))).Check(drawn =>
        {
            (int rows, int missing, int stride) = drawn;
            double[] Cut(double[] all) => [.. all.Take(rows).Where((_, row) => row % stride == 0)];
            AssertSound(Stand.Of(Short.Signals.Where((_, i) => ((missing >> i) & 1) == 0 || missing % 3 == 0)
                .ToDictionary(each => each.Key, each => new Series(Cut(each.Value.TimeS), Cut(each.Value.Values)))).Fit());
        });

    [Test]
    public void Nonsense_gives_a_sound_record() => Gen.Int.Check(seed => AssertSound(Nonsense(new Random(seed)).Fit()), cases: 400);

    /// <summary>
    /// Each signal is the true one, a constant, noise, a random staircase or a ramp, at any scale, on a clock that may stall.
    /// </summary>
    internal static Recording Nonsense(Random random)
    {
        int rows = random.GetItems([1, 2, 3, 7, 60, 400, 1200, 1200], 1)[0];
        double tick = random.GetItems([0, 1e-6, 0.01, 0.01, 0.01, 1, 1e4], 1)[0], stall = random.GetItems([1, 1, 1, 5, 200], 1)[0];
        double[] times = [.. Enumerable.Range(0, rows).Select(row => tick * stall * Math.Floor(row / stall))];
        var signals = new Dictionary<Signal, Series>();
        foreach (Signal signal in Enum.GetValues<Signal>().Where(_ => random.Next(8) > 0))
        {
            int kind = random.Next(9), count = random.Next(6) == 0 ? random.Next(1, rows + 1) : rows;
            double scale = random.GetItems([1, 1, 1, 1, 1, -1, 0, 1e-12, 1e-300, 1e5, 1e150], 1)[0], level = 0;
            double Value(int row) => scale * kind switch
            {
                0 => 5,
                1 => 900 * random.NextDouble(),
                2 => level = row % 80 == 0 ? 200 * random.Next(5) : level,
                3 => row,
                _ => (Short[signal] ?? Short[signal == Signal.Tilt ? Signal.Speed : Signal.Throttle]).Values[row],
            };
            signals[signal] = new Series(times[..count], [.. Enumerable.Range(0, count).Select(Value)]);
        }

        return Stand.Of(signals) with { HasTime = random.Next(5) > 0 };
    }

    /// <summary>Every figure is there or has a reason, and the record can be stored, read back and passes its schema.</summary>
    internal static void AssertSound(CalibrationRecord record)
    {
        using var folder = new ScratchFolder();
        record.Save(folder.File("record.json"));

        Assert.That(Figure.All.Where(figure => record[figure] is null != record.NotIdentified.ContainsKey(figure.Key)), Is.Empty);
        Assert.That(File.ReadAllText(folder.File("record.json")), Does.Not.Contain("NaN").And.Not.Contain("Infinity"));
        Assert.That(CalibrationRecord.Load(folder.File("record.json")).Figures.Keys, Is.EquivalentTo(record.Figures.Keys));
        Assert.That(RecordSchema.Faults(File.ReadAllText(folder.File("record.json"))), Is.Empty);
    }
}
