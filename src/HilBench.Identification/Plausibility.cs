using HilBench.Files;
using HilBench.Logs;

namespace HilBench.Identification;

/// <summary>Warns of what a good fit can hide: figures that physics forbids, and sensors or supplies that misbehaved.</summary>
internal static class Plausibility
{
    public const string Poles = "A wrong pole count scales the speed, and with it every coefficient: check the speed with a tachometer.";

    // Of the largest load.
    private const double LargeOffset = 0.1;

    public static void Check(RotorFit rotor, Findings findings)
    {
        string Named(Run run, string text) => rotor.Runs.Count > 1 ? $"{run.Recording.Source.Name}: {text}" : text;
        IEnumerable<string?> warnings =
        [
            Efficiency(rotor.Power), PropellerSize(findings[Figure.Ct]), Sampling(rotor, findings), BusRise(rotor, findings),
            rotor.Power?.Fit.RelativeRms > 0.1 + (2 * rotor.Power?.RelativeNoise)
                ? $"The power model misses the steady points by {Percent(rotor.Power.Fit.RelativeRms)} RMS. "
                    + "Check the current sensor's zero."
                : null,
            rotor.Torque is not null && rotor.Steps.Count(step => step.Clips(Signal.Torque)) is > 0 and int clipped
                ? $"The torque cell saturates during {clipped} of the steps. "
                    + "They were left out of the inertia: use a larger cell or smaller steps."
                : null,
            .. OfLoads(rotor),
            .. rotor.Runs.SelectMany(run => OfRun(run).Select(text => Named(run, text))),
            .. rotor.Runs.Select(run => SpeedScale.Warning(rotor, run) is { } text ? Named(run, text) : null),
            .. rotor.Changes.Select(change => Named(change.Key, MapChanged(change.Value))),
        ];
        foreach (string? warning in warnings)
        {
            findings.Warn(warning);
        }
    }

    public static IEnumerable<string> OfLoads(RotorFit rotor) => [.. Cell(rotor.Thrust, "thrust", "N"), .. Cell(rotor.Torque, "torque", "N m")];

    /// <summary>The plain square law takes part of a curve for an offset, so the curve's own zero must agree.</summary>
    public static bool IsUntared(SquareLaw law, Run run) => law.Cells[run] is { FitsOffset: true, Offset: var offset }
        && Math.Min(Math.Abs(offset), Math.Abs(law.Varying?.Zeros[run] ?? offset)) > LargeOffset * law.Cell.MaxLoad;

    public static string Percent(double share) => $"{100 * share:F0} %";

    private static string MapChanged(MapChange change) =>
        $"The throttle map changed during the run: {Percent(change.Strong.Throttle)} throttle gave {Rpm.From(change.Strong.Speed):F0} RPM "
        + $"at {change.Strong.TimeS:F0} s, and {Percent(change.Weak.Throttle)} only {Rpm.From(change.Weak.Speed):F0} RPM "
        + $"at {change.Weak.TimeS:F0} s. An ESC does that when it derates. "
        + "The map, speed range, currents, lags and limit curves are those of the weaker state. "
        + "Cool the ESC, and check its temperature and low-voltage limits.";

    private static string? Efficiency(PowerModels? power) => power?.Fit.EfficiencyBySpeed.Max(band => (double?)band.Efficiency) switch
    {
        > 0.97 and var best => $"An efficiency of {Percent(best)} is impossible. Check the scales of torque and current. {Poles}",
        < 0.3 and var best =>
            $"The efficiency is at best {Percent(best)}, which is unlikely. Check the scales of torque and current. {Poles}",
        _ => null,
    };

    // Static CT runs from about 0.05 for fine-pitched two-bladers to about 0.3 for coarse ones with many blades.
    private static string? PropellerSize(Estimate? ct) => ct?.Value is < 0.035 or > 0.4
        ? $"A CT of {ct.Value:G2} is outside what propellers give (about 0.05 to 0.3). Check the diameter and the thrust's unit. {Poles}"
        : null;

    private static string? Sampling(RotorFit rotor, Findings findings)
    {
        double period = rotor.Responses.Select(response => response.Step.Run).Distinct().Select(run => run.Speed.Series.Period())
            .DefaultIfEmpty().Max();
        return (findings[Figure.TimeConstantUp] ?? findings[Figure.TimeConstantDown])?.Value is { } lag && lag < 2.5 * period
            ? $"Speed is sampled every {period * 1e3:F0} ms, too slowly for a lag of {lag * 1e3:F0} ms. "
                + "The lags and accelerations are rough: log it faster."
            : null;
    }

    private static string? BusRise(RotorFit rotor, Findings findings) =>
        rotor.Braking?.VoltageRiseV is { } rise && rise > 0.1 * findings[Figure.SupplyVoltage]?.Value
        ? $"Braking raised the supply by {rise:F1} V. "
            + "A bench supply cannot take current back, and may be damaged: use a battery or a brake resistor."
        : null;

