using System.Text.Json.Serialization;

namespace HilBench.Verdicts.Checks;

/// <summary>An explanation of what changed. The properties' names, in snake case, are the keys of <c>likely_causes</c>.</summary>
/// <param name="UnitName">Whose it is.</param>
/// <param name="Name">Never changes. Where the virtual rig can inject the fault, this is its name there.</param>
/// <param name="Summary">What is thought to be wrong, and what to do.</param>
/// <param name="Evidence">The changes, and the lack of change, that point to it.</param>
/// <param name="Severity">Its leading change over the fail limit. It orders the causes, and is no probability.</param>
internal sealed record Cause(string UnitName, string Name, string Summary, IReadOnlyList<string> Evidence, double Severity)
{
    public const string ReversedRotor = "reversed-rotor";
    public const string ChippedPropeller = "chipped-propeller";
    public const string WrongPropeller = "wrong-propeller";
    public const string UnbalancedPropeller = "unbalanced-propeller";
    public const string AirDensity = "air-density";
    public const string DriftedCell = "drifted-cell";
    public const string WornBearing = "worn-bearing";
    public const string CurrentSensor = "current-sensor";
    public const string SlowServo = "slow-servo";
    public const string ServoBacklash = "servo-backlash";
    public const string WeakBattery = "weak-battery";
    public const string EscSettings = "esc-settings";
    public const string PoorLink = "poor-link";

    private static readonly Dictionary<string, string> Summaries = new()
    {
        [ReversedRotor] = "The rotor turns the other way. Swap two motor leads back, or undo the ESC's direction setting.",
        [ChippedPropeller] = "A chipped, bent or upside-down propeller: it lost more thrust than drag. Inspect the blades, and replace it.",
        [WrongPropeller] = "Another propeller than the baseline's. Check its diameter, pitch and hand.",
        [UnbalancedPropeller] = "More shake once a turn. Balance or replace the propeller, and look for a bent shaft or a loose mount.",
        [AirDensity] = "Thinner or denser air: the loads and the power moved alike, and inertia did not. Give the air for both runs.",
        [DriftedCell] = "A load cell has drifted, so the bench is in doubt. Let it warm up, free its cables, and check it with a known mass.",
        [WornBearing] = "A worn bearing or other friction: the propeller does not explain the power. Turn the bell by hand, and feel for grit.",
        [CurrentSensor] = "Less power, which the propeller does not explain. Check the current sensor's zero and scale against a meter.",
        [SlowServo] = "A slow servo. Check its supply voltage, and its gears and cables for drag.",
        [ServoBacklash] = "Play between the servo and the arm. Tighten the horn and linkage, and check the gears for wear.",
        [WeakBattery] = "A weak battery or a poor connection: the supply sags under load. Try another pack, and check the connectors.",
        [EscSettings] = "The motor answers differently, with the same propeller and supply. Let it cool, and check its leads and the ESC's settings.",
        [PoorLink] = "A poor link to a device. Check its cable and ground, and keep it away from the motor leads.",
    };

    [JsonIgnore]
    public bool IsOfPropeller => Name is ChippedPropeller or WrongPropeller;

    public static Cause Of(string unitName, string name, IReadOnlyList<string> evidence, double severity) =>
        new(unitName, name, Summaries[name], evidence, severity);
}
