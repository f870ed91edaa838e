using HilBench.Verdicts.Runs;

namespace HilBench.Verdicts.Checks;

/// <summary>
/// Names the likely causes of one unit's changes, by what physics says moves together. It never changes a verdict.
/// Each rule is one method, and each of its conditions one named line.
/// </summary>
/// <param name="items">One for each gauge, as it was judged.</param>
/// <param name="changes">What the loads and the power did.</param>
/// <param name="trip">What stopped the run, if anything did.</param>
internal sealed class Diagnosis(IReadOnlyList<CheckItem> items, LoadChanges changes, Trip? trip)
{
    // A reversed rotor or a safety stop comes before any matter of degree, and a second explanation of one change after the first.
    private const double Certain = 1000;
    private const double RunnerUp = 0.5;

    // Shares of the thrust's change. Damage takes less than the first from the drag, and a drag within the second has not moved.
    private const double MostDragLostToDamage = 0.85;
    private const double DragUnmoved = 0.15;

    // Air moves the drag as much as the thrust, within the first share of that change, and the inertia by less than the second.
    private const double AirDragMismatch = 0.25;
    private const double AirMostInertia = 0.4;

    // Less than this share of what weather can do is not worth naming.
    private const double LeastAirOfWeather = 0.3;

    // Friction that explains more than this share of a change is its cause.
    private const double MostlyFriction = 0.5;

    // A true change of the drag shows in the power by at least this share of itself.
    private const double LeastPowerFollowing = 0.3;

    // The share of the drag's change by which the power may be off it: where a cell gives the drag, and where it is guessed.
    private const double MeasuredDragLeeway = 0.3;
    private const double GuessedDragLeeway = 0.7;

    private static readonly Gauge[] Loads = [Gauge.Thrust, Gauge.Drag, Gauge.Inertia];
    private static readonly Gauge[] LoadsAndPower = [.. Loads, Gauge.HoverPower];
    private static readonly Gauge[] Responses = [Gauge.LagUp, Gauge.LagDown, Gauge.AccelerationUp, Gauge.AccelerationDown];

    /// <summary>The likeliest first. None where nothing changed.</summary>
    public IReadOnlyList<Cause> Causes()
    {
        Cause[] propeller = [.. IsReversed() ? Reversal() : Propeller()];
        Cause[] friction = [.. Friction(propellerBlamed: propeller.Any(cause => cause.IsOfPropeller))];
        Cause[] all =
        [
            .. propeller,
            .. Unbalance(propeller),
            .. friction,
            .. Blame(Cause.WeakBattery, [Gauge.SupplySag]),
            .. Esc(bearingBlamed: friction.Any(cause => cause.Name == Cause.WornBearing)),
            .. Blame(Cause.SlowServo, [Gauge.ServoRate, Gauge.ServoLag, Gauge.ServoDeadTime], [Gauge.ServoBacklash]),
            .. Blame(Cause.ServoBacklash, [Gauge.ServoBacklash], [Gauge.ServoRate]),
            .. Blame(Cause.DriftedCell, [Gauge.CellDrift]),
            .. Blame(Cause.PoorLink, [Gauge.LinkErrors, Gauge.LinkDelay]),
            .. SafetyStop(),
        ];
        return [.. all.OrderByDescending(cause => cause.Severity).DistinctBy(cause => cause.Name)];
    }

    private CheckItem Item(Gauge gauge) => items.First(item => item.Name == gauge.Key);

    private bool IsOff(Gauge gauge) => Item(gauge).IsOff;

    private bool IsReversed() => IsOff(Gauge.SpinDirection) || IsOff(Gauge.ThrustDirection);

    /// <summary>The torque's sign is the motor's. Thrust that turned round alone is a propeller of the other hand.</summary>
    private Cause[] Reversal()
    {
        bool motorTurnsAsBefore = Item(Gauge.SpinDirection).Status is not (Status.Fail or Status.Skipped);
        string name = motorTurnsAsBefore ? Cause.WrongPropeller : Cause.ReversedRotor;
        return Blame(name, [Gauge.SpinDirection, Gauge.ThrustDirection], [Gauge.Thrust], Certain);
    }

