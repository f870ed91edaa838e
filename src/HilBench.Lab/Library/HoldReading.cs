using HilBench.Bench.Rigs;
using HilBench.Bench.Sensing;
using HilBench.Identification;
using HilBench.Logs;
using UnitsNet;

namespace HilBench.Lab;

/// <summary>The means of a unit's sensors over <see cref="LabRig.Hold"/>. What the rig cannot measure is null.</summary>
public sealed class HoldReading
{
    internal HoldReading(Recording recording, ArmSpec arm)
    {
        double? Mean(Signal signal, Phase phase) =>
            recording.Phases.Last(span => span.Phase == phase) is var span
            && recording[signal].LevelIn(new Window(span.StartS, span.EndS)).Mean is var mean && double.IsFinite(mean) ? mean : null;
        double Tilted(Phase phase) => Mean(Signal.Tilt, phase) ?? Mean(Signal.TiltCommand, phase) ?? 0;
        double Always(Signal signal) => Mean(signal, Phase.Manual) ?? throw new SafetyStopException($"{arm.Name}: no {signal} was read during the hold.");

        Speed = RotationalSpeed.FromRadiansPerSecond(Always(Signal.Speed));
        Voltage = ElectricPotential.FromVolts(Always(Signal.Voltage));
        Current = ElectricCurrent.FromAmperes(Always(Signal.Current));
        Tilt = !recording.TiltIsEstimated && Mean(Signal.Tilt, Phase.Manual) is { } tilt ? Angle.FromRadians(tilt) : null;
        Torque = Mean(Signal.Torque, Phase.Manual) - Mean(Signal.Torque, Phase.Tare) is { } torque ? UnitsNet.Torque.FromNewtonMeters(torque) : null;
        if (Mean(Signal.Thrust, Phase.Tare) is { } rest && Mean(Signal.Thrust, Phase.Manual) is { } loaded)
        {
            var correction = new ThrustCorrection(arm);
            correction.BeginTare();
            correction.Apply(rest, Tilted(Phase.Tare));
            correction.EndTare();
            Thrust = correction.Apply(loaded, Tilted(Phase.Manual)) is (double newtons, Known: true) ? Force.FromNewtons(newtons) : null;
        }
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
