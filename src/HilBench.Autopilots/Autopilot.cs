using System.Net;
using System.Net.Sockets;
using HilBench.Autopilots.ArduPilot;
using HilBench.Autopilots.Links;
using HilBench.Autopilots.Px4;
using HilBench.Files;
using HilBench.Identification.Exports;

namespace HilBench.Autopilots;

/// <summary>All that differs between the autopilots, but for their simulator links.</summary>
internal sealed class Autopilot
{
    public static Autopilot ArduPilot { get; } = new()
    {
        Name = "ArduPilot",
        SimulatorPort = 9002,
        Listen = (address, _, _) => new ArduPilotLink(address),
        RangeOf = ArduPilotExport.Range,
        Lacks = ArduPilotVehicle.Lacks,
        MavlinkPort = 5760,
        MavlinkSocket = SocketType.Stream,
        MavlinkAutopilot = 3,
        GuidedMode = 4,
        NeedsTakeOffCommand = true,
    };

    public static Autopilot Px4 { get; } = new()
    {
        Name = "PX4",
        SimulatorPort = 4560,
        Listen = (address, range, seed) => new Px4Link(address, range, seed),
        RangeOf = Px4Export.Range,
        Lacks = Px4Vehicle.Lacks,
        MavlinkPort = 14580,
        MavlinkSocket = SocketType.Dgram,
        MavlinkAutopilot = 12,
        GuidedMode = 6,
        NeedsTakeOffCommand = false,
    };

    public required string Name { get; init; }

    /// <summary>As the command line and JSON spell it.</summary>
    public string Key => Name.ToLowerInvariant();

    /// <summary>Where its simulator build looks for a simulator.</summary>
    public required int SimulatorPort { get; init; }

    /// <summary>Takes the address, the range of its throttles, and a seed for the sensors' noise.</summary>
    public required Func<IPEndPoint, ThrottleRange, int, SimulatorLink> Listen { get; init; }

    /// <summary>The throttles between which the exported parameters keep it in flight.</summary>
    public required Func<Export, ThrottleRange> RangeOf { get; init; }

    /// <summary>What its parameters cannot describe of an airframe, as warnings.</summary>
    public required Func<Multirotor, IEnumerable<string>> Lacks { get; init; }

    /// <summary>Where its simulator build takes a program's commands.</summary>
    public required int MavlinkPort { get; init; }

    public required SocketType MavlinkSocket { get; init; }

    /// <summary>Its MAV_AUTOPILOT.</summary>
    public required byte MavlinkAutopilot { get; init; }

    /// <summary>The mode in which it follows position targets: Guided, or Offboard.</summary>
    public required int GuidedMode { get; init; }

    /// <summary>It follows no target while on the ground. Otherwise it needs them even to arm.</summary>
    public required bool NeedsTakeOffCommand { get; init; }

    public static Autopilot Parse(string text, string place) =>
        new[] { ArduPilot, Px4 }.FirstOrDefault(each => each.Key.Equals(text, StringComparison.OrdinalIgnoreCase))
            ?? throw new InputException(place, $"\"{text}\" is not an autopilot. {Spelling.Suggest(text, [ArduPilot.Key, Px4.Key])}");
}
