using System.Globalization;
using System.Numerics;
using HilBench.Logs;

namespace HilBench.Identification;

/// <summary>Fits one unit from its recordings. Thin or odd data gives missing figures with reasons, never an exception.</summary>
internal static class Calibrator
{
    private const double Smallest = 1e-20, Largest = 1e9;

    public static FitResult Fit(IReadOnlyList<Recording> recordings, FitOptions options)
    {
        // Warnings and reasons quote numbers, and are stored in the record.
        CultureInfo callers = CultureInfo.CurrentCulture;
        CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        try
        {
            return FitAll(recordings, options);
        }
        finally
        {
            CultureInfo.CurrentCulture = callers;
        }
    }

    private static FitResult FitAll(IReadOnlyList<Recording> recordings, FitOptions options)
    {
        var findings = new Findings();
        recordings = [.. recordings.Select(recording => WithoutAbsurdReadings(recording, findings))];
        Directions?[] directions = [.. recordings.Select(Directions.Of)];
        recordings = [.. recordings.Select((recording, i) => directions[i]?.Forward ?? recording)];
        foreach (string warning in recordings.SelectMany(recording => recording.Warnings))
        {
            findings.Warn(warning);
        }

        if (recordings.Any(recording => recording.Phases.Any(span => span.Phase == Phase.Flight)))
        {
            findings.Warn("This is a flight's log. Its commands answer its readings, so the lags, servo figures and limit curves are not the "
                + "unit's own, whatever their intervals say. Fit a calibration's log for those.");
        }

        findings.Warn(recordings.Max(each => MeasuredAir.Doubt(options.AirDensityKgM3 ?? each.AirDensityKgM3, each.MeasuredAirKgM3(), "given")));
        bool airIsOwn = options.AirDensityKgM3 is not null || (recordings.Count > 0 && recordings.All(recording => recording.AirIsOwn));
        options = options with
        {
            DiameterM = options.DiameterM ?? recordings.Select(recording => recording.DiameterM).FirstOrDefault(value => value > 0),
            EquilibriumSpeedRadPerS = options.EquilibriumSpeedRadPerS
                ?? recordings.Select(recording => recording.HoverSpeedRadPerS).FirstOrDefault(value => value > 0),
            AirDensityKgM3 = options.AirDensityKgM3
                ?? recordings.Select(recording => recording.AirDensityKgM3).FirstOrDefault(value => value > 0),
        };
        var rotor = new RotorFit(recordings, options, findings);
        ThrustOnlyFit? thrustOnly = ThrustOnlyFit.Of(recordings, findings);
        ReverseFit? reverse = ReverseFit.Of([.. directions.OfType<Directions>()], options, findings);
        ServoResult? servo = ServoFitter.Fit(recordings, findings);
        Plausibility.Check(rotor, findings);

        double[] volts = [.. rotor.Runs.SelectMany(run => run.Points).Select(point => point.Voltage).Where(value => value > 0)];
        bool anyVirtual = recordings.Any(recording => recording.IsVirtual == true);
        bool allReal = recordings.Count > 0 && recordings.All(recording => recording.IsVirtual == false);
        if (anyVirtual && recordings.Any(recording => recording.IsVirtual != true))
        {
            findings.Warn("Logs of a virtual rig were fitted together with others, so the whole record counts as virtual. Fit them apart.");
        }

        SteadyTable table = SteadyTable.Of(rotor, thrustOnly);
        var record = new CalibrationRecord
        {
            UnitName = options.UnitName ?? recordings.Select(recording => recording.UnitName).FirstOrDefault(name => name is not null)
                ?? recordings.Select(recording => Path.GetFileNameWithoutExtension(recording.Source.Name)).FirstOrDefault() ?? "unit",
            IsVirtual = anyVirtual ? true : allReal ? false : null,
            WasStopped = recordings.Any(recording => recording.WasStopped),
            RecordedAt = recordings.Min(recording => recording.RecordedAt),
            Sources = [.. recordings.Select(recording => recording.Source).Distinct()],
            Conditions = new(options.DiameterM, options.AirDensityKgM3, volts.Length > 0 ? volts.Min() : null,
                volts.Length > 0 ? volts.Max() : null)
            { AirDensityIsOwn = airIsOwn },
            Figures = findings.Figures,
            SpeedRange = rotor.SpeedRange,
            HoverSpeedRadPerS = rotor.HoverSpeed,
            ThrustCurve = rotor.Thrust?.Varying?.Curve,
            DragCurve = rotor.Torque?.Varying?.Curve,
            ThrustCell = rotor.Thrust?.Cell,
            TorqueCell = rotor.Torque?.Cell,
            PowerFit = rotor.Power?.Fit,
            ThrottleMap = rotor.ThrottleMap,
            ThrottleThrust = thrustOnly?.Map,
            ThrustPower = thrustOnly?.Power,
            Braking = rotor.Braking,
            StepShaping = recordings.Select(recording => recording.StepShaping).LastOrDefault(shaping => shaping is not null),
            ServoFit = servo?.Fit,
            Feedback = FeedbackFit.Of(rotor.Runs),
            MeasuredEnvelope = rotor.MeasuredEnvelope,
            PowerEnvelope = rotor.PowerEnvelope,
            LimitCurves = rotor.LimitCurves,
            Profile = Profile.Of(rotor, servo),
            SteadyPoints = table.Points,
            SteadyPointsFound = table.Found,
            Description = recordings.Aggregate(options.Description, (known, recording) => known.Or(recording.Description)),
            Vibration = VibrationFit.Of(rotor.Runs, findings),
            NotIdentified = findings.Reasons,
            Warnings = findings.Warnings,
        };
        return new FitResult(record, recordings, rotor, servo) { ThrustOnly = thrustOnly, Reverse = reverse };
    }

    /// <summary>
    /// No stand gives a billion of any SI unit, or a sliver next to zero. Either would overflow the powers that the fits take.
    /// </summary>
    private static Recording WithoutAbsurdReadings(Recording recording, Findings findings)
    {
        var signals = new Dictionary<Signal, Series>();
        foreach ((Signal signal, Series series) in recording.Signals.Where(each => each.Value.Count > 0))
        {
            if (AreSane(series.Values))
            {
                signals[signal] = series;
                continue;
            }

            int[] rows = [.. Enumerable.Range(0, series.Count).Where(row => Math.Abs(series.Values[row]) < Largest)];
            if (rows.Length < series.Count)
            {
                findings.Warn($"{signal}: {series.Count - rows.Length} readings are absurdly large, and were left out.");
            }

            if (rows.Length > 0)
            {
                signals[signal] = new([.. rows.Select(row => series.TimeS[row])],
                    [.. rows.Select(row => IsSane(series.Values[row]) ? series.Values[row] : 0)]);
            }
        }

        return recording with { Signals = signals };
    }

    private static bool IsSane(double value) => Math.Abs(value) is 0 or (> Smallest and < Largest);

    private static bool AreSane(double[] values)
    {
        int i = 0;
        for (; i + Vector<double>.Count <= values.Length; i += Vector<double>.Count)
        {
            Vector<double> size = Vector.Abs(new Vector<double>(values, i));
            Vector<long> inRange = Vector.GreaterThan(size, Vector.Create(Smallest)) & Vector.LessThan(size, Vector.Create(Largest));
            if ((inRange | Vector.Equals(size, Vector<double>.Zero)) != Vector<long>.AllBitsSet)
            {
                return false;
            }
        }

        return values[i..].All(IsSane);
    }
}
