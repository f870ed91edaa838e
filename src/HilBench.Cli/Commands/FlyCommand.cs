using System.CommandLine;
using HilBench.Allocation;
using HilBench.Bench.ClosedLoop;
using HilBench.Bench.Plans;
using HilBench.Bench.Rigs;
using HilBench.Files;
using HilBench.Flight;
using HilBench.Flight.Programs;
using HilBench.Identification;
using HilBench.Lab;
using HilBench.Lab.Checks;
using HilBench.Verdicts.Flights;

namespace HilBench.Cli.Commands;

internal sealed class FlyCommand : Subcommand
{
    private readonly Argument<string> airframeFile = new("AIRFRAME") { Description = "The airframe file; hilbench init writes one." };
    private readonly Option<string> method = MethodOption();
    private readonly Option<string> trajectory = new("--trajectory")
    {
        Description = "hover, move, takeoff, figure8, roll:PERIOD, pitch:PERIOD, yaw:PERIOD, cartwheel, screw, or a CSV file.",
        DefaultValueFactory = _ => "figure8",
        HelpName = "T",
    };

    private readonly Option<string[]> lostRotors = new("--lose-rotor")
    {
        Description = "That arm, from 0, gives no thrust from that time on, as in 2@3.5; may be repeated.",
        HelpName = "ARM@TIME",
    };

    private readonly Option<string[]> jammedServos = new("--jam-servo") { Description = "Likewise, it can no longer tilt.", HelpName = "ARM@TIME" };
    private readonly Option<string> rigFile = new("--rig") { Description = "Puts this rig's arms in the loop.", HelpName = "RIG" };
    private readonly Option<string[]> calibrations = new("--calibration")
    {
        Description = "A calibration record: one for all arms, or one for each. Without it, a rig is calibrated first.",
        HelpName = "FILE",
    };

    private readonly Option<string> output = OutOption();
    private readonly Option<string> workspace = WorkspaceOption();
    private readonly ProgramOptions programs = new();
    private readonly AutopilotOptions autopilots = new();
    private readonly AirOptions air = new();
    private readonly Option<bool> json = JsonOption();
    private readonly RigOptions rigOptions = new();

    public FlyCommand()
        : base(
            "fly",
            "Fly a simulated airframe once; with a rig, its arms are in the loop.",
            "hilbench fly airframe.toml --method pda --trajectory roll:1.4",
            "hilbench fly airframe.toml --trajectory hover --lose-rotor 2@3",
            "hilbench fly airframe.toml --trajectory figure8 --rig rig.toml --calibration unit-1/calibration.json",
            "hilbench fly airframe.toml --allocator \"python3 allocator.py\"",
            "hilbench fly quad.toml --autopilot px4 --calibration unit-1 --rig rig.toml --unattended")
    {
        Add(airframeFile);
        Array.ForEach<Option>([method, trajectory, lostRotors, jammedServos, rigFile, calibrations, output, workspace, json], Add);
        programs.AddTo(this);
        autopilots.AddTo(this);
        air.AddTo(this);
        rigOptions.AddTo(this);
    }

    public override ExitCode Run(ParseResult arguments, Terminal terminal)
    {
        var setup = new FlightSetup(
            Airframe.Load(arguments.GetRequiredValue(airframeFile)),
            programs.Choose(arguments, method, terminal),
            Trajectory.Parse(arguments.GetRequiredValue(trajectory)))
        {
            Seed = arguments.GetValue(rigOptions.Seed) ?? 1,
            Failures = [.. Failures(arguments, lostRotors, ArmFaults.RotorLost), .. Failures(arguments, jammedServos, ArmFaults.ServoStuck)],
        };
        CalibrationRecord[] records = [.. (arguments.GetValue(calibrations) ?? []).Select(CalibrationRecord.Load)];
        var destination =
            new Destination(new Workspace(arguments.GetRequiredValue(workspace)), arguments.GetValue(output), Inputs(arguments, records, output));
        AutopilotRun? run = autopilots.Read(arguments, setup, programs.Timeout(arguments), method.Name, trajectory.Name, "--allocator") is { } chosen
            ? new AutopilotRun(chosen, records, destination, terminal, arguments.GetValue(json))
            : null;
        if (arguments.GetValue(rigFile) is not { } path)
        {
            RequireNoRigOptions(arguments);
            return run?.Simulate() ?? Simulate(setup, records, destination, arguments, terminal);
        }

        RigSpec rig = rigOptions.Load(path, arguments, terminal);
        return run?.FlyOnRig(rig, rigOptions, air.Read(arguments), arguments) ?? FlyOnRig(rig, setup, records, destination, arguments, terminal);
    }

