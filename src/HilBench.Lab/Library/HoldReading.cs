using HilBench.Identification;
using HilBench.Logs;
using UnitsNet;

namespace HilBench.Lab;

/// <summary>The means of a unit's sensors over <see cref="LabRig.Hold"/>. What the rig cannot measure is null.</summary>
public sealed class HoldReading
{
    internal HoldReading(Recording recording)
    {
        double? Mean(Signal signal, Phase phase) =>
            recording.Phases.Last(span => span.Phase == phase) is var span
            && recording[signal].LevelIn(new Window(span.StartS, span.EndS)).Mean is var mean && double.IsFinite(mean) ? mean : null;
        double? Load(Signal signal) => Mean(signal, Phase.Manual) - Mean(signal, Phase.Tare);
        double Always(Signal signal) =>
            Mean(signal, Phase.Manual) ?? throw new SafetyStopException($"{recording.UnitName}: no {signal} was read during the hold.");

        Speed = RotationalSpeed.FromRadiansPerSecond(Always(Signal.Speed));
        Voltage = ElectricPotential.FromVolts(Always(Signal.Voltage));
        Current = ElectricCurrent.FromAmperes(Always(Signal.Current));
        Tilt = !recording.TiltIsEstimated && Mean(Signal.Tilt, Phase.Manual) is { } tilt ? Angle.FromRadians(tilt) : null;
        Torque = Load(Signal.Torque) is { } torque ? UnitsNet.Torque.FromNewtonMeters(torque) : null;

        // The log's thrust is already along the rotor's axis, and is absent where the cell cannot tell it.
        Thrust = Load(Signal.Thrust) is { } thrust ? Force.FromNewtons(thrust) : null;
    }

    /// <summary>Of the rotor's shaft.</summary>
    public RotationalSpeed Speed { get; }

    /// <summary>Of the supply.</summary>
    public ElectricPotential Voltage { get; }

    /// <summary>From the supply.</summary>
    public ElectricCurrent Current { get; }

    /// <summary>Along the rotor's axis, tared, with the cell's own sign. Null too where a fixed cell cannot tell it, within 18° of level.</summary>
    public Force? Thrust { get; }

    /// <summary>As the cell reads it, tared.</summary>
    public Torque? Torque { get; }

    /// <summary>The arm's measured angle.</summary>
    public Angle? Tilt { get; }
}
