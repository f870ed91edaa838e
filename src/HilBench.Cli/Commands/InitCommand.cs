using System.CommandLine;
using HilBench.Bench;
using HilBench.Files;

namespace HilBench.Cli.Commands;

internal sealed class InitCommand : Subcommand
{
    private readonly Argument<string> folder = new("DIR") { Description = "The folder to write to.", DefaultValueFactory = _ => "." };

    public InitCommand()
        : base("init", "Write a commented rig, airframe and plans to start from. No file is overwritten.", "hilbench init my-bench") => Add(folder);

    public override ExitCode Run(ParseResult arguments, Terminal terminal)
    {
        string top = arguments.GetRequiredValue(folder);
        IEnumerable<(string Name, string Shipped)> files =
        [
            ("rig.toml", "rigs/virtual.toml"),
            ("airframe.toml", "airframes/reference-hexa.toml"),
            .. ShippedFiles.Names("plans").Select(name => (name, name)),
            .. ShippedFiles.Names("rigs").Where(name => name != "rigs/virtual.toml").Select(name => ($"example-{name}", name)),
        ];
        foreach ((string name, string shipped) in files)
        {
            string path = Path.Combine(top, name);
            bool exists = Path.Exists(path);
            if (!exists)
            {
                OutputFile.WriteText(path, ShippedFiles.Text(shipped));
            }

            terminal.Say($"{(exists ? "kept " : "wrote")} {path}");
        }

        terminal.Say($"""

            rig.toml is a virtual rig, so these run at once{(top == "." ? "" : $", in {top}")}:
              hilbench calibrate rig.toml --out baseline
              hilbench fly airframe.toml --rig rig.toml --calibration baseline/calibration.json
              hilbench check rig.toml --baseline baseline/calibration.json
            """);
        return ExitCode.Done;
    }
}
