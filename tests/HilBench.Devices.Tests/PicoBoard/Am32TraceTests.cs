using System.Globalization;
using HilBench.Devices.PicoBoard;

namespace HilBench.Devices.Tests.PicoBoard;

/// <summary>The replies of AM32's own firmware, against the state of the motor model that it drove.</summary>
public sealed class Am32TraceTests
{
    private const double ReplyPeriodS = 0.002;

    [Test]
    public void Its_steady_speeds_are_read_without_the_bias_of_its_cut_periods()
    {
        double[][] truth = [.. File.ReadLines(Checkout.Shared("traces/am32-truth.csv")).Skip(1).Select(line => Numbers(line.Split(',')))];
        var output = new PicoOutput(0, 0, EscMode.Dshot300, PeriodsPerTurn: 7);
        List<(double Throttle, double Read, double Plain)> errors = [];
        foreach (string[] reply in File.ReadLines(Checkout.Shared("traces/am32-replies.hex")).Skip(1).Select(line => line.Split(' ')))
        {
            int bits = Convert.ToInt32(reply[1], 16) >> 4, row = (int)Math.Round((Numbers(reply[..1])[0] - truth[0][0]) / ReplyPeriodS);
            bool isSteady = row < truth.Length && truth[row][1] > 0 && truth[row - 200][1] == truth[row][1] && truth[row + 1][1] == truth[row][1];
            if (isSteady && ((bits & 0x100) != 0 || bits < 0x100))
            {
                uint ticks = (uint)(2 * ((bits & 0x1FF) << (bits >> 9)));
                double speed = truth[row][2];
                errors.Add((truth[row][1], (output.Reciprocal(Dshot.MiddleOfStep(ticks)) / speed) - 1, (output.Reciprocal(ticks) / speed) - 1));
            }
        }

        var levels = errors.GroupBy(each => each.Throttle).Select(level => (Read: level.Average(e => e.Read), Plain: level.Average(e => e.Plain))).ToList();
        TestContext.Out.WriteLine($"{levels.Count} levels: {levels.Average(level => level.Read):P3} against {levels.Average(level => level.Plain):P3}");
        Assert.That(levels.Average(level => level.Plain), Is.GreaterThan(0.001));
        Assert.That(levels.Average(level => level.Read), Is.EqualTo(0).Within(0.0003));
        Assert.That(levels.Select(level => level.Read), Has.Exactly(9).Items.And.All.EqualTo(0).Within(0.002));
    }

    private static double[] Numbers(string[] texts) => [.. texts.Select(text => double.Parse(text, CultureInfo.InvariantCulture))];
}
