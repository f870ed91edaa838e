using System.CommandLine;
using System.Text.Json.Nodes;
using HilBench.Bench.ClosedLoop;
using HilBench.Bench.Plans;
using HilBench.Bench.Rigs;
using HilBench.Dashboard;
using HilBench.Dashboard.Runs;
using HilBench.Files;
using HilBench.Flight;
using HilBench.Identification;
using HilBench.Lab;
using HilBench.Lab.Checks;

namespace HilBench.Cli.Commands;

internal sealed class ServeCommand : Subcommand
{
    private readonly Argument<string> rigFile = RigOptions.RigArgument();
    private readonly Option<int> httpPort = new("--http-port")
    {
        Description = "The page's port on 127.0.0.1; 0 takes any that is free.",
        DefaultValueFactory = _ => ServeOptions.DefaultPort,
        HelpName = "N",
    };

    private readonly Option<string> workspace = new("--workspace")
    {
        Description = "The folder that takes new runs, and whose past runs the page lists.",
        DefaultValueFactory = _ => RunFolder.DefaultWorkspace,
        HelpName = "DIR",
    };

    private readonly Option<string[]> plans = new("--plan")
    {
        Description = "Offers this plan beside the built-in ones; may be repeated.",
        HelpName = "FILE",
    };

    private readonly Option<string> airframe = new("--airframe")
    {
        Description = "The airframe to fly. By default, the one that init writes.",
        HelpName = "FILE",
    };

    private readonly Option<string[]> trajectories = new("--trajectory")
    {
        Description = "Offers this CSV trajectory beside the built-in ones; may be repeated.",
        HelpName = "FILE",
    };

    private readonly Option<string[]> calibrations = new("--calibration")
    {
        Description = "A calibration record to fly with: one for all units, or one for each. By default, each unit's newest in the workspace.",
        HelpName = "FILE",
    };

    private readonly Option<string[]> baselines = new("--baseline")
    {
        Description = "A calibration record or its folder, to check against; may be repeated. By default, each unit's baseline in the workspace.",
        HelpName = "FILE",
    };

    private readonly Option<bool> json = JsonOption();
    private readonly AirOptions air = new();
    private readonly RigOptions rigOptions = new();

    public ServeCommand()
        : base(
            "serve",
            "Serve the live page: plots, manual drive, plans, checks, flights and past runs.",
            "hilbench serve rig.toml",
            "hilbench serve rig.toml --airframe airframe.toml --plan plans/calibrate.toml")
    {
        Add(rigFile);
        Array.ForEach<Option>([httpPort, workspace, plans, airframe, trajectories, calibrations, baselines, json], Add);
        air.AddTo(this);

        // There is no --arm: on the page, a person confirms each arming.
        Array.ForEach<Option>([rigOptions.Ports, rigOptions.Seed, rigOptions.Faults], Add);
    }

    public override ExitCode Run(ParseResult arguments, Terminal terminal)
    {
        RigSpec rig = rigOptions.Load(arguments.GetRequiredValue(rigFile), arguments, terminal);
        ServeOptions options = Read(arguments, rig) with { Events = terminal.Note };
        double? airKgM3 = air.Read(arguments);
        using var interruption = new Interruption(terminal);
        using var session = RigSession.Open(rig, rigOptions.Virtual(arguments) with { RealTime = true });
        session.Air.Give(airKgM3);
        using var server = new LiveServer(session, options);
        string kind = session.Bench.IsVirtual ? ", a virtual rig," : "";
        terminal.Note($"Serving {rig.Name}{kind} until Ctrl-C. Whoever has this address can turn its motors:");
        if (arguments.GetValue(json))
        {
            terminal.Json(new JsonObject { ["url"] = server.Url, ["origin"] = server.Origin, ["token"] = server.Token });
        }
        else
        {
            terminal.Say(server.Url);
        }

        return server.Run(interruption.Token) ? ExitCode.Done : ExitCode.Stopped;
    }

    private ServeOptions Read(ParseResult arguments, RigSpec rig)
    {
        Plan[] own = [.. (arguments.GetValue(plans) ?? []).Select(PlanFile.Load)];
        if (own.GroupBy(plan => plan.Name).FirstOrDefault(same => same.Count() > 1) is { } clash)
        {
            throw new InputException("--plan", $"two plans are named \"{clash.Key}\". Change the name in one of them.");
        }

        var options = new ServeOptions
        {
            Port = arguments.GetValue(httpPort) is >= 0 and <= ushort.MaxValue and int port
                ? port
                : throw new InputException("--http-port", "is no port. Give a number from 0 to 65535."),
            Workspace = arguments.GetRequiredValue(workspace) is { Length: > 0 } folder && !File.Exists(folder)
                ? folder
                : throw new InputException("--workspace", "is no folder. Name one, which need not exist yet."),
            Plans = [.. own.UnionBy(ServeOptions.ShippedPlans, plan => plan.Name)],
            Trajectories = [.. (arguments.GetValue(trajectories) ?? []).Select(path => Trajectory.Parse(path))],
            Calibrations =
                [.. (arguments.GetValue(calibrations) ?? []).Select(path => new StoredCalibration(path, CalibrationRecord.Load(path)))],
            Baselines = [.. (arguments.GetValue(baselines) ?? []).SelectMany(Baselines.Load)],
        };
        if (arguments.GetValue(airframe) is { } airframeFile)
        {
            options = options with { Airframe = Airframe.Load(airframeFile) };
            RigFlight.RequireArms(rig, options.Airframe);
        }

        return options;
    }
}
