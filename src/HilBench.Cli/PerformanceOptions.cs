using System.CommandLine;
using HilBench.Files;
using HilBench.Identification;
using HilBench.Reports;

namespace HilBench.Cli;

/// <summary>The options that choose the unit of thrust and ask for a hover estimate, on every command that shows a unit's performance.</summary>
internal sealed class PerformanceOptions
{
    private const int MaxRotors = 64;

    private readonly Option<string> thrustUnit = ThrustUnitOption();
    private readonly Option<string> mass =
        new("--mass") { Description = "For a hover estimate: the take-off mass with the battery, like 650g or 4.2kg.", HelpName = "MASS" };

    private readonly Option<int?> rotors = new("--rotors") { Description = "For a hover estimate: how many rotors lift it.", HelpName = "N" };
    private readonly Option<string> battery = new("--battery")
    {
        Description = "For a hover estimate: cells or nominal voltage, capacity, and any resistance, like 4S,1500mAh or 21.6V,5Ah,60mohm.",
        HelpName = "PACK",
    };

    private Option[] OfVehicle => [mass, rotors, battery];

    public static Option<string> ThrustUnitOption() =>
        new("--thrust-unit") { Description = "Show thrust in grams (the default) or newtons.", HelpName = "g|N" };

    public static ThrustUnit UnitOf(ParseResult arguments, Option<string> option) =>
        arguments.GetValue(option) is { } text ? ThrustUnit.Parse(text, option.Name) : PerformanceView.Default.Thrust;

    public void AddTo(Command command) => Array.ForEach([thrustUnit, .. OfVehicle], command.Add);

    public PerformanceView Read(ParseResult arguments) => new(UnitOf(arguments, thrustUnit), ReadVehicle(arguments));

    private Vehicle? ReadVehicle(ParseResult arguments)
    {
        Option[] missing = [.. OfVehicle.Where(option => arguments.GetResult(option) is null)];
        if (missing.Length == OfVehicle.Length)
        {
            return null;
        }

        if (missing.Length > 0)
        {
            throw new InputException(missing[0].Name, "is missing. A hover estimate needs all of --mass 650g --rotors 4 --battery 4S,1500mAh.");
        }

        return new Vehicle(
            QuantityOption.Of(arguments, mass, Dimension.Mass, null, 0.001, 10_000, "1 g to 10000 kg")!.Value,
            arguments.GetValue(rotors) is >= 1 and <= MaxRotors and int count
                ? count
                : throw new InputException(rotors.Name, $"must be from 1 to {MaxRotors}. Give the number of rotors that lift the vehicle."),
            Battery.Parse(arguments.GetRequiredValue(battery), battery.Name));
    }
}
