using System.CommandLine;
using HilBench.Files;
using HilBench.Identification;
using HilBench.Lab;
using HilBench.Lab.Checks;
using HilBench.Logs;
using HilBench.Logs.Import;
using HilBench.Logs.Import.Columns;
using HilBench.Reports;

namespace HilBench.Cli.Commands;

internal sealed class FitCommand : Subcommand
{
    private readonly Argument<string[]> logs = new("LOG")
    {
        Description = "Logs of one unit: run logs, PX4 logs, or other stands' tables as CSV, text, JSON, Markdown or a workbook.",
        Arity = ArgumentArity.OneOrMore,
    };

    private readonly Option<bool> json = JsonOption();
    private readonly Option<string> output = OutOption();
    private readonly Option<string> workspace = WorkspaceOption();
    private readonly Option<string[]> map = new("--map")
    {
        Description = "Say what a column is, like thrust=col3:gf, or leave one out, like torque=none. Repeat it, or part entries with commas.",
        HelpName = "SIGNAL=COLUMN:UNIT",
    };

    private readonly Option<int?> poles =
        new("--poles") { Description = "The motor's magnets, for a speed in electrical rpm.", HelpName = "N" };
    private readonly Option<int?> motors =
        new("--motors") { Description = "How many motors share the table's thrust and current.", HelpName = "N" };
    private readonly Option<string> diameter =
        new("--diameter") { Description = "The propeller's size, like 10x4.5, 10in or 254mm.", HelpName = "LENGTH" };
    private readonly AirOptions air = new();
    private readonly DescriptionOptions description = new();
    private readonly PerformanceOptions performance = new();
    private readonly Option<string> name = new("--name") { Description = "The unit's name in the record.", HelpName = "NAME" };
    private readonly Option<string> equilibrium = new("--equilibrium-speed")
    {
        Description = "The speed that the limit curves are drawn for, such as the hover speed.",
        HelpName = "RPM",
    };

    private readonly Option<string> unit =
        new("--unit") { Description = "Which arm, motor or propeller to fit, where a log holds several.", HelpName = "NAME|N" };
    private readonly Option<string> sheet =
        new("--sheet") { Description = "Which sheet of a workbook to read, by its name or counted from 1.", HelpName = "NAME|N" };
    private readonly Option<string> zero = new("--zero")
    {
        Description = "The load cells' zero: take the readings as tared, or fit an offset. By default, the data decides.",
        HelpName = "auto|tared|fit",
    };

    public FitCommand()
        : base(
            "fit",
            "Fit a calibration from run logs or other stands' files, and write its record and report.",
            "hilbench fit steps.csv --diameter 10in --air-density 1.2",
            "hilbench fit arduino.txt --map time=col1:ms,speed=col2:rpm,thrust=col3:gf",
            "hilbench fit monday/run.ulg tuesday/run.ulg --unit 0 --json")
    {
        Add(logs);
        Array.ForEach<Option>([output, workspace, json, map, poles, motors, diameter, name, equilibrium, unit, sheet, zero], Add);
        air.AddTo(this);
        description.AddTo(this);
        performance.AddTo(this);
    }

    public override ExitCode Run(ParseResult arguments, Terminal terminal)
    {
        var import = new ImportOptions
        {
            Map = ColumnChoice.Parse(arguments.GetValue(map) ?? []),
            Poles = arguments.GetValue(poles) is not { } count ? null : count is >= 2 and <= 200 && count % 2 == 0 ? count
                : throw new InputException(poles.Name, $"{count} is not an even number from 2 to 200. Count the magnets, not their pairs."),
            Motors = arguments.GetValue(motors) is var sharing and (null or (>= 1 and <= 64)) ? sharing
                : throw new InputException(motors.Name, "must be from 1 to 64. Give the number of motors that pushed on the cell."),
            DiameterM = QuantityOption.Of(arguments, diameter, Dimension.Diameter, null, 0.01, 10, "10 mm to 10 m"),
            AirDensityKgM3 = air.Read(arguments, Air.InAChamber),
            Sheet = arguments.GetValue(sheet),
            Zero = arguments.GetValue(zero)?.ToLowerInvariant() switch
            {
                null or "auto" => CellZero.Auto,
                "tared" => CellZero.Tared,
                "fit" => CellZero.Fitted,
                var other => throw new InputException(zero.Name, $"\"{other}\" is not a choice. Give auto, tared or fit."),
            },
        };
        PerformanceView view = performance.Read(arguments);
        var options = new FitOptions
        {
            Description = description.Read(arguments),
            UnitName = arguments.GetValue(name) is { } typed && !string.IsNullOrWhiteSpace(typed) ? typed : null,
            EquilibriumSpeedRadPerS = QuantityOption.Of(arguments, equilibrium, Dimension.RotationalSpeed, "rpm", Rpm.ToRadPerS(10),
                Rpm.ToRadPerS(500_000), "10 to 500000 rpm"),
        };

        string[] paths = [.. (arguments.GetValue(logs) ?? []).Select(RunLogIfFolder)];
        IReadOnlyList<Recording> recordings = LogSet.Read(paths, import, arguments.GetValue(unit));
        var kept = new Workspace(arguments.GetRequiredValue(workspace));
        Func<RunFolder> makeFolder = FitJob.Folder(kept, arguments.GetValue(output), paths);
        FitResult fit = Calibrator.Fit(recordings, options);
        foreach (Recording recording in fit.Recordings)
        {
            IEnumerable<string> notes = recording.Notes.Concat(fit.NotesOn(recording));
            terminal.Note($"{recording.Source.Name}: {recording.Source.Format}{string.Concat(notes.Select(note => $"\n  {note}"))}");
        }

        RunFolder folder = makeFolder();
        FitJob.Save(fit, paths, folder, view);
        if (kept.Enlist(folder, FitJob.Name) is { } warning)
        {
            terminal.Warn(warning);
        }

        if (arguments.GetValue(json))
        {
            terminal.Json(PerformanceSummary.ToJson(fit.Record, view));
            fit.Record.Warnings.ToList().ForEach(terminal.Warn);
        }
        else
        {
            CalibrationSummary.Print(terminal, fit.Record, view);
        }

        terminal.Note($"Wrote {folder.Calibration} and {folder.Report}");
        return fit.Record.Figures.Count > 0 ? ExitCode.Done : ExitCode.Failed;
    }

    // A misspelt flag reaches here as a log, since any number of those may be given.
    private string RunLogIfFolder(string path) => path.StartsWith("--", StringComparison.Ordinal) && !Path.Exists(path)
        ? throw new InputException(
            "hilbench fit", $"unknown option \"{path}\". {Spelling.Suggest(path, Options.Select(option => option.Name))}")
        : File.Exists(new RunFolder(path).Log) ? new RunFolder(path).Log : path;
}
