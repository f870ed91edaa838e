using HilBench.Verdicts.Runs;

namespace HilBench.Verdicts.Checks;

/// <summary>An explanation of what changed. The properties' names, in snake case, are the keys of <c>likely_causes</c>.</summary>
/// <param name="UnitName">Whose it is.</param>
/// <param name="Name">Never changes. Where the virtual rig can inject the fault, this is its name there.</param>
/// <param name="Summary">What is thought to be wrong, and what to do.</param>
/// <param name="Evidence">The changes, and the lack of change, that point to it.</param>
/// <param name="Severity">Its leading change over the fail limit. It orders the causes, and is no probability.</param>
internal sealed record Cause(string UnitName, string Name, string Summary, IReadOnlyList<string> Evidence, double Severity);

/// <summary>Reads likely causes from the pattern of one unit's changes, by what physics says moves together.</summary>
/// <param name="items">One for each gauge.</param>
/// <param name="trip">What stopped the run, if anything did.</param>
/// <param name="airAllowedFor">Both runs gave their air density.</param>
internal sealed class Diagnosis(IReadOnlyList<CheckItem> items, Trip? trip, bool airAllowedFor)
{
    // A reversed rotor or a safety stop comes before any matter of degree, and a second explanation of one change after the first.
    private const double Certain = 1000, RunnerUp = 0.5;

    // Of the power at hover, about this share goes to the propeller and the heat that its torque makes.
    private const double PropellerShareOfPower = 0.9;

    private static readonly Dictionary<string, string> Summaries = new()
    {
        ["reversed-rotor"] = "The rotor turns the other way. Swap two motor leads back, or undo the ESC's direction setting.",
        ["chipped-propeller"] = "A chipped, bent or upside-down propeller: it lost more thrust than drag. Inspect the blades, and replace it.",
        ["wrong-propeller"] = "Another propeller than the baseline's. Check its diameter, pitch and hand.",
        ["air-density"] = "Thinner or denser air: thrust and drag moved alike, and inertia did not. Give air_density for both runs.",
        ["drifted-cell"] = "A load cell has drifted, so the bench is in doubt. Let it warm up, free its cables, and check it with a known mass.",
        ["worn-bearing"] =
            "A worn bearing or other friction: the propeller does not explain the power. Turn the bell by hand, and feel for grit.",
        ["current-sensor"] = "Less power, which the propeller does not explain. Check the current sensor's zero and scale against a meter.",
        ["slow-servo"] = "A slow servo. Check its supply voltage, and its gears and cables for drag.",
        ["servo-backlash"] = "Play between the servo and the arm. Tighten the horn and linkage, and check the gears for wear.",
        ["weak-battery"] = "A weak battery or a poor connection: the supply sags under load. Try another pack, and check the connectors.",
        ["esc-settings"] = "The motor answers differently, with the same propeller and supply. Check the ESC's settings and the motor's leads.",
        ["poor-link"] = "A poor link to a device. Check its cable and ground, and keep it away from the motor leads.",
    };

    private readonly List<Cause> causes = [];

    /// <summary>The likeliest first. None where nothing changed.</summary>
    public IReadOnlyList<Cause> Causes()
    {
        causes.Clear();
        if (!FindReversal())
        {
            FindPropeller();
        }

        FindFriction();
        Add("weak-battery", [Gauge.SupplySag]);
        FindEsc();
        Add("slow-servo", [Gauge.ServoRate, Gauge.ServoLag, Gauge.ServoDeadTime], [Gauge.ServoBacklash]);
        Add("servo-backlash", [Gauge.ServoBacklash], [Gauge.ServoRate]);
        Add("drifted-cell", [Gauge.CellDrift]);
        Add("poor-link", [Gauge.LinkErrors, Gauge.LinkDelay]);
        if (trip is { Cause: TripCause.UnderVoltage or TripCause.LinkLost })
        {
            string name = trip.Cause == TripCause.UnderVoltage ? "weak-battery" : "poor-link";
            causes.Add(new Cause(items[0].UnitName, name, Summaries[name], [$"Safety stop: {trip.Message.TrimEnd('.')}"], Certain));
        }

        return [.. causes.OrderByDescending(cause => cause.Severity).DistinctBy(cause => cause.Name)];
    }

    private CheckItem Item(Gauge gauge) => items.First(item => item.Name == gauge.Key);

    /// <summary>The change as a logarithm, in which power laws are straight. Null where it was not measured well enough.</summary>
    private double? Log(Gauge gauge) => Item(gauge) is { Status: Status.Pass or Status.Marginal or Status.Fail, Change: { } change }
        ? Math.Log(1 + change)
        : null;

    private bool FindReversal()
    {
        // The torque's sign is the motor's. Thrust that turned round alone is a propeller of the other hand.
        Gauge[] directions = [Gauge.SpinDirection, Gauge.ThrustDirection];
        bool motor = Item(Gauge.SpinDirection).IsOff || Item(Gauge.SpinDirection).Status == Status.Skipped;
        return Add(motor ? "reversed-rotor" : "wrong-propeller", directions, [Gauge.Thrust], Certain);
    }

