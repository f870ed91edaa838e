using System.CommandLine;
using HilBench.Files;
using HilBench.Logs;

namespace HilBench.Cli;

/// <summary>The options that say what a unit is made of, for a log that does not.</summary>
internal sealed class DescriptionOptions
{
    private readonly Dictionary<string, Option<string>> options = UnitDescription.Keys
        .Zip(["The motor", "The propeller", "The ESC", "Anything else"])
        .ToDictionary(
            each => each.First,
            each => new Option<string>($"--{each.First}") { Description = $"{each.Second}, in your own words, for the reports.", HelpName = "TEXT" });

    public void AddTo(Command command) => options.Values.ToList().ForEach(command.Add);

    public UnitDescription Read(ParseResult arguments) => UnitDescription.Of(key =>
        arguments.GetValue(options[key]) is var text && text?.Length > UnitDescription.MaxLength
            ? throw new InputException(options[key].Name, $"has over {UnitDescription.MaxLength} characters. Shorten it.")
            : text);
}
