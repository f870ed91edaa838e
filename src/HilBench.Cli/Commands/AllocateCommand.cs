using System.CommandLine;
using System.Text.Json.Nodes;
using HilBench.Allocation;
using HilBench.Cli.Allocating;
using HilBench.Flight;
using HilBench.Flight.Programs;
using HilBench.Identification;
using HilBench.Verdicts.Flights;

namespace HilBench.Cli.Commands;

internal sealed class AllocateCommand : Subcommand
{
    private readonly Argument<string> airframe = new("AIRFRAME") { Description = "The airframe file. A line is one tick at its loop rate." };
    private readonly Option<string> method = MethodOption();
    private readonly Option<int[]> lostRotors =
        new("--lost-rotor") { Description = "An arm, from 0, whose rotor gives no thrust.", HelpName = "N" };
    private readonly Option<int[]> stuckServos = new("--stuck-servo") { Description = "An arm, from 0, that cannot tilt.", HelpName = "N" };
    private readonly Option<string[]> calibrations = new("--calibration")
    {
        Description = "A calibration record, as for fly: one for all arms, or one for each.",
        HelpName = "FILE",
    };

    private readonly Option<bool> json = new("--json") { Description = "Changes nothing: the output is always JSON lines." };

    public AllocateCommand()
        : base(
            "allocate",
            "Run an allocator as a filter: a JSON line of demand and feedback in, a JSON line of setpoints out.",
            "echo '{\"wrench\":[0,0,50,0,0,0],\"tilt_rad\":[0,0,0,0,0,0],\"speed_rad_s\":[600,600,600,600,600,600]}' "
            + "| hilbench allocate benches/airframes/reference-hexa.toml --method pda")
    {
        Add(airframe);
        Array.ForEach<Option>([method, lostRotors, stuckServos, calibrations, json], Add);
    }

    public override ExitCode Run(ParseResult arguments, Terminal terminal)
    {
        CalibrationRecord[] records = [.. (arguments.GetValue(calibrations) ?? []).Select(CalibrationRecord.Load)];
        Airframe loaded = CalibratedAirframe.Simulated(Airframe.Load(arguments.GetRequiredValue(airframe)), records).Airframe;
        AllocationMethod chosen = MethodNames.Parse(arguments.GetRequiredValue(method));
        int[] lost = [.. (arguments.GetValue(lostRotors) ?? []).Select(arm => loaded.RequireArm(arm, lostRotors.Name))];
        int[] stuck = [.. (arguments.GetValue(stuckServos) ?? []).Select(arm => loaded.RequireArm(arm, stuckServos.Name))];
        ArmFaults[] faults = [.. loaded.Arms.Select((_, arm) => FlightFilter.FaultsOf(lost.Contains(arm), stuck.Contains(arm)))];

        var output = new ControlOutput(loaded.Arms.Count);
        IFilter? filter = null;
        foreach (InputLine line in InputLine.All(terminal.Input))
        {
            filter ??= FlightFilter.Suits(line) ? new FlightFilter(loaded, chosen, faults, line) : new PlainFilter(loaded, chosen, faults, terminal);
            filter.Step(line, output);
            terminal.Output.WriteLine(new JsonObject
            {
                [AnswerLine.TiltKey] = List(output.TiltRad),
                [AnswerLine.SpeedKey] = List(output.SpeedRadPerS),
                [AnswerLine.UnmetKey] = List(output.Unmet.ToArray()),
            }.ToJsonString());
            terminal.Output.Flush();
        }

        return ExitCode.Done;
    }

    private static JsonArray List(double[] values) => [.. values.Select(value => JsonValue.Create(value))];
}