    private Cause[] Propeller() =>
        changes.Thrust is null ? PropellerWithoutThrustCell()
        : LooksLikeAir() ? Air()
        : IsOff(Gauge.Thrust) && !TorqueCellDisagrees() ? ChangedThrust()
        : Blame(TorqueCellDisagrees() ? Cause.DriftedCell : Cause.WrongPropeller, Loads, [Gauge.HoverPower]);

    /// <summary>A propeller that has grown lighter on the motor is chipped, or else smaller. With its inertia as before, it may be the air.</summary>
    private Cause[] PropellerWithoutThrustCell()
    {
        bool isMostlyFriction = Math.Abs(changes.Friction / changes.Power ?? 0) > MostlyFriction;
        if (!changes.AirAllowedFor && !IsOff(Gauge.Inertia))
        {
            return isMostlyFriction ? [] : Air();
        }

        bool dragFell = changes.BestDrag < 0;
        bool inertiaRoseMore = changes.Inertia > -changes.BestDrag;
        return dragFell && !inertiaRoseMore
            ? [.. Blame(Cause.ChippedPropeller, LoadsAndPower), .. Blame(Cause.WrongPropeller, LoadsAndPower, weight: RunnerUp)]
            : Blame(Cause.WrongPropeller, Loads);
    }

    /// <summary>Air moves thrust and drag alike, and inertia not at all.</summary>
    private bool LooksLikeAir()
    {
        bool dragMovedAlike = Math.Abs((changes.BestDrag / changes.Thrust) - 1 ?? double.NaN) < AirDragMismatch;
        bool inertiaMoved = IsOff(Gauge.Inertia) || Math.Abs(changes.Inertia / changes.Thrust ?? 0) > AirMostInertia;
        bool ratioFailed = Item(Gauge.Thrust).Status == Status.Fail;
        return !changes.AirAllowedFor && dragMovedAlike && !inertiaMoved && !ratioFailed;
    }

    private Cause[] Air()
    {
        double severity = Math.Abs(Math.Exp(changes.BestDrag ?? 0) - 1) / UnknownAir.Weather;
        Gauge[] shownIn = (changes.Thrust ?? changes.Drag) is null ? [Gauge.HoverPower] : [Gauge.Thrust, Gauge.Drag];
        bool isWorthSaying = shownIn.Any(gauge => Item(gauge) is { Status: > Status.Pass, Change: not null });
        bool isLarge = severity > LeastAirOfWeather;
        return isWorthSaying && isLarge ? [Cause.Of(items[0].UnitName, Cause.AirDensity, Evidence(LoadsAndPower), severity)] : [];
    }

    /// <summary>A torque cell's scale moves the drag and the inertia that it reads, while the power stays with the thrust.</summary>
    private bool TorqueCellDisagrees()
    {
        double? dragBeyondThrust = changes.Drag - changes.Thrust;
        double? powerBeyondThrust = changes.DragByPower - changes.Thrust;
        bool dragIsOff = IsOff(Gauge.Drag) || (IsOff(Gauge.Thrust) && !changes.AirAllowedFor);
        bool powerStayed = powerBeyondThrust / dragBeyondThrust < LeastPowerFollowing;
        bool inertiaWentAgainst = changes.Inertia / dragBeyondThrust <= 0;
        return dragIsOff && powerStayed && !inertiaWentAgainst && !(changes.AirAllowedFor && IsOff(Gauge.Thrust));
    }

    /// <summary>
    /// Damage spoils lift first. Another diameter moves thrust by its fourth power, and drag and inertia by its fifth.
    /// A thrust cell's scale moves nothing but the thrust.
    /// </summary>
    private Cause[] ChangedThrust()
    {
        double thrust = Math.Log(1 + Item(Gauge.Thrust).Change ?? 1);
        bool dragFellAsMuch = changes.AirAllowedFor && changes.BestDrag / thrust > MostDragLostToDamage;
        bool grewHeavier = changes.Inertia > Math.Abs(thrust);
        bool isDamaged = thrust < 0 && !dragFellAsMuch && !grewHeavier;
        bool dragStayed = Math.Abs(changes.BestDrag / thrust ?? double.NaN) < DragUnmoved;
        bool thrustMovedAlone = dragStayed && !IsOff(Gauge.Inertia) && !IsOff(Gauge.HoverPower);

        string[] names = (isDamaged, thrustMovedAlone) switch
        {
            (true, false) => [Cause.ChippedPropeller],
            (true, true) => [Cause.ChippedPropeller, Cause.DriftedCell],
            (false, true) => [Cause.DriftedCell, Cause.WrongPropeller],
            (false, false) => [Cause.WrongPropeller],
        };
        return FrictionExplains(thrust)
            ? []
            : [.. names.SelectMany((name, rank) => Blame(name, Loads, [Gauge.HoverPower], Math.Pow(RunnerUp, rank)))];
    }

