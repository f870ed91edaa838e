using System.CommandLine;
using System.Text.Json.Nodes;
using HilBench.Bench;
using HilBench.Bench.ClosedLoop;
using HilBench.Bench.Plans;
using HilBench.Bench.Rigs;
using HilBench.Flight;
using HilBench.Identification;
using HilBench.Lab;
using HilBench.Lab.Checks;
using HilBench.Logs.RunLogs;
using HilBench.Reports;
using HilBench.Verdicts.Flights;
using HilBench.VirtualRig;
using HilBench.VirtualRig.Physics;

namespace HilBench.Cli.Commands;

internal sealed class DemoCommand : Subcommand
{
    private readonly Option<string> method = MethodOption();
    private readonly Option<string> output = OutOption();
    private readonly Option<bool> json = JsonOption();
    private readonly RigOptions rigOptions = new();

    public DemoCommand()
        : base("demo", "The whole job on a virtual rig of hobby parts: calibrate, fit, fly in the loop, and report.", "hilbench demo --out demo") =>
        Array.ForEach<Option>([output, method, json, rigOptions.Seed, rigOptions.Faults], Add);

    public override ExitCode Run(ParseResult arguments, Terminal terminal)
    {
        RigSpec rig = RigFile.Parse(ShippedFiles.Text("rigs/virtual-hobby.toml"), "virtual-hobby.toml");
        var setup = new FlightSetup(
            Airframe.Parse(ShippedFiles.Text("airframes/ordinary-hexa.toml"), "ordinary-hexa.toml"),
            MethodNames.Parse(arguments.GetRequiredValue(method)),
            Trajectory.Parse("figure8"));
        var destination = new Destination(new Workspace(RunFolder.DefaultWorkspace), arguments.GetValue(output));
        using RigSession session = rigOptions.Open(rig, arguments);
        using JobConsole console = rigOptions.Confirm(session, "be calibrated and then fly", arguments, terminal);
        RunFolder folder = destination.Begin(Name);

        Plan plan = PlanFile.Shipped(CalibrateJob.Name);
        CalibrateResult calibration = CalibrateJob.Measure(
            session, "Calibrating the virtual unit", 0, plan, folder, CalibrateJob.Header(CalibrateJob.Name, rig, 0, plan));
        calibration.Fit?.Record.Save(folder.Calibration);
        List<(RunLog, FitResult?)> runs = [(calibration.Log, calibration.Fit)];
        var outcome = FlightOutcome.NotFlown(calibration.Summary, isVirtual: true);
        if (calibration is { Summary.Stopped: false, Fit.Record: { } record })
        {
            var flight = new RigFlight(session.Bench, setup, [record]);
            RunLog log = FlyJob.Fly(session, "Flying a figure 8 with arm 0 in the loop", flight, folder, folder.FlightLog).Log;
            runs.Add((log, null));
            outcome = FlightOutcome.Of(log);
        }

        RunPages.Of(runs).Save(folder.Report);
        ExitCode exit = console.Finish(JobConsole.ExitOf(outcome));
        outcome.Warnings.ToList().ForEach(terminal.Warn);
        if (arguments.GetValue(json))
        {
            terminal.Json(
                new JsonObject { ["calibration"] = calibration.Fit?.Record.ToJson(), ["flight"] = outcome.ToJson(), ["report"] = folder.Report });
        }
        else
        {
            Print(terminal, calibration.Fit?.Record, ((VirtualHardware)session.Bench.Hardware).World.Units[0].Truth, outcome);
            terminal.Say($"\nReport: {folder.Report}");
        }

        return exit;
    }

    private static void Print(Terminal terminal, CalibrationRecord? record, UnitTruth truth, FlightOutcome outcome)
    {
        if (record is not null)
        {
            (string Name, Estimate? Fitted, double True)[] figures =
            [
                ("thrust at hover", record[Figure.HoverThrustCoefficient], truth.ThrustCoefficient),
                ("drag at hover", record[Figure.HoverDragCoefficient], truth.DragCoefficient),
                ("inertia", record.Inertia, truth.InertiaKgM2),
            ];
            CalibrationSummary.Print(terminal, record, PerformanceView.Default);
            terminal.Say("\nAgainst the virtual rig's true values, which the fit cannot see: " + string.Join(", ", figures.Select(figure =>
                figure.Fitted is null
                    ? $"{figure.Name} not identified"
                    : $"{figure.Name} {((figure.Fitted.Value / figure.True) - 1) * 100:+0.00;-0.00} %")) + ".\n");
        }

        JobConsole.Print(terminal, outcome);
    }
}
