using HilBench.Logs;
using Bounded = (double Start, double Min, double Max);

namespace HilBench.Identification;

/// <summary>A fitted servo, with the model's angle at each measured sample of the longest trace.</summary>
internal sealed record ServoResult(ServoFit Fit, Series Command, Series Tilt, double[] Modelled);

/// <summary>Fits a servo by simulating it on the logged commands. A limit stays in the model only if it clearly improves the fit.</summary>
internal sealed class ServoFitter
{
    private const int Lag = 0, Delay = 1, Rate = 2, Acceleration = 3, Backlash = 4;
    private const double Unlimited = 20, ClearGain = 0.8, DelayUnitS = 0.02, BacklashUnitRad = 0.02;
    private static readonly Bounded NoLimit = (Unlimited, Unlimited, Unlimited);

    private readonly ServoTrace[] traces;
    private readonly int count;

    private ServoFitter(ServoTrace[] traces) => (this.traces, count) = (traces, traces.Sum(trace => trace.Tilt.Count));

    public static ServoResult? Fit(IReadOnlyList<Recording> recordings, Findings findings)
    {
        ServoTrace[] traces = [.. recordings.Select(ServoTrace.Of).OfType<ServoTrace>()];
        ServoResult? result = traces.Length > 0 ? new ServoFitter(traces).Fit(findings) : null;
        if (result is null)
        {
            string reason = traces.Length > 0
                ? "The measured angle does not follow the command. Check the servo's power, its linkage and its sensor."
                : recordings.Any(recording => recording.TiltIsEstimated)
                    ? "The servo has no angle feedback. Fit an encoder to it, and run servo steps."
                : "No servo was moved with its angle logged against time. Run servo steps and a chirp.";
            foreach (Figure figure in Figure.OfServo)
            {
                findings.Set(figure, null, reason);
            }
        }

        return result;
    }

    private static ServoModel Model(ReadOnlySpan<double> values) => new(
        Math.Exp(values[Lag]), values[Delay] * DelayUnitS, Math.Exp(values[Rate]), Math.Exp(values[Acceleration]),
        values[Backlash] * BacklashUnitRad);

    private static Bounded Around(double value) => (Math.Log(value), Math.Log(value / 20), Math.Log(value * 20));

    /// <summary>The top rate over about 20 ms, so that the encoder's steps do not set it.</summary>
    private static double FastestRate(ServoTrace trace)
    {
        (double[] times, double[] angles) = trace.Tilt;
        int stride = (int)Math.Clamp(0.02 / Math.Max(trace.Tilt.Period(), 1e-4), 2, angles.Length / 4);
        double[] rates = [.. Enumerable.Range(0, angles.Length - stride).Where(i => times[i + stride] > times[i])
            .Select(i => Math.Abs(angles[i + stride] - angles[i]) / (times[i + stride] - times[i]))];
        return MathNet.Numerics.Statistics.ArrayStatistics.QuantileInplace(rates, 0.995);
    }

    private ServoResult? Fit(Findings findings)
    {
        bool hasSteps = traces.Any(trace => trace.HasSteps);
        CurveFit Solve(double lagS, double delay, Bounded rate, Bounded acceleration, bool backlash) => new(
            Residuals, count, (Math.Log(lagS), Math.Log(1e-3), Math.Log(5)), (delay, 0, 0.5 / DelayUnitS), rate, acceleration,
            backlash ? (0.2, 0, 0.5 / BacklashUnitRad) : (0, 0, 0));

        CurveFit lagOnly = Solve(0.05, 0.5, NoLimit, NoLimit, backlash: false);
        ServoTrace longest = traces.MaxBy(trace => trace.Tilt.Count)!;
        double[] residuals = new double[longest.Tilt.Count];
        double ratio = longest.Residuals(Model(lagOnly.Values), residuals), fastest = traces.Max(FastestRate) / Math.Abs(ratio);
        if (!(Math.Abs(ratio) > 0.01 && fastest > 0 && Sample.Rms(residuals) < 0.7 * Sample.Rms(Slope.Centred(longest.Tilt.Values))))
        {
            return null;
        }

        double lag = 0.7 * Model(lagOnly.Values).LagS, delay = 0.5 * lagOnly.Values[Delay];
        CurveFit best = hasSteps ? Solve(lag, delay, NoLimit, NoLimit, backlash: true) : lagOnly;
        CurveFit rated = Solve(lag, delay, Around(0.95 * fastest), NoLimit, hasSteps);
        best = rated.SumOfSquares < ClearGain * best.SumOfSquares ? rated : best;
        if (hasSteps)
        {
            ServoModel so = Model(best.Values);
            Bounded rate = best == rated ? Around(so.RateLimit) : NoLimit;
            CurveFit eased = Solve(so.LagS, 0.5 * best.Values[Delay], rate, Around(fastest / Math.Max(so.DeadTimeS, 0.01)), backlash: true);
            best = eased.SumOfSquares < ClearGain * best.SumOfSquares ? eased : best;
        }

        ratio = longest.Residuals(Model(best.Values), residuals);
        Report(best, Model(lagOnly.Values), Math.Abs(ratio), hasSteps, findings);
        if (Math.Abs(ratio - 1) > 0.1)
        {
            findings.Warn(
                $"The servo's measured angle is {ratio:F2} times its command. Check its direction, its travel and the units of both.");
        }

        return new ServoResult(
            new ServoFit(best.Rms, lagOnly.Rms, ratio), longest.Command, longest.Tilt,
                [.. longest.Tilt.Values.Zip(residuals, (angle, miss) => angle - miss)]);
    }

