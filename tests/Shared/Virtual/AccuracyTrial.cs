using HilBench.Identification;
using HilBench.Logs;
using HilBench.Logs.RunLogs;
using HilBench.Verdicts.Runs;
using HilBench.VirtualRig.Physics;

namespace HilBench.Testing;

/// <summary>One virtual unit's calibration by the default plan, beside the truth that the fit never saw.</summary>
/// <param name="Name">Its seed, devices and size.</param>
/// <param name="Unit">The truth.</param>
/// <param name="Summary">How the run ended.</param>
/// <param name="RigTimeS">From arming to the end.</param>
/// <param name="Record">What was found.</param>
/// <param name="TrueInertiaOverEfficiency">What the same steps give from the true voltage and current, as J/η has no one true value.</param>
/// <param name="HasDerated">The ESC drove for long enough to derate, so that the unit is not sound.</param>
internal sealed record AccuracyTrial(
    string Name, UnitTruth Unit, RunSummary Summary, double RigTimeS, CalibrationRecord Record, double? TrueInertiaOverEfficiency, bool HasDerated)
{
    public static AccuracyTrial OfHobbyUnit(int seed, DeviceSet set)
    {
        HobbyRig rig = HobbyRig.Draw(seed, set);
        using VirtualBench bench = rig.Open(seed);
        return Of(rig.ToString(), bench, rig.Truth);
    }

    /// <summary>A unit with no habit, behind a bench board.</summary>
    public static AccuracyTrial OfTidyUnit(int seed)
    {
        UnitTruth unit = AccuracyStudy.Unit(seed);
        using var bench = VirtualBench.For(unit, seed);
        return Of($"seed {seed}, tidy", bench, unit);
    }

    private static AccuracyTrial Of(string name, VirtualBench bench, UnitTruth unit)
    {
        VirtualMotor motor = bench.World.Units[0].Motor;
        List<double> times = [], volts = [], amps = [];
        double drivenS = 0;
        bench.World.Add(new EachStep(nowMicros =>
        {
            times.Add(nowMicros / 1e6);
            volts.Add(motor.SupplyV);
            amps.Add(motor.SupplyCurrentA);
            drivenS += motor.IsSwitching ? VirtualUnit.StepS : 0;
        }));
        (RunSummary summary, RunLog log) = bench.Run();
        Recording recording = log.Recordings()[0];
        FitResult fit = Calibrator.Fit([recording], new FitOptions { EquilibriumSpeedRadPerS = unit.HoverSpeedRadPerS });

        var perfect = new Dictionary<Signal, Series>(recording.Signals)
        {
            [Signal.Voltage] = new([.. times], [.. volts]),
            [Signal.Current] = new([.. times], [.. amps]),
        };
        perfect.Remove(Signal.Thrust);
        perfect.Remove(Signal.Torque);
        var ideal = new RotorFit([recording with { Signals = perfect }], new FitOptions(), new Findings());
        double rigTimeS = recording.Phases[^1].EndS - recording.Phases[0].StartS;
        return new AccuracyTrial(name, unit, summary, rigTimeS, fit.Record, ideal.InertiaOverEfficiency?.Estimate.Value, drivenS > unit.Esc.DeratesAfterS);
    }
}
