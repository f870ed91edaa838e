using System.CommandLine;
using HilBench.Bench.ClosedLoop;
using HilBench.Bench.Loop;
using HilBench.Bench.Plans;
using HilBench.Bench.Rigs;
using HilBench.Flight;
using HilBench.Identification;
using HilBench.Lab;
using HilBench.Verdicts.Flights;

namespace HilBench.Cli.Commands;

internal sealed class FlyCommand : Subcommand
{
    private readonly Argument<string> airframeFile = new("AIRFRAME") { Description = "The airframe file; hilbench init writes one." };
    private readonly Option<string> method = MethodOption();
    private readonly Option<string> trajectory = new("--trajectory")
    {
        Description = "hover, figure8, roll:PERIOD, pitch:PERIOD, yaw:PERIOD, cartwheel, screw, or a CSV file.",
        DefaultValueFactory = _ => "figure8",
        HelpName = "T",
    };

    private readonly Option<string> rigFile = new("--rig") { Description = "Puts this rig's arms in the loop.", HelpName = "RIG" };
    private readonly Option<string[]> calibrations = new("--calibration")
    {
        Description = "A calibration record: one for all arms, or one for each. Without it, a rig is calibrated first.",
        HelpName = "FILE",
    };

    private readonly Option<string> output = OutOption();
    private readonly Option<bool> json = JsonOption();
    private readonly RigOptions rigOptions = new();

    public FlyCommand()
        : base(
            "fly",
            "Fly a simulated airframe once; with a rig, its arms are in the loop.",
            "hilbench fly airframe.toml --method pda --trajectory roll:1.4",
            "hilbench fly airframe.toml --trajectory figure8 --rig rig.toml --calibration unit-1/calibration.json")
    {
        Add(airframeFile);
        Array.ForEach<Option>([method, trajectory, rigFile, calibrations, output, json], Add);
        rigOptions.AddTo(this);
    }

    public override ExitCode Run(ParseResult arguments, Terminal terminal)
    {
        var setup = new FlightSetup(
            Airframe.Load(arguments.GetRequiredValue(airframeFile)),
            MethodNames.Parse(arguments.GetRequiredValue(method)),
            Trajectory.Parse(arguments.GetRequiredValue(trajectory)))
        {
            Seed = arguments.GetValue(rigOptions.Seed) ?? 1,
        };
        CalibrationRecord[] records = [.. (arguments.GetValue(calibrations) ?? []).Select(CalibrationRecord.Load)];

        // Made only once the input has proved good.
        var folder = new Lazy<RunFolder>(() => RunFolder.Create(arguments.GetValue(output), FlyJob.Name));
        FlightOutcome outcome = arguments.GetValue(rigFile) is { } rig
            ? FlyOnRig(rigOptions.Load(rig, arguments), setup, records, folder, arguments, terminal)
            : Simulate(setup, records, folder, arguments);

        outcome.Warnings.ToList().ForEach(terminal.Warn);
        if (arguments.GetValue(json))
        {
            terminal.Json(outcome.ToJson());
        }
        else
        {
            JobConsole.Print(terminal, outcome);
        }

        JobConsole.NameReport(terminal, folder.Value);
        return JobConsole.ExitOf(outcome);
    }

    private FlightOutcome Simulate(FlightSetup setup, CalibrationRecord[] records, Lazy<RunFolder> folder, ParseResult arguments)
    {
        rigOptions.RequireNoRigOptions(arguments);
        return FlyJob.Simulate(setup, records, () => folder.Value);
    }

    private FlightOutcome FlyOnRig(
        RigSpec rig, FlightSetup setup, CalibrationRecord[] records, Lazy<RunFolder> folder, ParseResult arguments, Terminal terminal)
    {
        RigFlight.RequireArms(rig, setup.Airframe);
        using TestBench bench = rigOptions.Connect(rig, arguments);
        RigFlight? flight = records.Length > 0 ? new RigFlight(bench, setup, FlyJob.Match(bench, records)) : null;
        rigOptions.ConfirmArming(bench, $"{(flight is null ? "be calibrated and then " : "")}fly {setup.Trajectory.Name}", arguments, terminal);

        using var console = new JobConsole(terminal);
        if (flight is null)
        {
            CalibrateResult[] results =
            [
                .. CalibrateCommand.CalibrateEach(bench, rig.ChooseArms(null), PlanFile.Shipped("calibrate"), folder.Value, subfolders: true, console)
                    .Select(each => each.Result),
            ];
            if (results[^1].Summary.Stopped)
            {
                return FlightOutcome.NotFlown(results[^1].Summary, bench.IsVirtual);
            }

            flight = new RigFlight(bench, setup, [.. results.Select(result => result.Fit?.Record).OfType<CalibrationRecord>()]);
        }

        FlightOutcome outcome = console.Run($"Flying {setup.Trajectory.Name}", folder.Value, job => FlyJob.Run(bench, flight, job));
        if (outcome.Run is { } summary)
        {
            console.Conclude(summary, folder.Value);
        }

        return outcome;
    }
}
