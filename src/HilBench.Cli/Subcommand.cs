using System.CommandLine;
using System.CommandLine.Parsing;
using HilBench.Flight;
using HilBench.Identification;
using HilBench.Lab;

namespace HilBench.Cli;

/// <summary>One of the tool's commands. A subclass adds its arguments and options in its constructor.</summary>
/// <param name="name">What the user types.</param>
/// <param name="summary">One sentence, for the list of commands.</param>
/// <param name="examples">Whole command lines, for the command's own help.</param>
internal abstract class Subcommand(string name, string summary, params string[] examples) : Command(name, summary)
{
    public IReadOnlyList<string> Examples => examples;

    public abstract ExitCode Run(ParseResult arguments, Terminal terminal);

    protected static Option<bool> JsonOption() => new("--json") { Description = "Print one JSON document and nothing else." };

    protected static Option<string> MethodOption() => new("--method")
    {
        Description = $"The allocator, which turns a wanted force and moment into tilts and rotor speeds.{MethodHelp.Lines}",
        DefaultValueFactory = _ => MethodNames.Default,
        HelpName = "M",
    };

    protected static Option<string> OutOption() =>
        new("--out") { Description = "The folder to write to. By default, a new one in the workspace.", HelpName = "DIR" };

    protected static Option<string> WorkspaceOption() => new("--workspace")
    {
        Description = "The folder that keeps runs, and each unit's checks and baseline.",
        DefaultValueFactory = _ => RunFolder.DefaultWorkspace,
        HelpName = "DIR",
    };

    /// <summary>
    /// The files that a command reads, which it must not write over: each one that its command line names other than as an output,
    /// and the records that it found through a folder.
    /// </summary>
    protected static string[] Inputs(ParseResult arguments, IEnumerable<CalibrationRecord> records, params Option[] outputs) =>
    [
        .. arguments.CommandResult.Children.Where(given => given is not OptionResult option || !outputs.Contains(option.Option))
            .SelectMany(given => given.Tokens).SelectMany(token => token.Value.Split(',').Append(token.Value)).Where(File.Exists),
        .. records.Select(record => record.Place).OfType<string>(),
    ];
}
