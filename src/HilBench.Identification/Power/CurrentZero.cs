using HilBench.Logs;

namespace HilBench.Identification;

/// <summary>
/// What the current sensor reads with the rig armed and the rotor at rest: its own offset, the field of a relay's coil, and the
/// ESC's idle draw. Only the bench's own logs mark such a time; another stand's current is taken as read.
/// </summary>
/// <param name="Amps">In the sensor's own sign.</param>
/// <param name="IsCut">The sensor reads nothing below zero, like most ESCs' telemetry. It cannot show braking.</param>
internal sealed record CurrentZero(Estimate Amps, bool IsCut)
{
    private const int FewestPoints = 6;
    private const double NearCut = 1.25;

    public static CurrentZero None { get; } = new(Estimate.Around(0, 0), IsCut: false);

    /// <param name="recording">As read.</param>
    /// <param name="loaded">Its steady points under load, as read.</param>
    public static CurrentZero Of(Recording recording, IReadOnlyList<SteadyPoint> loaded)
    {
        if (recording[Signal.Current] is not { } current)
        {
            return None;
        }

        // The second half, since a tare may begin while the motor still brakes, and an ESC filters its reading.
        bool isCut = Scan.FirstOutside(current.Values, 0, 0, double.MaxValue) == current.Count && current.Values.Contains(0);
        Window[] tares =
        [
            .. from span in recording.Phases
               let window = new Window((span.StartS + span.EndS) / 2, span.EndS - (0.02 * (span.EndS - span.StartS)))
               where span.Phase == Phase.Tare && current.In(window).Length > 1 && recording[Signal.Throttle].LevelIn(window).Mean is not > 0
               select window,
        ];
        if (tares.Length == 0)
        {
            return None with { IsCut = isCut };
        }

        // Noise that is cut at zero has a raised mean, and still its true median.
        Level[] levels = [.. tares.Select(current.LevelIn)];
        double[] readings = isCut ? [.. tares.Select(tare => Sample.Median(current.Slice(tare).Values))] : [.. levels.Select(level => level.Mean)];
        double noise = 2 * Sample.Rms(levels.Select(level => level.Error)) / Math.Sqrt(levels.Length);
        Estimate zero = Estimate.Around(readings.Average(), noise).Widened((readings.Max() - readings.Min()) / 2);
        return new CurrentZero(isCut && zero.Value == 0 ? Hidden(loaded) ?? zero : zero, isCut);
    }

    /// <summary>Whether a current, with this zero taken out, is too near the cut to be read.</summary>
    public bool Hides(double amps) => IsCut && Amps.Value < 0 && amps < -NearCut * Amps.Value;

    public Recording TakenFrom(Recording recording) => Amps.Value != 0 && recording[Signal.Current] is { } current
        ? recording with
        {
            Signals = new Dictionary<Signal, Series>(recording.Signals)
            {
                [Signal.Current] = current with { Values = Array.ConvertAll(current.Values, amps => amps - Amps.Value) },
            },
        }
        : recording;

    /// <summary>
    /// A zero that lies below the cut shows only under load, as the current that the steady points lead to at no speed.
    /// The supply pays for friction (ω, ω²), the propeller (ω³) and the windings (ω⁴).
    /// </summary>
    private static Estimate? Hidden(IReadOnlyList<SteadyPoint> loaded)
    {
        SteadyPoint[] points = [.. loaded.Where(point => point.Current > 0 && point.Voltage > 0)];
        if (points.Length < FewestPoints)
        {
            return null;
        }

        // Readings near the cut are partly cut themselves.
        SteadyPoint top = points.MaxBy(point => point.Speed)!;
        Observation Observe(SteadyPoint point)
        {
            double share = point.Speed / top.Speed, sag = top.Voltage / point.Voltage, amps = point.Current / top.Current;
            return new([1, sag * share, sag * share * share, sag * Math.Pow(share, 3), sag * Math.Pow(share, 4)], amps, 0.002 + (0.01 * amps));
        }

        Observation[] observations = [.. points.Where(point => point.Current > 0.02 * top.Current).Select(Observe)];
        Estimate? zero = Regression.Fit(observations, [0.1, 0.04, 0.04, double.PositiveInfinity, 0.3])?[0].Times(top.Current);
        return zero?.Within(double.NegativeInfinity, 0);
    }
}
