using HilBench.Allocation;
using HilBench.Files;
using HilBench.Flight;
using HilBench.Flight.Programs;
using HilBench.Identification;
using HilBench.Verdicts.Flights;

namespace HilBench.Verdicts.Checks;

/// <summary>
/// Asks whether an airframe will still fly. Its allocator believes the baselines, as the robot's does, while its arms behave as they
/// were measured today. Arms that are not on the rig are copies of the first one that is.
/// </summary>
internal sealed record Mission(Airframe Airframe, FlightMethod Method, IReadOnlyList<Trajectory> Trajectories, MissionSettings Settings)
{
    // Each step of the search for the fastest oscillation flies this many samples at most.
    private const int SearchSamples = 6;

    // A flight is lost whose attitude error passes both tracking_error and this many times that of the baselines' flight.
    private const double TrackingLeeway = 2;

    /// <summary>In seconds, from slow to fast.</summary>
    public static IReadOnlyList<double> Periods { get; } = [5, 4, 3, 2.5, .. Enumerable.Range(0, 33).Select(step => (40 - step) / 20.0)];

    /// <summary>It changes how long the flights take, and nothing else.</summary>
    public int Threads { get; init; } = Environment.ProcessorCount;

    /// <summary>The airframe with these units, by the arm that each stands for.</summary>
    /// <exception cref="InputException">They cannot carry it.</exception>
    public CalibratedAirframe Fitted(IReadOnlyList<(int Arm, CalibrationRecord Record)> units) => CalibratedAirframe.From(Airframe, ByArm(units));

    /// <summary>
    /// The airframe under its own conditions, or else under ordinary ones. An assumed battery is left out: it would hide what today's did.
    /// </summary>
    public static Airframe Conditioned(Airframe airframe)
    {
        Airframe flown = airframe.Conditions.Describe().Count > 0 ? airframe : airframe.UnderOrdinaryConditions();
        return flown.Conditions.Battery is { IsAssumed: true } ? flown with { Conditions = flown.Conditions with { Battery = null } } : flown;
    }

    public MissionOutcome NotFlown(Verdict verdict, string why) => new(Airframe.Name, Method.Name(), verdict) { NotFlown = why };

    /// <param name="believed">From <see cref="Fitted"/>, with the baselines.</param>
    /// <param name="today">The units as they were just measured.</param>
    /// <param name="progress">Hears the share done, from any thread.</param>
    /// <param name="cancellation">Gives an aborted outcome.</param>
    public MissionOutcome Fly(
        Airframe believed, IReadOnlyList<(int Arm, CalibrationRecord Record)> today, Action<double>? progress, CancellationToken cancellation)
    {
        try
        {
            CalibratedAirframe measured = Fitted(today);
            var options = new ParallelOptions { MaxDegreeOfParallelism = Threads, CancellationToken = cancellation };
            IReadOnlyList<UnitModel>[] plants =
                [.. Enumerable.Range(0, Settings.Samples).Select(sample => SampledUnits.Draw(measured.Airframe, ByArm(today), sample))];
            IReadOnlyList<UnitModel>[] asBelieved = [[.. believed.Arms.Select(arm => arm.Unit)]];
            var flown = new List<TrajectoryOutcome>();
            foreach (Trajectory trajectory in Trajectories)
            {
                FlightMetrics ofBaseline = FlyAll(believed, asBelieved, trajectory, options)[0];
                flown.Add(Summarize(trajectory, FlyAll(believed, plants, trajectory, options), ofBaseline));
                progress?.Invoke(flown.Count / (Trajectories.Count + 1.0));
            }

            bool banks = !believed.Layout().CanPushSideways;
            return new MissionOutcome(Airframe.Name, Method.Name(), flown.Max(each => each.Status).ToVerdict())
            {
                Trajectories = flown,
                Conditions = believed.Conditions.Describe(),
                Banks = banks,
                FastestPeriodS = banks ? null : FastestPeriod(believed, [.. plants.Take(SearchSamples)], options),
                BaselineFastestPeriodS = banks ? null : FastestPeriod(believed, asBelieved, options),
                Ranking = Method is ProgramMethod
                    ? MethodRanking.Of(this, believed, [.. measured.Airframe.Arms.Select(arm => arm.Unit)], cancellation)
                    : [],
                Warnings = measured.Warnings,
            };
        }
        catch (InputException error)
        {
            return NotFlown(Verdict.Fail, $"Today's units cannot fly it: {error.Message}");
        }
        catch (OperationCanceledException)
        {
            return NotFlown(Verdict.Aborted, "Stopped by the operator.");
        }
    }

    private CalibrationRecord[] ByArm(IReadOnlyList<(int Arm, CalibrationRecord Record)> units) =>
        [.. Airframe.Arms.Select((_, arm) => units.FirstOrDefault(unit => unit.Arm == arm, units[0]).Record)];

    private FlightMetrics[] FlyAll(Airframe believed, IReadOnlyList<UnitModel>[] plants, Trajectory trajectory, ParallelOptions options)
    {
        var flights = new FlightMetrics[plants.Length];
        Parallel.For(0, plants.Length, options, sample =>
            flights[sample] =
                SimulatedFlight.Fly(new FlightSetup(believed, Method, trajectory) { Seed = sample + 1, PlantUnits = plants[sample] }));
        return flights;
    }

    private TrajectoryOutcome Summarize(Trajectory trajectory, FlightMetrics[] flights, FlightMetrics ofBaseline)
    {
        // A body that ignores a fast manoeuvre may never diverge, and has not flown it either.
        double allowedRad = Math.Max(Settings.TrackingErrorRad, TrackingLeeway * ofBaseline.Peak.AttitudeRad);
        static string Peak(FlightMetrics flight) => $"{double.RadiansToDegrees(flight.Peak.AttitudeRad):F0} deg";
        string? Loss(FlightMetrics flight) =>
            !flight.Completed ? flight.Divergence ?? "it diverged"
            : flight.Peak.AttitudeRad > allowedRad ? $"the attitude error reached {Peak(flight)}, against {Peak(ofBaseline)} with the baselines"
            : flight.Oscillation;
        int completed = flights.Count(flight => Loss(flight) is null);
        double speed = Math.Max(0, flights.Min(flight => flight.SpeedMargin)), current = flights.Min(flight => flight.CurrentMargin);
        Status status = completed < (Settings.MinCompleted * flights.Length) - 1e-9 ? Status.Fail
            : completed < flights.Length || Math.Min(speed, current) < Settings.MinMargin ? Status.Marginal
            : Status.Pass;
        string? divergence = flights.Select(Loss).FirstOrDefault(loss => loss is not null);
        return new TrajectoryOutcome(trajectory.Name, status, flights.Length, completed, speed, current, divergence);
    }

    // Not diverging is not enough: a body that ignores a fast oscillation never errs by more than its amplitude.
    // The error grows as the period shortens, so the search halves the list.
    private double? FastestPeriod(Airframe believed, IReadOnlyList<UnitModel>[] plants, ParallelOptions options)
    {
        int tracked = -1, lost = Periods.Count;
        while (lost - tracked > 1)
        {
            int middle = (tracked + lost) / 2;
            Trajectory roll = Trajectory.Parse(FormattableString.Invariant($"roll:{Periods[middle]}"));
            bool tracks = FlyAll(believed, plants, roll, options)
                .All(flight => flight.Completed && flight.Peak.AttitudeRad <= Settings.TrackingErrorRad);
            (tracked, lost) = tracks ? (middle, lost) : (tracked, middle);
        }

        return tracked < 0 ? null : Periods[tracked];
    }
}