    private void Report(CurveFit fit, ServoModel lagOnly, double ratio, bool hasSteps, Findings findings)
    {
        double[] widths = fit.HalfWidths(blocks: 40);
        double period = traces.Max(trace => trace.Tilt.Period());
        Estimate? Positive(int index) => fit.Values[index] < Unlimited && widths[index] < 2
            ? new Estimate(Math.Exp(fit.Values[index]), Math.Exp(fit.Values[index] - widths[index]),
                Math.Exp(fit.Values[index] + widths[index]))
            : null;

        const string Hidden = "The servo's lag is hidden by its limits or by slow sampling. Add small servo steps, logged at 200 Hz.";
        const string NeedsSteps = "A smooth command cannot tell this from a lag. Run servo steps both ways.";
        Estimate? lag = Positive(Lag);
        Estimate dead = Estimate.Around(fit.Values[Delay], widths[Delay]).Times(DelayUnitS).Widened(period / 2).NotNegative();
        if (Model(fit.Values).LagS < period)
        {
            // A lag shorter than a sample is not measured, and as a gain it would promise a servo far quicker than it is.
            // The model without limits errs toward slow, so its figures stand in, with intervals that span both.
            lag = new Estimate(lagOnly.LagS, Math.Min(lag?.Low ?? Model(fit.Values).LagS, lagOnly.LagS), lagOnly.LagS + (period / 2));
            dead = new Estimate(lagOnly.DeadTimeS, Math.Min(dead.Low, lagOnly.DeadTimeS),
                Math.Max(dead.High, lagOnly.DeadTimeS + (period / 2)));
            findings.Warn(
                $"The servo's angle is sampled every {period * 1e3:F0} ms, too slowly to tell its lag from its dead time and limits. "
                + "The two are those of a model without limits, which errs toward slow. Log servo steps at 200 Hz.");
        }

        findings.Set(Figure.ServoTimeConstant, lag, Hidden);
        findings.Set(Figure.ServoGain, lag is null ? null : new Estimate(1 / lag.Value, 1 / lag.High, 1 / lag.Low), Hidden);
        findings.Set(Figure.ServoDeadTime, dead, Hidden);
        findings.Set(Figure.ServoRateLimit, Positive(Rate)?.Times(ratio), "The servo never reached a rate limit. Run larger servo steps.");
        findings.Set(
            Figure.ServoAccelerationLimit, Positive(Acceleration)?.Times(ratio),
            hasSteps ? "The servo showed no acceleration limit. Run larger servo steps, logged faster." : NeedsSteps);
        Estimate backlash = Estimate.Around(fit.Values[Backlash], widths[Backlash]).Times(BacklashUnitRad * ratio).NotNegative();
        findings.Set(Figure.ServoBacklash, hasSteps ? backlash : null, NeedsSteps);
    }

    private void Residuals(ReadOnlySpan<double> parameters, Span<double> residuals)
    {
        foreach (ServoTrace trace in traces)
        {
            trace.Residuals(Model(parameters), residuals[..trace.Tilt.Count]);
            residuals = residuals[trace.Tilt.Count..];
        }
    }
}
