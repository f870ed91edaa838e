namespace HilBench.Verdicts.Autopilots;

/// <summary>The parts of an autopilot's unattended flight, in order. Logs hold these numbers.</summary>
internal enum FlightStage
{
    /// <summary>The whole of a flight that a person flies.</summary>
    Attended = 0,
    Arming = 1,
    TakeOff = 2,
    Settling = 3,
    Hover = 4,
    StepX = 5,
    StepY = 6,
    StepZ = 7,
    StepYaw = 8,
    Landing = 9,
}

internal static class FlightStages
{
    public const double StepM = 0.5;
    public const double StepRad = Math.PI / 12;
}
