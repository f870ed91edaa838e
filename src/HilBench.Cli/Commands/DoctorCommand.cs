using System.CommandLine;
using System.Text.Json.Nodes;
using HilBench.Bench.Rigs;
using HilBench.Bench.Setup;
using HilBench.Devices;
using HilBench.Lab;
using HilBench.Reports.Pages;
using HilBench.VirtualRig;
using HilBench.VirtualRig.Faults;

namespace HilBench.Cli.Commands;

internal sealed class DoctorCommand : Subcommand
{
    private readonly Argument<string?> rigFile = new("RIG")
    {
        Description = "The rig file. Without it, only the ports are listed.",
        Arity = ArgumentArity.ZeroOrOne,
    };
    private readonly Option<bool> json = JsonOption();
    private readonly RigOptions rigOptions = new();

    public DoctorCommand()
        : base(
            "doctor",
            "Check a rig's file, ports, devices, sensors and timing. It spins nothing.",
            "hilbench doctor rig.toml",
            "hilbench doctor")
    {
        Add(rigFile);
        Array.ForEach<Option>([rigOptions.Ports, rigOptions.Seed, rigOptions.Faults, json], Add);
    }

    public override ExitCode Run(ParseResult arguments, Terminal terminal)
    {
        Checkup? checkup = arguments.GetValue(rigFile) is { } path
            ? Examine(rigOptions.Load(path, arguments, terminal), rigOptions.Virtual(arguments))
            : null;
        if (arguments.GetValue(json))
        {
            terminal.Json(checkup?.ToJson() ?? new JsonObject { ["ports"] = PortInfo.ToJson(PortInfo.List()) });
        }
        else if (checkup is null)
        {
            Print(terminal, PortInfo.List());
        }
        else
        {
            Print(terminal, checkup);
        }

        return checkup is null or { IsReady: true } ? ExitCode.Done
            : checkup.Findings.Any(finding => finding.IsDeviceFault) ? ExitCode.Stopped
            : ExitCode.Failed;
    }

    private static Checkup Examine(RigSpec rig, VirtualOptions options)
    {
        using IHardware hardware = RigOpener.Hardware(rig, options);

        // An accident waits for the rotor to turn, which it never does here.
        foreach (Fault accident in options.Faults.Where(fault => Accidents.ByName.ContainsKey(fault.Name)))
        {
            (hardware as VirtualHardware)?.World.Strike(accident.Name, accident.Arm);
        }

        return Doctor.Examine(rig, hardware);
    }

    private static void Print(Terminal terminal, Checkup checkup)
    {
        terminal.Table(
            ["Status", "Part", "Finding"],
            checkup.Findings.Select(finding => new[] { finding.Status, finding.Subject, finding.Text }),
            cell => cell switch { "ok" => Tone.Good, "warning" => Tone.Warning, "problem" => Tone.Bad, _ => Tone.Plain });
        terminal.Say();
        if (checkup.IsVirtual)
        {
            terminal.Say("This rig is virtual: no hardware was checked.");
        }
        else
        {
            Print(terminal, checkup.Ports);
        }

        int Count(Health health) => checkup.Findings.Count(finding => finding.Health == health);
        terminal.Say(
            $"{(checkup.IsReady ? "Ready" : "Not ready")}: {Count(Health.Problem)} problem(s), {Count(Health.Warning)} warning(s). "
            + "Nothing was spun.",
            checkup.IsReady ? Tone.Good : Tone.Bad);
    }

    private static void Print(Terminal terminal, IReadOnlyList<PortInfo> ports)
    {
        terminal.Say(
            ports.Count == 0 ? "This machine has no serial ports. Plug the device in with a cable that carries data." : "Serial ports:");
        foreach (PortInfo port in ports)
        {
            string stable = port.StablePath is null ? "" : $", always {port.StablePath}";
            terminal.Say($"  {port.Path}{stable}{(port.LatencyMs is { } ms ? $", latency timer {ms} ms" : "")}");
        }
    }
}
