using HilBench.Logs;

namespace HilBench.Identification;

/// <summary>A dead time and a first-order lag, fitted to one step through the throttle as it was logged.</summary>
/// <param name="Step">What was fitted.</param>
/// <param name="TimeConstant">With the interval that this step alone gives.</param>
/// <param name="Delay">From <see cref="SpeedStep.StartS"/>. It is a dead time only for a commanded step.</param>
/// <param name="Drive">What the rotor was asked for.</param>
internal sealed record StepResponse(SpeedStep Step, Estimate TimeConstant, Estimate Delay, StepDrive Drive)
{
    private const int MaxSamples = 200;

    // Behind a slow ramp, a short lag cannot be told from a dead time.
    private const double ResolvedShare = 0.5;

    /// <summary>Null where the step is over within a sample, or looks nothing like a lag.</summary>
    public static StepResponse? Fit(SpeedStep step) => Fit(step, null);

    /// <param name="step">Between two settled holds.</param>
    /// <param name="map">Gives the speeds that a ramp asks for on its way. Without it, they are taken to be straight in the throttle.</param>
    public static StepResponse? Fit(SpeedStep step, ThrottleMap? map)
    {
        var drive = new StepDrive(step, map);
        double early = step.TimeAt(step.From + (0.283 * step.Change)), late = step.TimeAt(step.From + (0.632 * step.Change));
        double behind = late - step.StartS - drive.TimeAt(0.632);
        double guess = drive.IsJump ? 1.5 * (late - early) : Math.Min(1.5 * (late - early), Math.Max(0.7 * behind, step.Speed.Period()));
        if (guess is not > 0)
        {
            return null;
        }

        double endS = Math.Min(Math.Max(late, step.Move.EndS) + (6 * guess), step.After.EndS);
        Series all = step.Speed.Slice(new Window(step.During.StartS - guess, endS));
        int[] rows = [.. Sample.Spread(all.Count, MaxSamples)];
        double[] times = [.. rows.Select(i => all.TimeS[i] - step.StartS)];
        double[] shares = [.. rows.Select(i => (all.Values[i] - step.From) / step.Change)];
        if (shares.Length < 5 || !shares.Any(share => share is > 0.1 and < 0.9))
        {
            return null;
        }

        void Residuals(ReadOnlySpan<double> parameters, Span<double> residuals)
        {
            drive.Follow(guess * Math.Exp(parameters[0]), guess * parameters[1], times, residuals);
            for (int i = 0; i < times.Length; i++)
            {
                residuals[i] = shares[i] - residuals[i];
            }
        }

        // A log that stamps a command and its first effect in one row has a dead time of up to a sample below zero.
        double earliest = (step.During.StartS - step.StartS) / guess;
        var fit = new CurveFit(Residuals, times.Length, (0, -2, 2), ((behind / guess) - 1, earliest, double.MaxValue));
        double[] widths = fit.HalfWidths(Math.Min(times.Length, 12));
        double lag = guess * Math.Exp(fit.Values[0]);
        return fit.Rms < 0.2 && widths.All(double.IsFinite)
            ? new StepResponse(step, Estimate.Around(lag, lag * widths[0]), Estimate.Around(fit.Values[1], widths[1]).Times(guess), drive)
            : null;
    }

    /// <summary>The mean lag of the small steps one way, or of the large ones where there are no others.</summary>
    public static Estimate? MeanLag(IEnumerable<StepResponse> responses, bool up) =>
        Mean([.. Typical(responses, up).Select(response => response.TimeConstant)]);

    /// <summary>From steps up, since a rotor that coasts has no sharp start. The log's clock leaves half a sample of doubt.</summary>
    public static Estimate? MeanDeadTime(IEnumerable<StepResponse> responses)
    {
        StepResponse[] commanded = [.. responses.Where(response => response.Step.IsCommanded)];
        StepResponse[] used = Typical(commanded, up: true) is { Length: > 0 } rising ? rising : Typical(commanded, up: false);
        return Mean([.. used.Select(response => response.Delay)])?.Widened(used[0].Step.Speed.Period() / 2).NotNegative();
    }

    /// <summary>From the command until a rotor at rest begins to turn. That is the ESC's start-up, and no dead time in flight.</summary>
    public static Estimate? MeanStartDelay(IEnumerable<StepResponse> responses)
    {
        StepResponse[] starts =
            [.. responses.Where(response => response is { Step: { IsCommanded: true, IsUp: true, IsTurning: false }, Drive.IsJump: true })];
        return Mean([.. starts.Select(response => response.Delay)])?.Widened(starts[0].Step.Speed.Period() / 2).NotNegative();
    }

    /// <summary>Never a start from rest or a coast to a stop.</summary>
    public static StepResponse[] Typical(IEnumerable<StepResponse> responses, bool up)
    {
        StepResponse[] oneWay = [.. responses.Where(response => response.Step.IsUp == up && response.Step.IsTurning)];
        static bool IsResolved(StepResponse response) => response.Drive.IsJump || response.TimeConstant.RelativeHalfWidth < ResolvedShare;
        return oneWay.GroupBy(response => (response.Step.IsSmall, IsResolved(response)))
            .MaxBy(group => group.Key)?.ToArray() ?? [];
    }

    // One or two steps cannot show their own spread, so their fits' intervals stand in for it.
    private static Estimate? Mean(Estimate[] each) => each switch
    {
        [] => null,
        [var one] => one,
        [var a, var b] => new Estimate((a.Value + b.Value) / 2, Math.Min(a.Low, b.Low), Math.Max(a.High, b.High)),
        _ => Sample.RobustMean([.. each.Select(estimate => estimate.Value)]),
    };
}
