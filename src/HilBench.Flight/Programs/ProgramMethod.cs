namespace HilBench.Flight.Programs;

/// <summary>The user's own allocator or controller. Each flight gets a process of its own, since an allocator remembers earlier steps.</summary>
/// <param name="Command">What to run.</param>
/// <param name="Connect">Starts it.</param>
internal sealed record ProgramMethod(ProgramCommand Command, Func<IProgramLink> Connect) : FlightMethod
{
    public const double DefaultTimeoutS = 10;

    private volatile bool hasHung;

    /// <summary>Tells several programs of one comparison apart, from 1.</summary>
    public int Number { get; init; } = 1;

    /// <summary>How long a flight that can wait does so.</summary>
    public TimeSpan Timeout { get; init; } = TimeSpan.FromSeconds(DefaultTimeoutS);

    /// <summary>Once it has, further flights fail at once: each would wait out the timeout.</summary>
    public bool HasHung { get => hasHung; set => hasHung = value; }

    public override string Name() => Number == 1 ? "program" : $"program-{Number}";

    public override IFlightController Create(FlightSetup setup) => new ProgramController(setup.Airframe, this, Pacing.SameTick);

    /// <summary>Starts the program for one flight on a rig, and waits for its first answer, so that the loop never has to.</summary>
    /// <returns>Its controller has a failure if that answer was not good.</returns>
    public StartedProgram Start(FlightSetup setup, bool inRealTime)
    {
        var started = new StartedProgram(Name(), new ProgramController(setup.Airframe, this, inRealTime ? Pacing.NeverWait : Pacing.NextTick));
        new SimulatedFlight(setup with { Method = started }).Step();
        return started;
    }

    /// <summary>Runs it for one line, so that a job which would fail in every flight ends before it begins.</summary>
    /// <exception cref="ProgramException">It gave no good answer.</exception>
    public void Try(FlightSetup setup)
    {
        using StartedProgram started = Start(setup, inRealTime: false);
        if (started.Controller.FailureMessage is { } message)
        {
            throw new ProgramException(message);
        }
    }

    // Two methods are the same only if they are one: a record would compare what changes.
    public bool Equals(ProgramMethod? other) => ReferenceEquals(this, other);

    public override int GetHashCode() => Number;
}

/// <summary>A program that is already running, for the one flight that it was started for.</summary>
internal sealed record StartedProgram(string Label, ProgramController Controller) : FlightMethod, IDisposable
{
    public override string Name() => Label;

    public override IFlightController Create(FlightSetup setup) => Controller;

    public void Dispose() => Controller.Dispose();
}

/// <summary>A user's program failed before its flight began. The message is one line, with the cause and the fix.</summary>
internal sealed class ProgramException(string message) : Exception(message);
