using HilBench.Logs;
using Bounded = (double Start, double Min, double Max);

namespace HilBench.Identification;

/// <summary>A fitted servo, with the model's angle at each measured sample of the longest trace, and what was left out of it.</summary>
internal sealed record ServoResult(ServoFit Fit, Series Command, Series Tilt, double[] Modelled, IReadOnlyList<Window> Mistimed);

/// <summary>Fits a servo by simulating it on the logged commands. A limit stays in the model only if it clearly improves the fit.</summary>
internal sealed class ServoFitter
{
    public const string NoServo = "The arm has no servo.";

    private const int Lag = 0, Delay = 1, Rate = 2, Acceleration = 3, Backlash = 4, DeadbandShare = 5;
    private const double Unlimited = 20, DelayUnitS = 0.02, BacklashUnitRad = 0.02;

    // A term must take this share off what noise does not explain, and be five standard errors from none.
    private const double ClearShare = 0.2, ClearVariances = 25;

    // What no scatter shows: the model moves in ticks, which blur a lag and the run-up to full rate, and a pulse has steps of its own.
    private const double LagDoubtS = 0.05 * ServoTrace.LongestTickS, RunUpDoubtS = 0.4 * ServoTrace.LongestTickS, CommandDoubtRad = 5e-4;

    // Travel that is further than this from the command is worth correcting.
    private const double TravelTolerance = 0.05;
    private static readonly Bounded NoLimit = (Unlimited, Unlimited, Unlimited), None = (0, 0, 0);

    private readonly ServoTrace[] traces;
    private readonly int count;
    private readonly double noiseSquares;

    private ServoFitter(ServoTrace[] traces)
    {
        (this.traces, count) = (traces, traces.Sum(trace => trace.Tilt.Count));
        noiseSquares = traces.Sum(trace => trace.Tilt.Count * Math.Pow(NoiseRad(trace.Tilt), 2));
    }

    /// <summary>The standard deviation of one reading, from second differences, which the servo's own moves hardly reach.</summary>
    public static double NoiseRad(Series tilt) => Sample.RobustDeviation(
        Sample.Spread(tilt.Count - 2, 2000).Select(i => tilt.Values[i] - (2 * tilt.Values[i + 1]) + tilt.Values[i + 2])) / Math.Sqrt(6);

    public static ServoResult? Fit(IReadOnlyList<Recording> recordings, Findings findings)
    {
        ServoTrace[] traces = [.. recordings.Select(ServoTrace.Of).OfType<ServoTrace>()];
        ServoResult? result = traces.Length > 0 ? new ServoFitter(traces).Fit(findings) : null;
        if (result is null)
        {
            string reason = traces.Length > 0
                ? "The measured angle does not follow the command. Check the servo's power, its linkage and its sensor."
                : WhyNoTrace(recordings);
            foreach (Figure figure in Figure.OfServo)
            {
                findings.Set(figure, null, reason);
            }
        }
        else if (Math.Abs(result.Fit.TravelRatio - 1) > TravelTolerance)
        {
            findings.Warn(TravelWarning(result.Fit.TravelRatio, recordings.Select(each => each.ServoAnglesRad).FirstOrDefault()));
        }

        return result;
    }

    private static string WhyNoTrace(IReadOnlyList<Recording> recordings)
    {
        if (recordings.Any(recording => recording.TiltIsEstimated))
        {
            return "The servo has no angle feedback. Fit an encoder to it, and run servo steps.";
        }

        // Only the bench's own logs say whether their rig was virtual, and they hold a tilt command wherever there is a servo.
        bool hasNone = recordings.Count > 0 && recordings.All(each => each.IsVirtual is not null && each[Signal.TiltCommand] is null);
        return hasNone ? NoServo : "No servo was moved with its angle logged against time. Run servo steps and a chirp.";
    }

    // The ends of the pulse range give the ratio times the angles that the rig file claims for them.
    private static string TravelWarning(double ratio, (double First, double Last)? ends)
    {
        string Corrected(double angleRad) => $"\"{double.RadiansToDegrees(ratio * angleRad):0.#} deg\"";
        return $"The servo's measured angle is {ratio:F2} times its command. " + (ends is var (first, last)
            ? $"If the angle sensor is right, set servo_angle = [{Corrected(first)}, {Corrected(last)}], keep min_tilt and max_tilt "
                + "within that, and calibrate again."
            : "Check its direction, its travel and the units of both.");
    }

    private static ServoModel Model(ReadOnlySpan<double> values) => new(
        Math.Exp(values[Lag]), values[Delay] * DelayUnitS, Math.Exp(values[Rate]), Math.Exp(values[Acceleration]),
        values[Backlash] * BacklashUnitRad * (1 - values[DeadbandShare]), values[Backlash] * BacklashUnitRad * values[DeadbandShare]);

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
        CurveFit lagOnly = Solve(framed: false, 0.05, 0.5, NoLimit, NoLimit, None, None);
        ServoTrace longest = traces.MaxBy(trace => trace.Tilt.Count)!;
        double[] residuals = new double[longest.Tilt.Count];
        double ratio = longest.Residuals(Model(lagOnly.Values), residuals, framed: false), fastest = traces.Max(FastestRate) / Math.Abs(ratio);
        if (!(Math.Abs(ratio) > 0.01 && fastest > 0 && Sample.Rms(residuals) < 0.7 * Sample.Rms(Slope.Centred(longest.Tilt.Values))))
        {
            return null;
        }

        CurveFit best = Best(lagOnly, fastest, hasSteps);
        while (hasSteps && traces.Any(trace => LeavesOutMistimed(trace, Model(best.Values))))
        {
            best = Best(lagOnly, fastest, hasSteps);
            findings.Warn("A servo step began far earlier or later than the others, and was left out. Close other programs while the bench runs.");
        }

