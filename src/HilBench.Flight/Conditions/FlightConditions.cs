using System.Collections.Immutable;

namespace HilBench.Flight;

/// <summary>How the real robot differs from the one that its controller believes in. By default it does not.</summary>
internal sealed record FlightConditions
{
    /// <summary>Of every arm that has none of its own.</summary>
    public ArmHabits Habits { get; init; } = new();

    public ImmutableDictionary<int, ArmHabits> OwnHabits { get; init; } = [];

    /// <summary>From a failure until the controller is told of it.</summary>
    public double FaultDelayS { get; init; }

    public EstimateErrors Estimate { get; init; } = new();

    public UnitScatter Scatter { get; init; }

    /// <summary>Where the centre of mass truly is, from where it is believed to be.</summary>
    public Vec3 CentreOfMassM { get; init; }

    /// <summary>Whether a rotor that changes speed turns the body the other way. Null leaves that to the kind of flight.</summary>
    public bool? RotorReaction { get; init; }

    public Weather Air { get; init; } = new();

    /// <summary>Null where each unit keeps its own voltage.</summary>
    public BatteryPack? Battery { get; init; }

    public ArmHabits HabitsOf(int arm) => OwnHabits.GetValueOrDefault(arm, Habits);

    /// <summary>A short phrase for each way in which the robot is imperfect; none for a perfect one.</summary>
    public IReadOnlyList<string> Describe() => ConditionWords.Of(this);
}

/// <summary>How a reading differs from the truth.</summary>
/// <param name="Noise">The standard deviation of each sample: in rad for a tilt, and as a share of the speed for a speed.</param>
/// <param name="Step">Readings are multiples of this, in rad or rad/s; 0 for no steps.</param>
/// <param name="DelayS">How old a sample is when it arrives.</param>
/// <param name="RateHz">How often one arrives; null for every tick.</param>
internal readonly record struct FeedbackErrors(double Noise = 0, double Step = 0, double DelayS = 0, double? RateHz = null);

/// <summary>A modelled arm's imperfections. What a rig measures has its own, and is given none of these.</summary>
internal sealed record ArmHabits
{
    public FeedbackErrors SpeedFeedback { get; init; }

    /// <summary>It reads the servo's shaft, and so does not see the backlash.</summary>
    public FeedbackErrors TiltFeedback { get; init; }

    /// <summary>The whole play between the servo's shaft and the arm.</summary>
    public double BacklashRad { get; init; }

    /// <summary>One over the rotor's time constant as it slows; null where that is the same as for speeding up.</summary>
    public double? SlowingGainPerS { get; init; }
}

/// <summary>How the estimated position, velocity and attitude differ from the truth. Each noise is a standard deviation on each axis.</summary>
internal sealed record EstimateErrors
{
    /// <summary>Null for every tick.</summary>
    public double? RateHz { get; init; }

    public double DelayS { get; init; }

    public double PositionNoiseM { get; init; }

    public double VelocityNoiseMPerS { get; init; }

    public double AttitudeNoiseRad { get; init; }

    public double PositionStepM { get; init; }

    public double AttitudeStepRad { get; init; }
}

/// <summary>Each modelled unit's kf, d and two lags are drawn evenly from within ± these shares of its model's.</summary>
internal readonly record struct UnitScatter(double Thrust = 0, double Drag = 0, double Lag = 0);

/// <summary>The wind, which acts only through the body's drag.</summary>
internal sealed record Weather
{
    /// <summary>The mean, in the world frame.</summary>
    public Vec3 WindMPerS { get; init; }

    /// <summary>The standard deviation on each level axis. Upward it is half of this.</summary>
    public double GustMPerS { get; init; }

    /// <summary>How long a gust lasts: the time constant of its autocorrelation.</summary>
    public double GustTimeS { get; init; } = 2;

    /// <summary>The drag coefficient times the area, along each axis of the body.</summary>
    public Vec3 DragAreaM2 { get; init; }

    public double DensityKgM3 { get; init; } = 1.225;
}