    /// <summary>With neither the air nor a torque cell, thrust was held against power, and so falls with a worn bearing too.</summary>
    private bool FrictionExplains(double thrust)
    {
        bool heldAgainstPower = !changes.AirAllowedFor && changes.Drag is null;
        return heldAgainstPower && thrust < 0 && changes.Friction > -thrust * MostlyFriction;
    }

    /// <summary>A chip or another propeller changes the balance too, and is then the better explanation.</summary>
    private Cause[] Unbalance(Cause[] propeller)
    {
        bool hasAccelerometer = items.Any(item => item.Name == Gauge.Vibration.Key);
        double mostSeverity = propeller.Where(cause => cause.IsOfPropeller).Min(cause => (double?)cause.Severity) * RunnerUp ?? double.MaxValue;
        Cause[] causes = hasAccelerometer ? Blame(Cause.UnbalancedPropeller, [Gauge.Vibration], [Gauge.Thrust]) : [];
        return [.. causes.Select(cause => cause with { Severity = Math.Min(cause.Severity, mostSeverity) })];
    }

    /// <summary>Bearing friction acts between rotor and stator, so it costs power and shows in no cell.</summary>
    private Cause[] Friction(bool propellerBlamed)
    {
        if (changes.UnexplainedPower is not { } unexplained || Item(Gauge.HoverPower).Limit is not { } limit)
        {
            return [];
        }

        double leeway = (changes.Drag is null ? GuessedDragLeeway : MeasuredDragLeeway) * Math.Abs(changes.ExplainingDrag);
        bool isClear = Math.Abs(unexplained) > Math.Max(leeway, Math.Log(1 + limit.Marginal));

        // A chip takes power away, and so can hide a bearing's.
        bool isBearing = unexplained > 0 && (IsOff(Gauge.HoverPower) || propellerBlamed);
        bool isSensor = unexplained < 0 && IsOff(Gauge.HoverPower) && !propellerBlamed;
        string[] evidence = Evidence([Gauge.HoverPower, Gauge.Drag, Gauge.Thrust]);
        double severity = Math.Abs(Math.Exp(unexplained) - 1) / limit.Fail;
        return isClear && (isBearing || isSensor)
            ? [Cause.Of(items[0].UnitName, isBearing ? Cause.WornBearing : Cause.CurrentSensor, evidence, severity)]
            : [];
    }

    /// <summary>Another inertia, a sagging supply and friction all change how the rotor answers. None of them delays its start.</summary>
    private Cause[] Esc(bool bearingBlamed)
    {
        bool responseIsExplained = IsOff(Gauge.Inertia) || IsOff(Gauge.SupplySag) || bearingBlamed;
        return Blame(Cause.EscSettings, responseIsExplained ? [Gauge.DeadTime] : [.. Responses, Gauge.DeadTime], [Gauge.Inertia, Gauge.SupplySag]);
    }

    private Cause[] SafetyStop()
    {
        string? name = trip?.Cause switch { TripCause.UnderVoltage => Cause.WeakBattery, TripCause.LinkLost => Cause.PoorLink, _ => null };
        return name is null ? [] : [Cause.Of(items[0].UnitName, name, [$"Safety stop: {trip?.Message.TrimEnd('.')}"], Certain)];
    }

    /// <summary>The cause, if any of its leading gauges is off.</summary>
    private Cause[] Blame(string name, Gauge[] leading, Gauge[]? context = null, double weight = 1) =>
        leading.Select(Item).Where(item => item.IsOff).Max(item => item.Severity) is { } severity
            ? [Cause.Of(items[0].UnitName, name, Evidence([.. leading, .. context ?? []]), weight * severity)]
            : [];

    private string[] Evidence(Gauge[] gauges) =>
        [.. gauges.Select(Item).Where(item => item is { Change: not null, Status: not Status.Skipped }).Select(item => item.Evidence)];
}