        ratio = longest.Residuals(Model(best.Values), residuals, hasSteps);
        Report(best, Model(lagOnly.Values), Math.Abs(ratio), hasSteps, FrameDoubtS(longest.WaitsS), findings);
        double deadband = Math.Abs(ratio) * Model(best.Values).DeadbandRad;
        return new ServoResult(
            new ServoFit(best.Rms, lagOnly.Rms, ratio) { DeadbandRad = deadband > 0 ? deadband : null },
            longest.Command, longest.Tilt, [.. longest.Tilt.Values.Zip(residuals, (angle, miss) => angle - miss)], [.. longest.Mistimed]);
    }

    private static bool LeavesOutMistimed(ServoTrace trace, ServoModel model)
    {
        trace.Residuals(model, new double[trace.Tilt.Count], framed: true);
        return trace.LeaveOutMistimed();
    }

    /// <summary>Tries a rate limit, an acceleration limit and a deadband in turn.</summary>
    private CurveFit Best(CurveFit lagOnly, double fastest, bool hasSteps)
    {
        Bounded backlash = hasSteps ? (0.2, 0, 0.5 / BacklashUnitRad) : None;
        double lag = 0.7 * Model(lagOnly.Values).LagS, delay = 0.5 * lagOnly.Values[Delay];
        CurveFit best = hasSteps ? Solve(framed: true, lag, delay, NoLimit, NoLimit, backlash, None) : lagOnly;
        best = Better(best, Solve(hasSteps, lag, delay, Around(0.95 * fastest), NoLimit, backlash, None));
        if (!hasSteps)
        {
            return best;
        }

        Bounded Kept(int index) => best.Values[index] < Unlimited ? Around(Math.Exp(best.Values[index])) : NoLimit;
        Bounded acceleration = Around(fastest / Math.Max(Model(best.Values).DeadTimeS, 0.01));
        best = Better(best, Solve(framed: true, Model(best.Values).LagS, 0.5 * best.Values[Delay], Kept(Rate), acceleration, backlash, None));
        backlash.Start = best.Values[Backlash];
        return Better(
            best, Solve(framed: true, Model(best.Values).LagS, best.Values[Delay], Kept(Rate), Kept(Acceleration), backlash, (0.5, 0, 1)));
    }

    private CurveFit Better(CurveFit simpler, CurveFit richer)
    {
        double gain = simpler.SumOfSquares - richer.SumOfSquares;
        bool isClear = gain > ClearShare * (simpler.SumOfSquares - noiseSquares) && gain > ClearVariances * noiseSquares / count;
        return isClear ? richer : simpler;
    }

    private CurveFit Solve(bool framed, double lagS, double delay, Bounded rate, Bounded acceleration, Bounded backlash, Bounded deadband) => new(
        (parameters, residuals) => Residuals(parameters, residuals, framed), count,
        (Math.Log(lagS), Math.Log(1e-3), Math.Log(5)), (delay, 0, 0.5 / DelayUnitS), rate, acceleration, backlash, deadband);

    /// <summary>The dead time is the mean of the steps' delays, so it is no surer than a mean of that many.</summary>
    private static double FrameDoubtS(IReadOnlyList<double> waitsS) =>
        waitsS.Count > 1 ? Sample.Student(waitsS.Count - 1) * Sample.Rms(waitsS) / Math.Sqrt(waitsS.Count - 1) : 0;

    private void Report(CurveFit fit, ServoModel lagOnly, double ratio, bool hasSteps, double frameDoubtS, Findings findings)
    {
        double[] widths = fit.HalfWidths(blocks: 40);
        double period = traces.Max(trace => trace.Tilt.Period());
        ServoModel model = Model(fit.Values);
        widths[Lag] = double.Hypot(widths[Lag], LagDoubtS / model.LagS);
        widths[Acceleration] = double.Hypot(widths[Acceleration], RunUpDoubtS * model.AccelerationLimit / model.RateLimit);
        widths[Backlash] = double.Hypot(widths[Backlash], CommandDoubtRad / BacklashUnitRad);
        Estimate? Positive(int index) => fit.Values[index] < Unlimited && widths[index] < 2
            ? new Estimate(Math.Exp(fit.Values[index]), Math.Exp(fit.Values[index] - widths[index]),
                Math.Exp(fit.Values[index] + widths[index]))
            : null;

        const string Hidden = "The servo's lag is hidden by its limits or by slow sampling. Add small servo steps, logged at 200 Hz.";
        const string NeedsSteps = "A smooth command cannot tell this from a lag. Run servo steps both ways.";
        Estimate? lag = Positive(Lag);
        Estimate dead = Estimate.Around(fit.Values[Delay], widths[Delay]).Times(DelayUnitS).Widened(period / 2).Widened(frameDoubtS)
            .NotNegative();
        if (model.LagS < period)
        {
            // A lag shorter than a sample is not measured, and as a gain it would promise a servo far quicker than it is.
            // The model without limits errs toward slow, so its figures stand in, with intervals that span both.
            lag = new Estimate(lagOnly.LagS, Math.Min(lag?.Low ?? model.LagS, lagOnly.LagS), lagOnly.LagS + (period / 2));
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

    private void Residuals(ReadOnlySpan<double> parameters, Span<double> residuals, bool framed)
    {
        foreach (ServoTrace trace in traces)
        {
            trace.Residuals(Model(parameters), residuals[..trace.Tilt.Count], framed);
            trace.ClearMistimed(residuals);
            residuals = residuals[trace.Tilt.Count..];
        }
    }
}