    private static IEnumerable<string> Cell(SquareLaw? law, string name, string unit)
    {
        if (law is null)
        {
            yield break;
        }

        foreach (double ceiling in law.Ceilings.Values)
        {
            yield return $"The {name} cell saturates at {ceiling:G4} {unit}. "
                + "Those points were left out: use a larger cell to measure faster speeds.";
        }

        foreach ((Run run, TaredCell cell) in law.Cells)
        {
            if (cell.Drift is { } drift && Math.Abs(drift.Value) - drift.HalfWidth > 0.02 * law.Cell.MaxLoad)
            {
                yield return $"The {name} cell drifted by {drift.Value:G2} {unit} between rests, "
                    + $"{Percent(Math.Abs(drift.Value) / law.Cell.MaxLoad)} of the largest load. The drift was taken as steady. "
                    + "Let the cell warm up, and check that no cable pulls on it.";
            }

            if (IsUntared(law, run))
            {
                yield return $"The {name} cell was not tared, or wind blew on the rotor: an offset of {cell.Offset:G3} {unit} was fitted. "
                    + "Start the log at rest.";
            }
            else if (!cell.ShowsZero)
            {
                yield return $"The {name} cell's zero is unknown, and was taken on trust: the log has no rest and too few speeds. "
                    + "Start the log at rest.";
            }
        }

        if (law.Varying?.Friction is { } friction && friction > 0.005 * law.Cell.MaxLoad)
        {
            yield return $"The {name} cell reads {2 * friction:G2} {unit} differently on the way up and on the way down: the stand sticks. "
                + "The curve allows for that, but the inertia is rough. Free the stand's bearings and cables.";
        }

        if (law.Points.Max(each => each.Point.Speed) is var fastest && fastest < 1.05 * law.Points.Min(each => each.Point.Speed))
        {
            yield return $"The {name} coefficient is from one speed, {Rpm.From(fastest):F0} RPM, and may differ at others. Run a staircase.";
        }

        if (law.Outliers > 0)
        {
            yield return $"{law.Outliers} of {law.Outliers + law.Points.Count} steady points lay far off the {name} curve, "
                + "and were left out.";
        }

        double[] own = [.. law.Cells.Values.Select(cell => cell.Coefficient)];
        double[] againstCurve = [.. law.Cells.Values.Select(cell => Slope.Of([.. cell.Points.Select(point => law.Load(point.Speed))], cell.Loads))];
        double misfit = law.Varying?.RelativeRms ?? law.Cell.RelativeRms;
        if (own.Max() > 1.1 * own.Min() && againstCurve.Max() > 1.05 * againstCurve.Min())
        {
            yield return $"The logs disagree on the {name} coefficient, from {own.Min():G3} to {own.Max():G3}. "
                + "Check that they are of the same unit.";
        }
        else if (misfit > 0.2)
        {
            yield return $"The {name} misses its fitted curve by {Percent(misfit)} RMS. "
                + "Check the cell's size and mounting, and for wind.";
        }
    }

    private static IEnumerable<string> OfRun(Run run)
    {
        if (run.Kind == RunKind.Sweep && run.TopSpeed > 0)
        {
            yield return "The speed was never held, so slow stretches stood in for steady points. "
                + "Sensor lag and inertia bias them: run a staircase.";
        }

        // The running median that finds them fails at about twice this.
        if (run.Speed.Dropouts > 0.25 * run.Speed.Series.Count)
        {
            yield return $"{run.Speed.Dropouts} speed readings were dropouts, and were left out. Check the speed sensor.";
        }

        if (run.FalseRests > 0)
        {
            yield return $"The speed read zero at {run.FalseRests} steady points while the motor was driven. "
                + "They were left out: check the speed sensor.";
        }

        double[] volts = [.. run.Points.Select(point => point.Voltage).Where(value => value > 0)];
        if (volts.Length > 0 && volts.Min() < 0.85 * volts.Max())
        {
            yield return $"The supply sags from {volts.Max():F1} to {volts.Min():F1} V, which limits the top speed. "
                + "Use a stronger supply or a charged battery.";
        }

        // A rotor that the wind drives holds its speed on next to no current.
        double trickle = 0.02 * Math.Abs(run.Points.Select(point => point.Current).DefaultIfEmpty().Max());
        bool IsUnpowered(SteadyPoint point) => (point.Throttle <= 0 && !(point.Current > trickle)) || point.Current < -trickle;
        IEnumerable<SteadyPoint> turning = run.Points.Where(point => !point.IsRest && point.Speed > 0.1 * run.TopSpeed);
        if (run.Kind != RunKind.Sweep && turning.FirstOrDefault(IsUnpowered) is { } driven)
        {
            yield return $"The rotor holds {Rpm.From(driven.Speed):F0} RPM without power: it is windmilling. "
                + "These coefficients are not those of still air.";
        }

        if (run.CurrentSign < 0)
        {
            yield return "The current reads negative under load, so its sign was reversed.";
        }
    }
}
