using System.CommandLine;
using HilBench.Flight;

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
        Description = $"The allocator: {string.Join(", ", MethodNames.All)}.",
        DefaultValueFactory = _ => MethodNames.Default,
        HelpName = "M",
    };

    protected static Option<string> OutOption() =>
        new("--out") { Description = "The folder to write to. By default, a new one in hilbench-runs.", HelpName = "DIR" };
}
