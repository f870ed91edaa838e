using System.CommandLine;
using HilBench.Lab;

namespace HilBench.Cli;

/// <summary>The options that give a run's air, on every command that takes it.</summary>
internal sealed class AirOptions
{
    private readonly Option<string> temperature =
        new("--temperature") { Description = "Of the air during the run, like 21C or 70F. It needs --pressure.", HelpName = "T" };

    private readonly Option<string> pressure =
        new("--pressure") { Description = "At the rig, like 985hPa; not a forecast's, which is for sea level.", HelpName = "P" };

    private readonly Option<string> humidity =
        new("--humidity") { Description = "Relative, in percent. By default, the air is dry.", HelpName = "RH" };

    private readonly Option<string> density =
        new("--air-density") { Description = "In kg/m3, like 1.18, in place of those three.", HelpName = "RHO" };

    public void AddTo(Command command) => Array.ForEach<Option>([temperature, pressure, humidity, density], command.Add);

    /// <returns>In kg/m3. Null where no air was given.</returns>
    public double? Read(ParseResult arguments, (double Min, double Max)? range = null)
    {
        var names = new AirNames(density.Name, temperature.Name, pressure.Name, humidity.Name);
        return Air.Parse(
                names, arguments.GetValue(density), arguments.GetValue(temperature), arguments.GetValue(pressure), arguments.GetValue(humidity))
            .Resolve(names, range ?? Air.AtABench);
    }
}