    private static IEnumerable<Failure> Failures(ParseResult arguments, Option<string[]> option, ArmFaults kind) =>
        (arguments.GetValue(option) ?? []).Select(text => Failure.Parse(text, kind, option.Name));

    private void RequireNoRigOptions(ParseResult arguments)
    {
        rigOptions.RequireNoRigOptions(arguments);
        if (air.Read(arguments) is not null)
        {
            throw new InputException("hilbench fly", "the air is that of a run on a rig. Add --rig, or leave it out.");
        }
    }

    private ExitCode Simulate(FlightSetup setup, CalibrationRecord[] records, Destination destination, ParseResult arguments, Terminal terminal)
    {
        (FlightOutcome outcome, RunFolder folder) = FlyJob.Simulate(setup, records, destination);
        Print(outcome, folder, arguments, terminal);
        return JobConsole.ExitOf(outcome);
    }

    private ExitCode FlyOnRig(
        RigSpec rig, FlightSetup setup, CalibrationRecord[] records, Destination destination, ParseResult arguments, Terminal terminal)
    {
        RigFlight.RequireArms(rig, setup.Airframe);
        setup.RequireSuited(setup.Airframe.Layout());
        double? airKgM3 = air.Read(arguments);
        using RigSession session = rigOptions.Open(rig, arguments);
        session.Air.Give(airKgM3);
        RigFlight Prepare(IReadOnlyList<CalibrationRecord> given) =>
            new(session.Bench, setup, FlyJob.Match(session.Bench, given, destination.Workspace));
        RigFlight? flight = records.Length > 0 ? Prepare(records) : null;
        (setup.Method as ProgramMethod)?.Try(flight?.Flight.Setup ?? setup);
        using JobConsole console =
            rigOptions.Confirm(session, $"{(flight is null ? "be calibrated and then " : "")}fly {setup.Trajectory.Name}", arguments, terminal);

        RunFolder folder = destination.Begin(FlyJob.Name);
        List<CalibrateResult> calibrated = flight is null
            ? CalibrateJob.Run(session, rig.ChooseArms(null), PlanFile.Shipped(CalibrateJob.Name), folder, subfolders: true)
            : [];
        CalibrateCommand.Enlist(calibrated, destination.Workspace, terminal);
        FlightOutcome outcome;
        if (calibrated is [.., { Summary: var last }] && session.IsStopped())
        {
            outcome = FlightOutcome.NotFlown(last.Stopped ? last : last with { Trip = session.Trip }, session.Bench.IsVirtual);
        }
        else
        {
            flight ??= Prepare([.. calibrated.Select(result => result.Fit?.Record).OfType<CalibrationRecord>()]);
            outcome = FlyJob.Run(session, $"Flying {setup.Trajectory.Name}", flight, folder);
        }

        ExitCode exit = console.Finish(JobConsole.ExitOf(outcome));
        Print(outcome, folder, arguments, terminal);
        return exit;
    }

    private void Print(FlightOutcome outcome, RunFolder folder, ParseResult arguments, Terminal terminal)
    {
        outcome.Warnings.ToList().ForEach(terminal.Warn);
        if (arguments.GetValue(json))
        {
            terminal.Json(outcome.ToJson());
        }
        else
        {
            JobConsole.Print(terminal, outcome);
        }

        JobConsole.NameReport(terminal, folder);
    }
}
