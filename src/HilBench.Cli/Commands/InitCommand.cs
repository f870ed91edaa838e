using System.CommandLine;
using HilBench.Bench;
using HilBench.Bench.Rigs;
using HilBench.Files;
using HilBench.Lab.Starter;

namespace HilBench.Cli.Commands;

internal sealed class InitCommand : Subcommand
{
    private const string RigName = "rig.toml", AirframeName = "airframe.toml";

    private readonly Argument<string> folder = new("DIR") { Description = "The folder to write to.", DefaultValueFactory = _ => "." };
    private readonly BuildOptions parts = new();

    public InitCommand()
        : base(
            "init",
            "Write a commented rig, airframe and plans to start from. No file is overwritten.",
            "hilbench init my-bench",
            "hilbench init my-bench --propeller 5x4.3x3 --cells 4 --kv 2400",
            "hilbench init my-bench --propeller 12x4.5 --cells 6 --kv 410 --poles 24 --servo")
    {
        Add(folder);
        parts.AddTo(this);
    }

    public override ExitCode Run(ParseResult arguments, Terminal terminal)
    {
        string top = arguments.GetRequiredValue(folder);
        Build? build = parts.Read(arguments);
        IReadOnlyList<string> questions = build is null ? [] : BuildReview.Questions(build);
        List<(string Name, string Text)> files = build is null ? ShippedStart() : SizedFiles(build, top);
        files.AddRange(ShippedFiles.Names("plans").Select(name => (name, ShippedFiles.Text(name))));
        IEnumerable<string> examples = ShippedFiles.Names("rigs").Where(name => name != "rigs/virtual.toml").Concat(ShippedFiles.Names("airframes"));
        files.AddRange(examples.Select(name => ($"example-{name}", ShippedFiles.Text(name))));
        foreach ((string name, string text) in files)
        {
            string path = Path.Combine(top, name);
            bool exists = Path.Exists(path);
            if (!exists)
            {
                OutputFile.WriteText(path, text);
            }

            terminal.Say($"{(exists ? "kept " : "wrote")} {path}");
        }

        if (build is not null)
        {
            SayEstimates(terminal, build);
        }

        SayNextSteps(terminal, top, hasServo: build?.HasServo != false);
        questions.ToList().ForEach(terminal.Warn);
        return ExitCode.Done;
    }

    private static List<(string Name, string Text)> ShippedStart() =>
        [(RigName, ShippedFiles.Text("rigs/virtual.toml")), (AirframeName, ShippedFiles.Text("airframes/ordinary-hexa.toml"))];

    private static List<(string Name, string Text)> SizedFiles(Build build, string top)
    {
        List<(string Name, string Text)> files = [(RigName, StarterRig.Text(build)), (AirframeName, StarterAirframe.Text(build))];
        _ = RigFile.Parse(files[0].Text, $"the {RigName} for these parts");

        // To keep another rig's file would leave the user with limits that are not those of these parts.
        foreach ((string path, string text) in files.Select(file => (Path.Combine(top, file.Name), file.Text)))
        {
            if (Path.Exists(path) && InputFile.ReadText(path) != text)
            {
                throw new InputException(path, "is already there and differs, so nothing was written. Move it away, or name another folder.");
            }
        }

        return files;
    }

    private static void SayEstimates(Terminal terminal, Build build)
    {
        static double About(double value) => Rounded.To(2, value);
        double grams = UnitsNet.Force.FromNewtons(build.TopThrustN).KilogramsForce * 1000;
        terminal.Say($"""

            At full throttle, {build} should give roughly
              {About(Rpm.From(build.TopSpeedRadPerS))} rpm, {About(build.TopThrustN)} N ({About(grams)} g) and {About(build.TopCurrentA)} A.
            The limits follow from that. They are estimates, and may be a third off: check them against your parts' ratings before a real run.
            """);
        if (build.Propeller.PitchM is null)
        {
            terminal.Say("The pitch and the blades are a guess. Give them, like --propeller 5x4.3x3, for closer estimates.");
        }

        if (build.CountedPoles is null)
        {
            terminal.Say($"poles = {build.Poles} is a guess. Count the magnets in the motor's bell, as a wrong count scales every speed.");
        }
    }

    private static void SayNextSteps(Terminal terminal, string top, bool hasServo)
    {
        terminal.Say($"\n{RigName} is a virtual rig, so these run at once{(top == "." ? "" : $", in {top}")}:");
        terminal.Say("  hilbench calibrate rig.toml --out baseline");
        terminal.Say($"  hilbench fly airframe.toml --rig rig.toml --calibration baseline/calibration.json{(hasServo ? "" : " --trajectory move")}");
        terminal.Say("  hilbench check rig.toml --baseline baseline/calibration.json");
        terminal.Say("example-airframes/ has a quadrotor, a tricopter and three hexarotors on 12 in propellers.");
    }
}
