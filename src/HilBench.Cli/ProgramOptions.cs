using System.CommandLine;
using HilBench.Files;
using HilBench.Flight;
using HilBench.Flight.Programs;

namespace HilBench.Cli;

/// <summary>The options that put a user's own allocator or controller in a flight.</summary>
internal sealed class ProgramOptions
{
    private const int MaxPrograms = 5;
    private const int MaxErrorLines = 100;

    private readonly Option<string[]> commands = new("--allocator")
    {
        Description = "Your own allocator or controller: a program that answers JSON lines as hilbench allocate does. No shell is used.",
        HelpName = "\"COMMAND\"",
    };

    private readonly Option<string> timeout = new("--answer-timeout")
    {
        Description = "How long to wait for your program's first answer, and for each one where no rig runs in real time. "
            + $"By default {ProgramMethod.DefaultTimeoutS} s.",
        HelpName = "TIME",
    };

    public void AddTo(Command command) => Array.ForEach<Option>([commands, timeout], command.Add);

    public TimeSpan Timeout(ParseResult arguments) =>
        TimeSpan.FromSeconds(QuantityOption.Of(arguments, timeout, Dimension.Time, "s", 0.01, 3600, "10 ms to 1 h") ?? ProgramMethod.DefaultTimeoutS);

    /// <summary>Each program that was named. What they write to standard error is shown, up to a limit.</summary>
    public ProgramMethod[] All(ParseResult arguments, Terminal terminal)
    {
        string[] texts = arguments.GetValue(commands) ?? [];
        if (texts.Length > MaxPrograms)
        {
            throw new InputException(commands.Name, $"was given {texts.Length} times. Give at most {MaxPrograms} programs.");
        }

        int errorLines = 0;
        void Show(string line)
        {
            int count = Volatile.Read(ref errorLines) > MaxErrorLines ? int.MaxValue : Interlocked.Increment(ref errorLines);
            if (count <= MaxErrorLines)
            {
                terminal.Note($"program: {line}{(count == MaxErrorLines ? " (No more of its lines are shown.)" : "")}");
            }
        }

        return
        [
            .. texts.Select(text => ProgramCommand.Parse(text, commands.Name)).Select((command, index) =>
                new ProgramMethod(command, () => new ProcessLink(command, Show)) { Number = index + 1, Timeout = Timeout(arguments) }),
        ];
    }

    /// <summary>For a command that flies one method: the program, or else that of <paramref name="method"/>.</summary>
    public FlightMethod Choose(ParseResult arguments, Option<string> method, Terminal terminal) => All(arguments, terminal) switch
    {
        [] => MethodNames.Parse(arguments.GetRequiredValue(method)),
        [ProgramMethod program] when arguments.GetResult(method) is not { Implicit: false } => program,
        _ => throw new InputException(
            commands.Name, $"takes the place of {method.Name}, and only one can fly. Give one of them once, or use hilbench compare."),
    };
}
