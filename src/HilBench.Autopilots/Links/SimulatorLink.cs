using System.Net;
using HilBench.Verdicts.Runs;

namespace HilBench.Autopilots.Links;

internal enum Received
{
    Nothing,

    /// <summary>A repeat, or a message that carries no outputs.</summary>
    Other,

    /// <summary>New outputs.</summary>
    Answer,
}

/// <summary>
/// What an autopilot's simulator build connects to: sensors go out, and outputs come back. It obeys its first peer alone.
/// Once connected it allocates only to word a fault. One thread at a time uses it.
/// </summary>
/// <param name="name">The autopilot's, for messages.</param>
internal abstract class SimulatorLink(string name) : IDisposable
{
    public const int MaxOutputs = 16;

    /// <summary>No autopilot sends nearly this many packets in one step.</summary>
    public const int MostPacketsInStep = 1000;

    /// <summary>Where it listens.</summary>
    public abstract IPEndPoint Address { get; }

    /// <summary>The rate at which the autopilot wants its sensors. Known once connected.</summary>
    public abstract double RateHz { get; }

    /// <summary>What the autopilot's clock read when it had connected.</summary>
    public abstract double ClockOffsetS { get; }

    /// <summary>The time from the last sample that was answered to the last that was offered. Zero when nothing is owed.</summary>
    public abstract double UnansweredS { get; }

    /// <summary>Why the link can no longer be used.</summary>
    public Trip? Fault { get; private set; }

    /// <summary>As the autopilot sent them last.</summary>
    public double[] Outputs { get; } = new double[MaxOutputs];

    /// <summary>Waits a moment for the autopilot. Call it until it gives true, or there is a <see cref="Fault"/>.</summary>
    public abstract bool TryConnect();

    public abstract void Send(in SensorSample sample);

    /// <summary>Takes one packet at most.</summary>
    public abstract Received Receive(long waitMicros);

    /// <summary>Whether the autopilot is driving the motors, which are its first outputs.</summary>
    public abstract bool IsArmed(int motors);

    /// <summary>An output as an ESC's throttle, 0 to 1. NaN if it can be none.</summary>
    public abstract double Throttle(int output);

    /// <summary>An output as a servo's position, −1 to 1. NaN if it can be none.</summary>
    public abstract double Position(int output);

    public abstract void Dispose();

    /// <summary>Keeps the first cause. <paramref name="what"/> is a clause whose subject is the autopilot.</summary>
    public void Fail(TripCause cause, string what) => Fault ??= new Trip(cause, $"{name} {what}");

    public void FailAsFlooded() => Fail(TripCause.ControllerFault, "flooded the link, without waiting for the sensors. Check what is connected.");

    protected void FailAsGone() => Fail(TripCause.ControllerFault, "has ended or crashed: its link is closed. See its console.");
}
