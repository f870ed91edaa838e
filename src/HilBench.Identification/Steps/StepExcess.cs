using HilBench.Logs;

namespace HilBench.Identification;

/// <summary>
/// What a signal adds up to over a step, above its steady level: that is what went into the rotor. The level is drawn between
/// the windows just before and just after the step, so that tare, drift and the steady models' errors cancel.
/// </summary>
/// <remarks>
/// The sum fades in and out across those windows, and their levels are weighted by a parabola. The same weights on ω̇ give just the
/// windows' mean speeds and least-squares trends. So a rotor that is still settling biases nothing, and no single reading counts much.
/// </remarks>
internal sealed class StepExcess
{
    private readonly SpeedStep step;
    private readonly Series readings;
    private readonly Func<double, double> share;
    private readonly Level early, late;
    private readonly double before, timeBefore, timeAfter;

    /// <param name="step">Between two settled holds.</param>
    /// <param name="readings">Of the signal, over the step and both its windows.</param>
    /// <param name="steady">The shape of its steady level against speed.</param>
    public StepExcess(SpeedStep step, Series readings, Func<double, double> steady)
    {
        (this.step, this.readings, early, late) = (step, readings, readings.LevelIn(step.Before), readings.LevelIn(step.After));
        Series speed = step.Speed.Slice(new Window(step.Before.StartS, step.After.EndS));
        Series shape = speed with { Values = Array.ConvertAll(speed.Values, each => steady(each)) };
        double from = LevelOf(shape, step.Before), to = LevelOf(shape, step.After);
        share = each => (steady(each) - from) / (to - from);
        timeAfter = FadedSum(shape, from) / (to - from);
        timeBefore = step.During.Length + ((step.Before.Length + step.After.Length) / 2) - timeAfter;

        before = LevelOf(readings, step.Before);
        Change = LevelOf(readings, step.After) - before;
        Integral = FadedSum(readings, before) - (Change * timeAfter);
    }

    public double Integral { get; }

    /// <summary>Of the steady level. A sensor that reads L seconds late loses L times this from the integral.</summary>
    public double Change { get; }

    /// <summary>The integral's standard error: each level's own, and that of as many like samples within the step and the fades.</summary>
    public double Error
    {
        get
        {
            static double Variance(double error, Window window, double time)
            {
                double within = Math.Abs(time - (window.Length / 2));
                return error * error * ((within * within) + (window.Length * (within + (window.Length / 8))));
            }

            return Math.Sqrt(Variance(early.Error, step.Before, timeBefore) + Variance(late.Error, step.After, timeAfter));
        }
    }

    /// <summary>The same excess, of ω̇.</summary>
    public double SpeedChange => step.Change - (step.Speed.TrendIn(step.Before) * timeBefore) - (step.Speed.TrendIn(step.After) * timeAfter);

    /// <summary>When a share of the integral had come in, for a sensor that reads so late. NaN if it never did.</summary>
    public double TimeOf(double part, double lagS)
    {
        (double[] times, double[] values) = readings.Slice(step.During);
        double goal = part * (Integral + (lagS * Change)), sum = 0;
        double Excess(int i) => values[i] - before - (Change * share(step.Speed.At(times[i] - lagS)));
        for (int i = 1; i < times.Length; i++)
        {
            double gain = (Excess(i - 1) + Excess(i)) / 2 * (times[i] - times[i - 1]);
            if (sum < goal && sum + gain >= goal)
            {
                return double.Lerp(times[i - 1], times[i], (goal - sum) / gain);
            }

            sum += gain;
        }

        return double.NaN;
    }

    /// <summary>
    /// The standard error from what passes between the samples. Trapezoids miss a corner by up to a twelfth of its second difference.
    /// A stand's ringing shows as the odd samples' difference from the even ones, and falls off as the square of frequency.
    /// </summary>
    public double EdgeError()
    {
        (double[] times, double[] values) = readings.Slice(step.During);
        double corner = 0, oddLessEven = 0;
        for (int i = 1; i < values.Length - 1; i++)
        {
            double bend = values[i - 1] - (2 * values[i]) + values[i + 1];
            corner = Math.Max(corner, Math.Abs(bend));
            oddLessEven += (i % 2 == 0 ? bend : -bend) / 4;
        }

        // Noise alone gives a largest second difference of about five deviations.
        double noise = Math.Min(early.Deviation, late.Deviation);
        static double Beyond(double seen, double chance) => Math.Sqrt(Math.Max((seen * seen) - (chance * chance), 0));
        double miss = Math.Max(Beyond(corner, 5 * noise) / 12 / Math.Sqrt(2), Beyond(oddLessEven, noise * Math.Sqrt(values.Length)) / 4);
        return values.Length > 2 ? miss * (times[^1] - times[0]) / (values.Length - 1) : 0;
    }

    /// <summary>
    /// Steps that meet a sensor's samples at one moment all miss their edges alike, which their scatter does not show.
    /// This is 1 for such steps, and near 0 for many that meet them at any moment.
    /// </summary>
    public static double Alikeness(IEnumerable<StepExcess> steps)
    {
        static double Turn(StepExcess each)
        {
            double[] times = each.readings.TimeS;
            int next = Math.Min(Sample.FirstAtOrAfter(times, each.step.StartS), times.Length - 1);
            return 2 * Math.PI * (times[next] - each.step.StartS) * (times.Length - 1) / (times[^1] - times[0]);
        }

        double[] turns = [.. steps.Select(Turn)];
        return double.Hypot(turns.Average(Math.Cos), turns.Average(Math.Sin));
    }

    private static double LevelOf(Series series, Window window)
    {
        (int first, int count) = series.Indices(window).GetOffsetAndLength(series.Count);
        double sum = 0, weights = 0;
        for (int i = first; i < first + count; i++)
        {
            // The ends keep a trace of weight, for a window that holds no other sample.
            double weight = 1e-9 + ((series.TimeS[i] - window.StartS) * (window.EndS - series.TimeS[i]));
            (sum, weights) = (sum + (weight * series.Values[i]), weights + weight);
        }

        return sum / weights;
    }

    private double FadedSum(Series series, double level)
    {
        (Window first, Window last) = (step.Before, step.After);
        double Weighted(double time, double value) =>
            (value - level) * (time < first.EndS ? (time - first.StartS) / first.Length : time > last.StartS ? (last.EndS - time) / last.Length : 1);

        // By trapezoids, from nothing at the first window's start to nothing at the last one's end.
        (double[] times, double[] values) = series;
        double previousS = first.StartS, previous = 0, sum = 0;
        for (int i = 0; i < times.Length; i++)
        {
            double height = Weighted(times[i], values[i]);
            sum += (previous + height) * (times[i] - previousS);
            (previousS, previous) = (times[i], height);
        }

        return (sum + (previous * (last.EndS - previousS))) / 2;
    }
}
