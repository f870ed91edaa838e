using System.CommandLine;
using System.CommandLine.Help;
using HilBench.Cli.Commands;
using HilBench.Devices;
using HilBench.Files;
using HilBench.Flight.Programs;
using HilBench.Reports.Pages;

namespace HilBench.Cli;

/// <summary>Parses the command line, runs the command, and turns its failures into one line and an exit code.</summary>
internal static class App
{
    public static int Run(string[] args, Terminal terminal)
    {
        var root = new Command("hilbench", "Calibrates propeller units on a test bench, flies them in the loop, and checks them before flight.")
        {
            new HelpOption(),
            new VersionOption(),
        };
        foreach (Subcommand command in Commands())
        {
            root.Add(command);
            command.SetAction(arguments => (int)Guarded(command, arguments, terminal));
        }

        ParseResult parsed = root.Parse(args.Length == 0 ? ["--help"] : args, new ParserConfiguration { ResponseFileTokenReplacer = null });
        var chosen = parsed.CommandResult.Command as Subcommand;
        if (parsed.Errors.Count > 0)
        {
            string place = chosen is null ? "hilbench" : $"hilbench {chosen.Name}";
            string cause = chosen is null && !args[0].StartsWith('-')
                ? $"unknown command \"{args[0]}\". {Spelling.Suggest(args[0], root.Subcommands.Select(command => command.Name))}"
                : parsed.Errors[0].Message.ReplaceLineEndings(" ");
            terminal.Note($"{place}: {cause} See {place} --help.", Tone.Bad);
            return (int)ExitCode.BadInput;
        }

        int exitCode =
            parsed.Invoke(new InvocationConfiguration { Output = terminal.Output, Error = terminal.Error, EnableDefaultExceptionHandler = false });
        if (parsed.Action is HelpAction && chosen is not null)
        {
            terminal.Say($"Examples:\n{string.Join('\n', chosen.Examples.Select(example => $"  {example}"))}");
        }

        return exitCode;
    }

    /// <summary>In the order in which a new user meets them.</summary>
    public static Subcommand[] Commands() =>
    [
        new DemoCommand(),
        new InitCommand(),
        new DoctorCommand(),
        new CalibrateCellCommand(),
        new CalibrateCommand(),
        new FitCommand(),
        new PerformanceCommand(),
        new CompareUnitsCommand(),
        new ExportCommand(),
        new FlyCommand(),
        new CompareCommand(),
        new CurvesCommand(),
        new AllocateCommand(),
        new CheckCommand(),
        new BaselineCommand(),
        new HistoryCommand(),
        new ReportCommand(),
        new VirtualRigCommand(),
        new ServeCommand(),
    ];

    private static ExitCode Guarded(Subcommand command, ParseResult arguments, Terminal terminal)
    {
        try
        {
            return command.Run(arguments, terminal);
        }
        catch (InputException error)
        {
            terminal.Note(error.Message, Tone.Bad);
            return ExitCode.BadInput;
        }
        catch (Exception error) when (error is DeviceException or ProgramException)
        {
            terminal.Note(error.Message, Tone.Bad);
            return ExitCode.Stopped;
        }
    }
}
