using System.CommandLine;
using System.Text.Json.Nodes;
using HilBench.Bench.Rigs;
using HilBench.Bench.Sensing;
using HilBench.Bench.Setup;
using HilBench.Files;
using HilBench.Lab;
using HilBench.Reports.Pages;

namespace HilBench.Cli.Commands;

internal sealed class CalibrateCellCommand : Subcommand
{
    private readonly Argument<string> rigFile = RigOptions.RigArgument();
    private readonly Option<string[]> masses = new("--mass")
    {
        Description = "A known mass; may be repeated. Without it, you are asked.",
        HelpName = "200g",
    };
    private readonly Option<string> lever = new("--lever")
    {
        Description = "Calibrates the torque cell, with the masses this far from the axis.",
        HelpName = "100mm",
    };
    private readonly Option<bool> along = new("--along")
    {
        Description = "The masses pull the way the thrust does, over a pulley. By default they oppose it.",
    };
    private readonly Option<string> unit = new("--unit")
    {
        Description = "The unit, by name or number, on a rig of several.",
        HelpName = "NAME",
    };
    private readonly Option<bool> write = new("--write") { Description = "Puts the new scale into the rig file." };
    private readonly Option<bool> json = JsonOption();
    private readonly RigOptions rigOptions = new();

    public CalibrateCellCommand()
        : base(
            "calibrate-cell",
            "Measure a load cell's scale with known masses, step by step. It spins nothing.",
            "hilbench calibrate-cell rig.toml --write",
            "hilbench calibrate-cell rig.toml --lever 100mm --mass 50g --mass 100g --mass 200g")
    {
        Add(rigFile);
        Array.ForEach<Option>([masses, lever, along, unit, write, rigOptions.Ports, rigOptions.Seed, rigOptions.Faults, json], Add);
    }

    public override ExitCode Run(ParseResult arguments, Terminal terminal)
    {
        RigSpec rig = rigOptions.Load(arguments.GetRequiredValue(rigFile), arguments, terminal);
        int arm = rig.ChooseArms(arguments.GetValue(unit)) is [int only]
            ? only
            : throw new InputException(rig.FileName, "has several units. Name the one whose cell this is, like --unit 0.");
        double? leverM = QuantityOption.Of(arguments, lever, Dimension.Length, null, 0.005, 2, "5 mm to 2 m");
        double[] listed = [.. (arguments.GetValue(masses) ?? []).Select(text => ParseMass(text, masses.Name))];
        Channel channel = leverM is null ? Channel.Thrust : Channel.Torque;
        var line = new CellScaleLine(rig, arm, channel);

        using var cell = new LoadCellRig(rig, arm, channel, line.Device, rigOptions.Virtual(arguments));
        double loadPerKg = ThrustCorrection.GravityMPerS2 * (leverM ?? (arguments.GetValue(along) ? 1 : -1));
        var points = new List<CellPoint>();
        terminal.Note(
            $"Calibrating the {channel.Word()} cell of {rig.Arms[arm].Name}. Unplug the motor's power, and leave the arm at zero tilt.");
        foreach (double kg in Steps(listed, terminal))
        {
            points.Add(cell.Weigh(kg * loadPerKg));
            double change = points[^1].Reading - points[0].Reading;
            terminal.Note(kg == 0 ? "Took the zero." : $"Read {channel.Show(change)} as scaled now, for {channel.Show(kg * loadPerKg)}.");
        }

        // Which way a torque counts is a matter of choice, so that cell keeps the sign that the file gives it.
        CellFit fit = CellCalibration.FitLine(points);
        double? scale = fit.Problem is null ? line.Scale / (leverM is null ? fit.Gain : Math.Abs(fit.Gain)) : null;
        bool written = scale is not null && arguments.GetValue(write);
        if (scale is { } measured && written)
        {
            line.Write(measured);
        }

        if (arguments.GetValue(json))
        {
            terminal.Json(ToJson(line, fit, scale, written, cell.IsVirtual));
        }
        else
        {
            Print(terminal, line, fit, scale, written, cell.IsVirtual);
        }

        if (points.DistinctBy(point => point.Load).Count() < 3)
        {
            terminal.Warn("one mass cannot show whether the cell is linear. Use three, up to the largest load that you expect.");
        }

        return scale is null ? ExitCode.Failed : ExitCode.Done;
    }

