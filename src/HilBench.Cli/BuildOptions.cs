using System.CommandLine;
using System.Globalization;
using HilBench.Files;
using HilBench.Lab.Starter;

namespace HilBench.Cli;

/// <summary>The flags that describe a user's propeller, battery and motor.</summary>
internal sealed class BuildOptions
{
    private const string Example = "--propeller 5x4.3x3 --cells 4 --kv 2400";
    private const int MostPoles = 60;

    private readonly Option<string> propeller = new("--propeller")
    {
        Description = "Size the rig for this propeller, like 10x4.5, 5x4.3x3 (three blades) or 12in. It needs --cells and --kv.",
        HelpName = "SIZE",
    };

    private readonly Option<string> cells = new("--cells") { Description = "The battery's lithium-polymer cells, like 4 or 4S.", HelpName = "N" };
    private readonly Option<string> kv = new("--kv") { Description = "The motor's rpm for each volt, like 2400.", HelpName = "KV" };
    private readonly Option<int?> poles = new("--poles") { Description = "The magnets in the motor's bell. By default, a guess.", HelpName = "N" };
    private readonly Option<bool> servo = new("--servo") { Description = "The arm has a tilt servo. The airframe is then a tilting hexarotor, not a quad." };

    public void AddTo(Command command) => Array.ForEach<Option>([propeller, cells, kv, poles, servo], command.Add);

    /// <summary>Null where none of the flags was given.</summary>
    public Build? Read(ParseResult arguments)
    {
        if (Array.TrueForAll([propeller, cells, kv], option => arguments.GetValue(option) is null)
            && arguments.GetValue(poles) is null && !arguments.GetValue(servo))
        {
            return null;
        }

        static InputException Missing(Option option) => new(option.Name, $"is missing. A rig is sized from all three of {Example}.");
        return new Build(
            PropellerSize.Parse(arguments.GetValue(propeller) ?? throw Missing(propeller), propeller.Name),
            Cells(arguments.GetValue(cells) ?? throw Missing(cells)),
            QuantityOption.Of(arguments, kv, Dimension.SpeedConstant, "rpm/V", Rpm.ToRadPerS(20), Rpm.ToRadPerS(40_000), "20 to 40000 rpm/V")
                ?? throw Missing(kv))
        {
            HasServo = arguments.GetValue(servo),
            CountedPoles = arguments.GetValue(poles) is { } count ? Poles(count) : null,
        };
    }

    private int Cells(string text) =>
        int.TryParse(text.Trim().TrimEnd('s', 'S'), NumberStyles.Integer, CultureInfo.InvariantCulture, out int count)
        && count is >= 1 and <= StarterRig.MaxCells
            ? count
            : throw new InputException(cells.Name, $"\"{text}\" is not a count from 1 to {StarterRig.MaxCells}. Give the cells in series, like 4S.");

    private int Poles(int count) => count is >= 2 and <= MostPoles && count % 2 == 0
        ? count
        : throw new InputException(poles.Name, $"must be an even number from 2 to {MostPoles}. Count the magnets in the bell.");
}
