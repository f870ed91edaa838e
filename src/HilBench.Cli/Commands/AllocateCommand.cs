using System.CommandLine;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using HilBench.Allocation;
using HilBench.Files;
using HilBench.Flight;

namespace HilBench.Cli.Commands;

internal sealed class AllocateCommand : Subcommand
{
    private const int MaxLineLength = 1 << 20;
    private const string Shape = "{\"wrench\": [Fx,Fy,Fz,Mx,My,Mz], \"tilt_rad\": [...], \"speed_rad_s\": [...]}";

    private readonly Argument<string> airframe = new("AIRFRAME") { Description = "The airframe file. A line is one tick at its loop rate." };
    private readonly Option<string> method = MethodOption();
    private readonly Option<int[]> lostRotors =
        new("--lost-rotor") { Description = "An arm, from 0, whose rotor gives no thrust.", HelpName = "N" };
    private readonly Option<int[]> stuckServos = new("--stuck-servo") { Description = "An arm, from 0, that cannot tilt.", HelpName = "N" };
    private readonly Option<bool> json = new("--json") { Description = "Changes nothing: the output is always JSON lines." };

    public AllocateCommand()
        : base(
            "allocate",
            "Run an allocator as a filter: a JSON line of demand and feedback in, a JSON line of setpoints out.",
            "echo '{\"wrench\":[0,0,50,0,0,0],\"tilt_rad\":[0,0,0,0,0,0],\"speed_rad_s\":[600,600,600,600,600,600]}' "
            + "| hilbench allocate benches/airframes/reference-hexa.toml --method pda")
    {
        Add(airframe);
        Array.ForEach<Option>([method, lostRotors, stuckServos, json], Add);
    }

    public override ExitCode Run(ParseResult arguments, Terminal terminal)
    {
        Airframe loaded = Airframe.Load(arguments.GetRequiredValue(airframe));
        AllocationMethod chosen = MethodNames.Parse(arguments.GetRequiredValue(method));
        Allocator allocator = loaded.CreateAllocator(chosen);
        int[] lost = [.. (arguments.GetValue(lostRotors) ?? []).Select(arm => loaded.RequireArm(arm, lostRotors.Name))];
        int[] stuck = [.. (arguments.GetValue(stuckServos) ?? []).Select(arm => loaded.RequireArm(arm, stuckServos.Name))];
        foreach (int arm in lost.Union(stuck))
        {
            allocator.SetFaults(arm, (lost.Contains(arm) ? ArmFaults.RotorLost : 0) | (stuck.Contains(arm) ? ArmFaults.ServoStuck : 0));
        }

        double[] tilts = new double[loaded.Arms.Count], speeds = new double[loaded.Arms.Count];
        bool warned = false;
        foreach ((string line, string place) in Lines(terminal.Input))
        {
            using JsonDocument document = Parse(line, place);
            JsonElement tick = document.RootElement;
            bool hasJerk = chosen == AllocationMethod.Differential && tick.TryGetProperty("jerk", out _);
            double[] w = Numbers(tick, hasJerk ? "jerk" : "wrench", 6, place);
            double[] tilt = Numbers(tick, "tilt_rad", tilts.Length, place), speed = Numbers(tick, "speed_rad_s", tilts.Length, place);
            var order = new Wrench(w[0], w[1], w[2], w[3], w[4], w[5]);
            if (hasJerk)
            {
                allocator.StepJerk(order, tilt, speed, tilts, speeds);
            }
            else
            {
                allocator.Step(order, tilt, speed, tilts, speeds);
                if (chosen == AllocationMethod.Differential && !warned)
                {
                    terminal.Warn("da takes the \"jerk\" of a controller that reads an IMU. A line without that key is allocated as ada does.");
                    warned = true;
                }
            }

            terminal.Output.WriteLine(new JsonObject
            {
                ["tilt_command_rad"] = List(tilts),
                ["speed_command_rad_s"] = List(speeds),
                ["unmet_wrench"] = List(allocator.Unmet.ToArray()),
            }.ToJsonString());
            terminal.Output.Flush();
        }

        return ExitCode.Done;
    }

    private static JsonArray List(double[] values) => [.. values.Select(value => JsonValue.Create(value))];

    // TextReader.ReadLine would hold a line of any length in memory.
    private static IEnumerable<(string Line, string Place)> Lines(TextReader input)
    {
        var line = new StringBuilder();
        for (int number = 1, letter = 0; letter >= 0; number++, line.Clear())
        {
            string place = $"standard input:{number}";
            while ((letter = input.Read()) is >= 0 and not '\n')
            {
                if (line.Append((char)letter).Length > MaxLineLength)
                {
                    throw new InputException(place, "the line is longer than the limit of 1 MiB. Send one JSON object on each line.");
                }
            }

            if (line.ToString().TrimStart('\uFEFF').Trim() is { Length: > 0 } text)
            {
                yield return (text, place);
            }
        }
    }

    private static JsonDocument Parse(string line, string place)
    {
        try
        {
            return line.StartsWith('{') ? JsonDocument.Parse(line) : throw new InputException(place, $"this is no JSON object. Send {Shape}");
        }
        catch (JsonException error)
        {
            throw new InputException(place, $"not valid JSON at column {error.BytePositionInLine + 1}. Send {Shape} with finite numbers.", error);
        }
    }

    private static double[] Numbers(JsonElement tick, string key, int count, string place)
    {
        if (!tick.TryGetProperty(key, out JsonElement list) || list.ValueKind != JsonValueKind.Array || list.GetArrayLength() != count)
        {
            throw new InputException(place, $"\"{key}\" is missing, or is not a list of {count} numbers. Send {Shape}");
        }

        return [.. list.EnumerateArray().Select(item => item.ValueKind == JsonValueKind.Number && Math.Abs(item.GetDouble()) <= 1e8
            ? item.GetDouble()
            : throw new InputException(place, $"\"{key}\" holds something that is not a finite number. Send numbers within ±1e8."))];
    }
}