    // Each mass is given once the person has put it on.
    private static IEnumerable<double> Steps(double[] listed, Terminal terminal)
    {
        Ask(terminal, "Take every mass off, and press Enter: ");
        yield return 0;
        foreach (double kg in listed)
        {
            Ask(terminal, $"Load it with {kg * 1000:0.##} g in all, and press Enter: ");
            yield return kg;
        }

        for (bool any = false; listed.Length == 0 && AskMass(terminal, mayFinish: any) is { } kg; any = true)
        {
            yield return kg;
        }

        Ask(terminal, "Take every mass off again, and press Enter: ");
        yield return 0;
    }

    private static double? AskMass(Terminal terminal, bool mayFinish)
    {
        while (true)
        {
            string text = Ask(terminal, $"Put a mass on, and type the total, like 200 g{(mayFinish ? " (or only Enter to finish)" : "")}: ");
            try
            {
                return text.Length == 0 && mayFinish ? null : ParseMass(text, "mass");
            }
            catch (InputException slip)
            {
                terminal.Note(slip.Message, Tone.Warning);
            }
        }
    }

    private static string Ask(Terminal terminal, string prompt)
    {
        terminal.Error.Write(prompt);
        string? answer = terminal.Input.ReadLine();
        terminal.Error.Write(terminal.IsInteractive && answer is not null ? "" : Environment.NewLine);
        return answer?.Trim()
            ?? throw new InputException("hilbench calibrate-cell", "the input ended, and nothing was changed. Run this in a terminal.");
    }

    private static double ParseMass(string text, string place) => Dimension.Mass.Parse(text, place) is >= 1e-4 and <= 500 and double kg
        ? kg
        : throw new InputException(place, $"\"{text}\" is outside 0.1 g to 500 kg. Check the number and its unit.");

    private static void Print(Terminal terminal, CellScaleLine line, CellFit fit, double? scale, bool written, bool isVirtual)
    {
        if (scale is not { } value)
        {
            terminal.Say($"No scale was found: {fit.Problem}", Tone.Bad);
            return;
        }

        terminal.Say(line.Text(value), Tone.Good);
        double percent = fit.GainHalfWidth / Math.Abs(fit.Gain) * 100;
        terminal.Say($"That is {value / line.Scale:G5} times the scale before, ± {percent:F2} % (95 %, with exact masses).");
        terminal.Say(
            $"The worst point is {fit.WorstResidual * 100:F2} % of the largest load off the line, and the zero moved by {fit.Drift * 100:F2} %.");
        terminal.Say($"{(written ? "Written to" : "Put it at")} {line.Place}.{(isVirtual ? " The cell is virtual." : "")}");
    }

    private static JsonObject ToJson(CellScaleLine line, CellFit fit, double? scale, bool written, bool isVirtual)
    {
        double halfWidth = Math.Abs((scale ?? 0) * fit.GainHalfWidth / fit.Gain);
        return new JsonObject
        {
            ["verdict"] = scale is null ? "fail" : "pass",
            ["virtual"] = isVirtual,
            ["key"] = line.Key,
            ["scale"] = scale is not { } value
                ? null
                : new JsonObject { ["value"] = value, ["unit"] = line.Unit, ["ci95"] = new JsonArray(value - halfWidth, value + halfWidth) },
            ["worst_residual"] = fit.Gain == 0 ? null : fit.WorstResidual,
            ["zero_drift"] = fit.Gain == 0 ? null : fit.Drift,
            ["problem"] = fit.Problem,
            ["written"] = written,
        };
    }
}
