using System.CommandLine;
using System.Globalization;
using System.Text.Json.Nodes;
using HilBench.Allocation;
using HilBench.Files;
using HilBench.Flight;
using HilBench.Reports.Pages;

namespace HilBench.Cli.Commands;

internal sealed class CurvesCommand : Subcommand
{
    private const double MaxRpm = 1e6;
    private static readonly string[] Keys = ["speed_rpm", "min_rpm_s", "max_rpm_s", "physical_min_rpm_s", "physical_max_rpm_s"];

    private readonly Argument<string> airframe = new("AIRFRAME") { Description = "The airframe file." };
    private readonly Option<string> at =
        new("--at") { Description = "Speeds in rpm. By default, ten steps over the range.", HelpName = "RPM,RPM" };
    private readonly Option<int> arm = new("--arm") { Description = "Whose unit, counting from 0. By default, the first.", HelpName = "N" };
    private readonly Option<bool> json = JsonOption();

    public CurvesCommand()
        : base(
            "curves",
            "Print a unit's limit curves beside the accelerations that it can physically reach.",
            "hilbench curves benches/airframes/reference-hexa.toml --at 900,5800,7800")
    {
        Add(airframe);
        Array.ForEach<Option>([at, arm, json], Add);
    }

    public override ExitCode Run(ParseResult arguments, Terminal terminal)
    {
        Airframe loaded = Airframe.Load(arguments.GetRequiredValue(airframe));
        UnitModel unit = loaded.Arms[loaded.RequireArm(arguments.GetValue(arm), arm.Name)].Unit;
        AccelerationEnvelope envelope = unit.CreateEnvelope();
        Func<double, double>[] limits = [unit.Curves.Lower, unit.Curves.Upper, envelope.Lower, envelope.Upper];
        IEnumerable<double> speeds = arguments.GetValue(at)?.Split(',').Select(Speed)
            ?? Enumerable.Range(0, 11).Select(step => Math.Round(Rpm.From(unit.Curves.MaxSpeed) * step / 10));

        // Rounded far below any meaning, so that a curve's end prints as 0 and not as -1e-12.
        static double InRpm(Func<double, double> limit, double rpm) => Math.Round(Rpm.From(limit(Rpm.ToRadPerS(rpm))), 6) + 0.0;
        double[][] rows = [.. speeds.Select(rpm => limits.Select(limit => InRpm(limit, rpm)).Prepend(rpm).ToArray())];
        if (arguments.GetValue(json))
        {
            terminal.Json(new JsonObject
            {
                ["points"] = new JsonArray(
                    [.. rows.Select(row => new JsonObject(Keys.Zip(row, (key, value) => KeyValuePair.Create(key, (JsonNode?)value))))]),
                ["coefficients"] = new JsonArray([.. unit.Curves.Coefficients.Select(value => (JsonNode)value)]),
            });
            return ExitCode.Done;
        }

        terminal.Table(
            ["speed (rpm)", "lower curve (rpm/s)", "upper curve", "physical lowest", "physical highest", ""],
            rows.Select(row => row.Select(value => $"{value:0}").Append(row[1] < row[3] || row[2] > row[4] ? "unreachable" : "")),
            cell => cell == "unreachable" ? Tone.Warning : Tone.Plain);
        if (rows.Any(row => row[1] < row[3] || row[2] > row[4]))
        {
            terminal.Note("Where marked, a curve allows more than the unit can do. pda trusts the curves; bda keeps within both.");
        }

        return ExitCode.Done;
    }

    private double Speed(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double rpm) && rpm is >= 0 and <= MaxRpm
            ? rpm
            : throw new InputException(
                at.Name, $"\"{text}\" is not a speed from 0 to {MaxRpm:0} rpm. Write numbers between commas, like 900,5800.");
}
