namespace HilBench.Verdicts.Runs;

/// <summary>Why the bench stopped. Logs and JSON hold these names in snake case, so they never change.</summary>
internal enum TripCause
{
    EmergencyStop,
    Interrupted,
    OverCurrent,
    OverSpeed,
    OverVoltage,
    UnderVoltage,
    OverThrust,
    TiltTravel,
    Stall,
    ThrustLost,
    Uncommanded,
    ServoStuck,
    LinkLost,
    StaleData,
    FrozenData,
    ImpossibleData,
    DeviceFault,
    Overrun,
    LogFailure,
    OperatorLost,
    HoverNotReached,

    /// <summary>The limit of a channel that has no cause of its own.</summary>
    BeyondLimit,

    /// <summary>An outside allocator or autopilot stopped answering.</summary>
    ControllerSilent,

    /// <summary>It ended, or sent something that is no command.</summary>
    ControllerFault,
}

/// <param name="Cause">The kind of stop.</param>
/// <param name="Message">One line: the place, the cause and the mend.</param>
internal sealed record Trip(TripCause Cause, string Message)
{
    public static Trip ByOperator { get; } = new(TripCause.Interrupted, "stopped by the operator.");

    /// <summary>On the run's clock.</summary>
    public double TimeS { get; init; }
}
