using HilBench.Logs;
using HilBench.Logs.Import;
using HilBench.Logs.Import.Columns;

namespace HilBench.Identification.Tests;

/// <summary>Files with the structure of real ones and known answers, and a run of real ESC firmware.</summary>
internal sealed class FieldInputTests
{
    [TestCase("01-no-rest-table.csv", "thrust_coefficient", 1.93e-5, 3.6)]
    [TestCase("02-fine-table.csv", "thrust_coefficient", 2e-5, 0.5)]
    [TestCase("03-repeated-sweeps.csv", "thrust_coefficient", 1.5e-5, 0.1)]
    [TestCase("03-repeated-sweeps.csv", "max_current", 12.0, 0.5)]
    [TestCase("04-two-throttles.csv", "thrust_coefficient", 7e-6, 0.1)]
    [TestCase("05-reversible-pwm.csv", "thrust_coefficient", 4e-4, 0.1)]
    [TestCase("05-reversible-pwm.csv", "reverse_thrust_coefficient", 3e-4, 0.1)]
    [TestCase("06-reversible-signed.csv", "thrust_coefficient", 8e-6, 0.2)]
    [TestCase("06-reversible-signed.csv", "reverse_thrust_coefficient", 4e-6, 0.2)]
    [TestCase("07-no-speed.csv", "max_thrust", 9.81, 0.1)]
    [TestCase("07-no-speed.csv", "supply_resistance", 0.05, 0.2)]
    [TestCase("08-thrust-only-step.csv", "thrust_time_constant_up", 0.060, 1)]
    [TestCase("09-several-propellers.csv", "thrust_coefficient", 6e-5, 0.1, "15 inch")]
    [TestCase("10-side-a-b.csv", "thrust_coefficient", 5e-4, 0.1, "", "thrust=col3")]
    [TestCase("11-apc-blocks.dat", "drag_coefficient", 5.20e-7, 0.1)]
    [TestCase("12-bracketed-scatter.txt", "thrust_coefficient", 1.5e-5, 0.1)]
    [TestCase("15-duty-beside-throttle.csv", "dead_time", 0.040, 1)]
    [TestCase("16-workbook.xlsx", "thrust_coefficient", 2e-5, 0.1)]
    [TestCase("17-one-hold.csv", "thrust_coefficient", 6e-5, 0.3)]
    [TestCase("17-one-hold.csv", "start_delay", 0.4, 3)]
    public void A_file_gives_its_right_result(string file, string key, double expected, double percent, string unit = "", string map = "")
    {
        var options = new ImportOptions { Map = ColumnChoice.Parse(map == "" ? [] : [map]) };

        CalibrationRecord record = LogSet.Read([Checkout.Shared($"field-inputs/{file}")], options, unit == "" ? null : unit)[0].Fit();

        Assert.That(record.Figures.Single(each => each.Key.Key == key).Value.Value, Is.EqualTo(expected).Within(percent).Percent);
        ThinDataTests.AssertSound(record);
    }

    [TestCase("am32-kiss.csv", 1)]
    [TestCase("am32-edt.csv", 1)]
    [TestCase("am32-truth.csv", 15)]
    public void A_slow_or_filtered_current_agrees_with_the_truth_within_its_intervals_and_warns(string file, int stride)
    {
        static Recording Read(string name) => LogImport.Read(Checkout.Shared($"traces/{name}"), new ImportOptions())[0];
        double[] Thin(double[] all) => [.. all.Where((_, row) => row % stride == 0)];
        CalibrationRecord truth = Read("am32-truth.csv").Fit();

        CalibrationRecord slow =
            Stand.Of(Read(file).Signals.ToDictionary(each => each.Key, each => new Series(Thin(each.Value.TimeS), Thin(each.Value.Values)))).Fit();

        Assert.That(slow.MaxCurrent.Holds(36.3), $"{slow.MaxCurrent}");
        Assert.That(slow.InertiaOverEfficiency?.Holds(truth.InertiaOverEfficiency.Value), Is.Not.False, $"{slow.InertiaOverEfficiency}");
        Assert.That(slow.Warnings, Has.One.Contains("filtered or logged slowly"));

        // The firmware reads its 16.8 V as 16.72, and no interval covers a sensor's own scale.
        Assert.That(slow.DragOverEfficiency.Value * (stride == 1 ? 16.8 / 16.72 : 1), Is.EqualTo(truth.DragOverEfficiency.Value)
            .Within(slow.DragOverEfficiency.HalfWidth + truth.DragOverEfficiency.HalfWidth));
        Assert.That(slow.Warnings.Any(warning => warning.Contains("current in steps of 1 A")), Is.EqualTo(file == "am32-edt.csv"));
        Assert.That(truth.Warnings, Has.None.Contains("filtered or logged slowly"));
    }
}
