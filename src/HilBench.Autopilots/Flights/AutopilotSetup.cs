using System.Net;
using HilBench.Flight;
using HilBench.Identification.Exports;

namespace HilBench.Autopilots.Flights;

/// <summary>All that the user chose for a flight under an autopilot.</summary>
/// <param name="Autopilot">Which one.</param>
/// <param name="Flight">Gives the airframe as its file describes it, the seed and any failures. Its method and trajectory are not used.</param>
/// <param name="Listen">Where the autopilot finds its simulator.</param>
internal sealed record AutopilotSetup(Autopilot Autopilot, FlightSetup Flight, IPEndPoint Listen)
{
    /// <summary>Where the autopilot speaks MAVLink. Without it, its targets are not known.</summary>
    public IPEndPoint? Mavlink { get; init; }

    /// <summary>HilBench flies its test flight, over <see cref="Mavlink"/>.</summary>
    public bool Unattended { get; init; }

    /// <summary>The flight goes no faster than the wall clock, so that a person can fly it.</summary>
    public bool IsPaced { get; init; }

    /// <summary>As it was given to the export. Null for the export's own choice.</summary>
    public ThrottleRange? Range { get; init; }

    /// <summary>How long an answer is waited for, where no rig turns in real time.</summary>
    public double AnswerTimeoutS { get; init; } = 10;

    /// <summary>How long an unattended flight waits for the autopilot to start.</summary>
    public double ConnectTimeoutS { get; init; } = 120;
}
