using HilBench.Logs;

namespace HilBench.Identification;

/// <summary>The same fits, of the rows in which a reversible rotor ran backward. Only its loads go into the record.</summary>
internal sealed record ReverseFit(RotorFit Rotor, ThrustOnlyFit? ThrustOnly, Estimate? Neutral)
{
    /// <summary>Null where no log has such rows.</summary>
    public static ReverseFit? Of(IReadOnlyList<Directions> logs, FitOptions options, Findings findings)
    {
        if (logs.Count == 0)
        {
            return null;
        }

        var own = new Findings();
        Recording[] recordings = [.. logs.Select(log => log.Reverse)];
        var fit = new ReverseFit(
            new RotorFit(recordings, options, own), ThrustOnlyFit.Of(recordings, own),
                logs.Select(log => log.Neutral).FirstOrDefault(each => each is not null));
        findings.Offer(Figure.NeutralThrottle, fit.Neutral);
        findings.Offer(Figure.ReverseThrustCoefficient, own[Figure.ThrustCoefficient]);
        findings.Offer(Figure.ReverseDragCoefficient, own[Figure.DragCoefficient]);
        findings.Offer(Figure.ReverseMaxThrust, own[Figure.MaxThrust]);
        foreach (string warning in own.Warnings.Concat(Plausibility.OfLoads(fit.Rotor))
            .Where(warning => !warning.Contains("limit curves", StringComparison.Ordinal)))
        {
            findings.Warn($"In reverse: {warning}");
        }

        if (fit.Rotor.Thrust is null && fit.ThrustOnly is null && recordings.Any(recording => recording[Signal.Thrust] is not null))
        {
            findings.Warn($"The rows in reverse gave no thrust figure. {own.Reasons.GetValueOrDefault(Figure.ThrustCoefficient.Key)}");
        }

        return fit;
    }
}
