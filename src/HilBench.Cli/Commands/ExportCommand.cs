using System.CommandLine;
using HilBench.Files;
using HilBench.Flight;
using HilBench.Identification;
using HilBench.Identification.Exports;
using HilBench.Lab;
using HilBench.Logs.Export;
using HilBench.Logs.RunLogs;

namespace HilBench.Cli.Commands;

internal sealed class ExportCommand : Subcommand
{
    private readonly Argument<string> file =
        new("FILE") { Description = "A calibration.json, or for csv a run.ulg, or the folder that holds it. For px4 and ardupilot, an airframe alone." };
    private readonly Option<string> target =
        new("--to") { Description = "What to write for.", HelpName = "px4|ardupilot|gazebo|rotorpy|table|csv", Required = true };
    private readonly Option<string> output =
        new("--out") { Description = "The file to write. By default, standard output.", HelpName = "FILE" };
    private readonly Option<string> voltage =
        new("--voltage") { Description = "The supply under load in flight. By default, the test's.", HelpName = "V" };
    private readonly Option<string> range = new("--throttle-range")
    {
        Description = "px4, ardupilot: the part of the logged throttle range that the flight stack uses, like 0.1..0.9.",
        HelpName = "LOW..HIGH",
    };

    private readonly Option<string> airframe = new("--airframe")
    {
        Description = "px4, ardupilot: also describes this airframe, with its motor order.",
        HelpName = "AIRFRAME",
    };

    private readonly Option<string> rotors = new("--rotors")
    {
        Description = "px4: each rotor's direction seen from above, in PX4's order, like ccw,ccw,cw,cw.",
        HelpName = "ccw,cw,...",
    };

    private readonly Option<int?> servos = new("--servos") { Description = "px4: the number of tilt servos.", HelpName = "N" };
    private readonly Option<string> travel =
        new("--tilt-travel") { Description = "px4: a servo's travel from end to end. By default, 180.", HelpName = "DEG" };

    private readonly Option<string> thrustUnit = PerformanceOptions.ThrustUnitOption();

    public ExportCommand()
        : base(
            "export",
            "Write a calibration for a flight stack or simulator, or its performance table or a run log as CSV.",
            "hilbench export calibration.json --to px4 --rotors ccw,ccw,cw,cw --out motors.params",
            "hilbench export calibration.json --to ardupilot --airframe quad.toml --out quad.param",
            "hilbench export calibration.json --to rotorpy --voltage 22.2",
            "hilbench export calibration.json --to table --out table.csv",
            "hilbench export run.ulg --to csv --out run.csv")
    {
        Add(file);
        Array.ForEach<Option>([target, output, voltage, range, airframe, rotors, servos, travel, thrustUnit], Add);
    }

    public override ExitCode Run(ParseResult arguments, Terminal terminal)
    {
        string to = arguments.GetRequiredValue(target).ToLowerInvariant(), path = arguments.GetRequiredValue(file);
        Option[] allowed = to switch
        {
            "px4" or "ardupilot" when IsAirframe(path) => [range],
            "px4" when arguments.GetResult(airframe) is not null => [voltage, range, airframe],
            "px4" => [voltage, range, rotors, servos, travel],
            "ardupilot" => [voltage, range, airframe],
            "gazebo" or "rotorpy" => [voltage],
            "table" => [thrustUnit],
            "csv" => [],
            _ => throw new InputException(target.Name,
                $"\"{to}\" is not a target. {Spelling.Suggest(to, ["px4", "ardupilot", "gazebo", "rotorpy", "table", "csv"])}"),
        };
        if (new Option[] { voltage, range, airframe, rotors, servos, travel, thrustUnit }.Except(allowed)
            .FirstOrDefault(option => arguments.GetResult(option) is not null) is { } idle)
        {
            string beside = to is not ("px4" or "ardupilot") ? ""
                : IsAirframe(path) ? " without a calibration"
                : arguments.GetResult(airframe) is not null ? $" beside {airframe.Name}"
                : "";
            throw new InputException(idle.Name, $"has no meaning for {to}{beside}. Remove it.");
        }

        path = !Directory.Exists(path) ? path : to == "csv" ? new RunFolder(path).Log : new RunFolder(path).Calibration;
        string? destination = arguments.GetValue(output);
        if (destination is not null)
        {
            OutputKind kind = to switch { "csv" => OutputKind.LogTable, "table" => OutputKind.PerformanceTable, _ => OutputKind.Parameters };
            kind.RequireWritable(destination, [path, arguments.GetValue(airframe) ?? path]);
        }

        Action<TextWriter> write = to == "csv" ? Table(path, terminal) : Parameters(path, to, arguments, terminal);
        if (destination is null)
        {
            write(terminal.Output);
            return ExitCode.Done;
        }

        OutputFile.Write(destination, stream =>
        {
            using var writer = new StreamWriter(stream, leaveOpen: true);
            write(writer);
        });
        terminal.Note($"Wrote {destination}");
        return ExitCode.Done;
    }

    private static bool IsAirframe(string path) => path.EndsWith(".toml", StringComparison.OrdinalIgnoreCase) && !Directory.Exists(path);

    private static Action<TextWriter> Table(string path, Terminal terminal)
    {
        RunLog log = RunLog.Read(path);
        if (log.UnreadBytes > 0 && log.Tables.Any(table => table.Count > 0))
        {
            terminal.Warn($"{path} was cut short or damaged. Its last {log.UnreadBytes} bytes are not in the table.");
        }

        return writer => RunLogCsv.Write(log, writer);
    }

    private Action<TextWriter> Parameters(string path, string to, ParseResult arguments, Terminal terminal)
    {
        bool isAssumed = to is "px4" or "ardupilot" && IsAirframe(path);
        Airframe? frame = (isAssumed ? path : arguments.GetValue(airframe)) is { } frameFile ? Airframe.Load(frameFile) : null;
        var options = new ExportOptions
        {
            Vehicle = frame is null ? null : new Multirotor(frame.Name, frame.Arms, frame.MassKg * frame.GravityMPerS2),
            IsAssumed = isAssumed,
            VoltageV = QuantityOption.Of(arguments, voltage, Dimension.Voltage, "V", 1, 1000, "1 to 1000 V"),
            Range = arguments.GetValue(range) is { } text ? ThrottleRange.Parse(text, range.Name) : null,
            Rotors = arguments.GetValue(rotors) is { } directions ? Px4Export.ParseRotors(directions, rotors.Name) : [],
            Servos = (arguments.GetValue(servos) ?? 0) is >= 0 and <= 64 and int count
                ? count
                : throw new InputException(servos.Name, "must be from 0 to 64."),
            TiltTravelRad = QuantityOption.Of(arguments, travel, Dimension.Angle, "deg", 0.01, 100, "1 to 5700 deg") ?? Math.PI,
        };
        var export = new Export(isAssumed ? AssumedRecord.Of(frame!.Arms[0].Unit) : CalibrationRecord.Load(path), path, options);
        string document = to switch
        {
            "px4" => Px4Export.Write(export),
            "ardupilot" => ArduPilotExport.Write(export),
            "gazebo" => SimulatorExports.Gazebo(export),
            "table" => TableExport.Write(export, path, PerformanceOptions.UnitOf(arguments, thrustUnit)),
            _ => SimulatorExports.RotorPy(export),
        };
        export.Warnings.ForEach(terminal.Warn);
        return writer => writer.Write(document);
    }
}
