using System.CommandLine;
using System.Net;
using HilBench.Autopilots;
using HilBench.Autopilots.Flights;
using HilBench.Autopilots.Links;
using HilBench.Files;
using HilBench.Flight;
using HilBench.Identification.Exports;

namespace HilBench.Cli;

/// <summary>The options that put ArduPilot or PX4 in a flight.</summary>
internal sealed class AutopilotOptions
{
    private readonly Option<string> autopilot = new("--autopilot")
    {
        Description = "Acts as the simulator of this autopilot's simulator build, which you fly from your ground station.",
        HelpName = "ardupilot|px4",
    };

    private readonly Option<bool> unattended = new("--unattended")
    {
        Description = "Has the autopilot arm, take off, hover, step in each axis and land, over MAVLink.",
    };

    private readonly Option<string> listen = new("--listen")
    {
        Description = "Where to wait for the autopilot. By default 127.0.0.1:9002 for ArduPilot, and 127.0.0.1:4560 for PX4.",
        HelpName = "ADDRESS",
    };

    private readonly Option<string> mavlink = new("--mavlink")
    {
        Description = "The autopilot's MAVLink port, which tells its targets. With --unattended, by default 5760 (TCP) or 14580 (UDP).",
        HelpName = "ADDRESS",
    };

    private readonly Option<string> range = new("--throttle-range")
    {
        Description = "The autopilot's lowest and highest throttle, if you gave them to hilbench export.",
        HelpName = "LOW..HIGH",
    };

    public void AddTo(Command command) => Array.ForEach<Option>([autopilot, unattended, listen, mavlink, range], command.Add);

    /// <param name="arguments">The command line.</param>
    /// <param name="flight">The airframe and the seed.</param>
    /// <param name="answerTimeout">For each answer, where no rig runs in real time.</param>
    /// <param name="replaced">The options that have no meaning under an autopilot.</param>
    /// <returns>Null where no autopilot was named.</returns>
    public AutopilotSetup? Read(ParseResult arguments, FlightSetup flight, TimeSpan answerTimeout, params string[] replaced)
    {
        string? FirstGiven(IEnumerable<string> names) => arguments.CommandResult.Command.Options
            .FirstOrDefault(option => names.Contains(option.Name) && arguments.GetResult(option) is { Implicit: false })?.Name;
        if (arguments.GetValue(autopilot) is not { } name)
        {
            return FirstGiven([unattended.Name, listen.Name, mavlink.Name, range.Name]) is { } idle
                ? throw new InputException(idle, $"acts on an autopilot. Add {autopilot.Name}, or leave it out.")
                : null;
        }

        if (FirstGiven(replaced) is { } clash)
        {
            throw new InputException(clash, $"has no meaning with {autopilot.Name}, which flies its own way. Leave one of them out.");
        }

        var chosen = Autopilot.Parse(name, autopilot.Name);
        bool isUnattended = arguments.GetValue(unattended);
        string? station = arguments.GetValue(mavlink);
        IPEndPoint address = Sockets.ParseAddress(arguments.GetValue(listen), chosen.SimulatorPort, listen.Name);
        return new AutopilotSetup(chosen, flight, address)
        {
            Unattended = isUnattended,
            IsPaced = !isUnattended,
            Mavlink = isUnattended || station is not null ? Sockets.ParseAddress(station, chosen.MavlinkPort, mavlink.Name) : null,
            Range = arguments.GetValue(range) is { } text ? ThrottleRange.Parse(text, range.Name) : null,
            AnswerTimeoutS = answerTimeout.TotalSeconds,
        };
    }
}