    // Another diameter moves thrust by its fourth power, and drag and inertia by its fifth. Damage spoils lift first, and takes
    // little mass. Air moves thrust and drag alike, and inertia not at all. A cell's scale moves only what that cell reads.
    private void FindPropeller()
    {
        Gauge[] loads = [Gauge.Thrust, Gauge.Drag, Gauge.Inertia], power = [Gauge.HoverPower];
        double? drag = Log(Gauge.Drag) ?? (Log(Gauge.HoverPower) / PropellerShareOfPower);
        if (Log(Gauge.Thrust) is not { } thrust)
        {
            // Without thrust, a propeller that has grown lighter on the motor may be either.
            bool lighter = drag < 0 && !(Log(Gauge.Inertia) > -drag);
            Gauge[] leading = lighter ? [.. loads, .. power] : loads;
            Add("chipped-propeller", lighter ? leading : []);
            Add("wrong-propeller", leading, weight: lighter ? RunnerUp : 1);
            return;
        }

        if (!Item(Gauge.Thrust).IsOff)
        {
            bool powerAgrees = !Item(Gauge.Drag).IsOff || !(Log(Gauge.HoverPower) / drag < 0.3);
            Add(powerAgrees ? "wrong-propeller" : "drifted-cell", loads, power);
            return;
        }

        (double? dragShare, double? inertiaShare) = (drag / thrust, Log(Gauge.Inertia) / thrust);
        bool alike = dragShare is > 0.75 and < 1.25 && inertiaShare is > -0.4 and < 0.4;
        bool alone = dragShare is > -0.15 and < 0.15 && !Item(Gauge.Inertia).IsOff && !Item(Gauge.HoverPower).IsOff;
        bool damaged = thrust < 0 && !(dragShare > 0.85) && !(inertiaShare > 1.1);
        string propeller = damaged ? "chipped-propeller" : "wrong-propeller";
        string[] names = alike && !airAllowedFor ? ["air-density", propeller]
            : alone ? damaged ? [propeller, "drifted-cell"] : ["drifted-cell", propeller]
            : [propeller];
        foreach ((int rank, string name) in names.Index())
        {
            Add(name, loads, power, Math.Pow(RunnerUp, rank));
        }
    }

    // Bearing friction acts between rotor and stator, so it costs power and shows in no cell.
    private void FindFriction()
    {
        CheckItem item = Item(Gauge.HoverPower);
        if (Log(Gauge.HoverPower) is not { } power || item.Limit is not { } limit)
        {
            return;
        }

        // Without a torque cell, drag is taken to follow the thrust, or else the inertia. Either is only a rough guide.
        double drag = Log(Gauge.Drag) ?? Log(Gauge.Thrust) ?? Log(Gauge.Inertia) ?? 0;
        double unexplained = power - (PropellerShareOfPower * drag), leeway = (Log(Gauge.Drag) is null ? 0.7 : 0.3) * Math.Abs(drag);
        bool propellerBlamed = causes.Exists(cause => cause.Name.EndsWith("propeller", StringComparison.Ordinal));
        bool stands = unexplained > 0 ? item.IsOff || propellerBlamed : item.IsOff && !propellerBlamed;
        if (stands && Math.Abs(unexplained) > Math.Max(leeway, Math.Log(1 + limit.Marginal)))
        {
            string name = unexplained > 0 ? "worn-bearing" : "current-sensor";
            string[] evidence = Evidence([Gauge.HoverPower, Gauge.Drag, Gauge.Thrust]);
            causes.Add(new Cause(item.UnitName, name, Summaries[name], evidence, Math.Abs(Math.Exp(unexplained) - 1) / limit.Fail));
        }
    }

    private void FindEsc()
    {
        bool explained = Item(Gauge.Inertia).IsOff || Item(Gauge.SupplySag).IsOff || causes.Exists(cause => cause.Name == "worn-bearing");
        Gauge[] response = [Gauge.LagUp, Gauge.LagDown, Gauge.AccelerationUp, Gauge.AccelerationDown];
        Add("esc-settings", explained ? [Gauge.DeadTime] : [.. response, Gauge.DeadTime], [Gauge.Inertia, Gauge.SupplySag]);
    }

    /// <summary>Adds a cause if any of its leading gauges is off, and says whether it did.</summary>
    private bool Add(string name, Gauge[] leading, Gauge[]? context = null, double weight = 1)
    {
        if (leading.Select(Item).Where(item => item.IsOff).Max(item => item.Severity) is not { } severity)
        {
            return false;
        }

        causes.Add(new Cause(items[0].UnitName, name, Summaries[name], Evidence([.. leading, .. context ?? []]), weight * severity));
        return true;
    }

    private string[] Evidence(Gauge[] gauges) =>
        [.. gauges.Select(Item).Where(item => item is { Change: not null, Status: not Status.Inconclusive }).Select(item => item.Evidence)];
}
