using System.CommandLine;
using System.Text.Json.Nodes;
using HilBench.Bench.Rigs;
using HilBench.Devices;
using HilBench.Devices.Timing;
using HilBench.Files;
using HilBench.Lab;
using HilBench.VirtualRig;
using HilBench.VirtualRig.Terminals;

namespace HilBench.Cli.Commands;

internal sealed class VirtualRigCommand : Subcommand
{
    private readonly Argument<string> rigFile = RigOptions.RigArgument();
    private readonly Option<bool> json = JsonOption();
    private readonly RigOptions rigOptions = new();

    public VirtualRigCommand()
        : base(
            "virtual-rig",
            "Serve a rig's devices on pseudo-terminals in real time, and print their paths (Linux).",
            "hilbench virtual-rig rig.toml --fault jammed-rotor=10")
    {
        Add(rigFile);
        Array.ForEach<Option>([rigOptions.Seed, rigOptions.Faults, json], Add);
    }

    public override ExitCode Run(ParseResult arguments, Terminal terminal)
    {
        RigSpec rig = RigFile.Load(arguments.GetRequiredValue(rigFile));
        if (rig.Devices.Except(rig.LeftOffPorts()).FirstOrDefault(device => device is not SerialDeviceSettings) is { } other)
        {
            throw new InputException(
                rig.FileName, $"{other.Name} is not a serial device, so it cannot be served. Give this file to calibrate or fly instead.");
        }

        using VirtualHardware hardware = RigOpener.Virtual(rig, rigOptions.Virtual(arguments));
        using var server = new TerminalServer(hardware, rig.Devices.OfType<SerialDeviceSettings>());
        using var interruption = new Interruption(terminal);
        if (arguments.GetValue(json))
        {
            terminal.Json(new JsonObject { ["ports"] = new JsonArray([.. server.Paths.Select(path => JsonValue.Create(path))]) });
        }
        else
        {
            server.Paths.ToList().ForEach(path => terminal.Say(path));
        }

        terminal.Note($"Serving until Ctrl-C. "
            + $"In another terminal: hilbench calibrate {rig.FileName} {string.Join(' ', server.Paths.Select(path => $"--port {path}"))} --arm");
        server.Serve(
            (arm, driven) =>
                terminal.Note($"{Micros.ToSeconds(hardware.Clock.NowMicros):F3} s: {rig.Arms[arm].Name}: motor {(driven ? "driven" : "off")}"),
            interruption.Token);
        return ExitCode.Done;
    }
}
