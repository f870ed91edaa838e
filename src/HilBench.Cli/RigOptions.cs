using System.CommandLine;
using HilBench.Bench.Rigs;
using HilBench.Files;
using HilBench.Lab;
using HilBench.Reports.Pages;
using HilBench.VirtualRig.Faults;

namespace HilBench.Cli;

/// <summary>The options of every command that opens a rig, and the way from them to a bench that may be armed.</summary>
internal sealed class RigOptions
{
    public Option<int?> Seed { get; } = new("--seed") { Description = "Picks a virtual rig's noise.", HelpName = "N" };

    public Option<string[]> Faults { get; } = new("--fault")
    {
        Description = $"Injects a fault into a virtual rig; may be repeated. One of: {string.Join(", ", Fault.Names)}.",
        HelpName = "NAME[=VALUE][@ARM]",
    };

    public Option<string[]> Ports { get; } = new("--port")
    {
        Description = "Opens this serial port instead of the rig file's; give it once for each serial device.",
        HelpName = "PATH",
    };

    public Option<bool> Arm { get; } = new("--arm") { Description = "Arms a real rig without asking. The propeller will turn." };

    public Option<bool> RealTime { get; } = new("--real-time")
    {
        Description = "Runs a virtual rig at the pace of a real one, which waits for nothing.",
    };

    public static Argument<string> RigArgument() => new("RIG") { Description = "The rig file; hilbench init writes one." };

    public void AddTo(Command command) => Array.ForEach<Option>([Ports, Seed, Faults, RealTime, Arm], command.Add);

    public VirtualOptions Virtual(ParseResult arguments) => new()
    {
        Seed = arguments.GetValue(Seed),
        Faults = [.. (arguments.GetValue(Faults) ?? []).Select(Fault.Parse)],
        RealTime = arguments.GetValue(RealTime),
    };

    public RigSpec Load(string path, ParseResult arguments, Terminal terminal)
    {
        RigSpec rig = RigFile.Load(path);
        if (arguments.GetValue(Ports) is not { Length: > 0 } ports)
        {
            return rig;
        }

        RigSpec moved = rig.OnPorts(ports);
        foreach (string name in rig.LeftOffPorts().Select(device => device.Name))
        {
            terminal.Note($"{name} is virtual and not serial, so --port leaves it out. No limit on what it measures is held.", Tone.Warning);
        }

        return moved;
    }

    /// <summary>For a command that runs without a rig this time.</summary>
    public void RequireNoRigOptions(ParseResult arguments)
    {
        if (arguments.GetValue(Faults) is { Length: > 0 } || arguments.GetValue(Ports) is { Length: > 0 } || arguments.GetValue(RealTime))
        {
            throw new InputException(
                $"hilbench {arguments.CommandResult.Command.Name}", "--fault, --port and --real-time act on a rig. Add --rig, or leave them out.");
        }
    }

    public RigSession Open(RigSpec rig, ParseResult arguments) => RigSession.Open(rig, Virtual(arguments));

    /// <summary>Gets the session the word that it needs, from <c>--arm</c> or from the person, and so begins the job.</summary>
    /// <param name="session">Connected, and disarmed.</param>
    /// <param name="what">What will happen, such as "run the plan".</param>
    /// <param name="arguments">The command line.</param>
    /// <param name="terminal">Where to ask.</param>
    public JobConsole Confirm(RigSession session, string what, ParseResult arguments, Terminal terminal)
    {
        string? word = arguments.GetValue(Arm) ? RigSession.ConsentWord : session.NeedsConsent ? Ask(session.Rig, what, terminal) : null;
        var console = new JobConsole(terminal, session);
        if (session.Confirm(word, console))
        {
            return console;
        }

        console.Dispose();
        throw new InputException(session.Rig.FileName, $"was not armed. Type the word {RigSession.ConsentWord} when asked.");
    }

    private static string? Ask(RigSpec rig, string what, Terminal terminal)
    {
        if (!terminal.IsInteractive)
        {
            throw new InputException(rig.FileName, "was not armed, as nobody is here to confirm. Run this in a terminal, or add --arm.");
        }

        terminal.Note(
            $"{rig.Name} will {what}, at up to {rig.Limits.MaxThrottle * 100:F0} % throttle. Stand clear, with the e-stop in reach.", Tone.Warning);
        terminal.Error.Write($"Type {RigSession.ConsentWord} to go on: ");
        return terminal.Input.ReadLine();
    }
}
