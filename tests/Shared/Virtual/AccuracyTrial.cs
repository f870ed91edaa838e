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
/// <param name="HasDerated">The ESC held its duty down at some time, so that the unit is not sound.</param>
internal sealed record AccuracyTrial(
    string Name, UnitTruth Unit, RunSummary Summary, double RigTimeS, CalibrationRecord Record, double? TrueInertiaOverEfficiency, bool HasDerated)
{
    // A VESC drives at any duty above zero, and up to this.
    private const double VescMaxDuty = 0.95;

    /// <summary>Where the ESC first drives.</summary>
    public double StartThrottle { get; private init; } =
        Enumerable.Range(1, 1000).Select(i => i / 1000.0).First(throttle => Unit.Esc.Duty(throttle) >= VirtualEsc.LeastDuty);

    /// <summary>Its warnings, but for those that are due: of an ESC that derated, and of a servo whose travel is not the rig file's.</summary>
    public IEnumerable<string> NeedlessWarnings => Record.Warnings.Where(text => !HasDerated
        && !(Math.Abs(Unit.Servo.Travel - 1) > 0.03 && text.Contains("servo_angle", StringComparison.Ordinal)));

    /// <summary>Where the ESC's duty ends.</summary>
    public double SaturationThrottle { get; private init; } = Unit.Esc.Saturation;

    public static AccuracyTrial OfHobbyUnit(int seed, DeviceSet set) => OfHobbyUnit(HobbyRig.Draw(seed, set));

    public static AccuracyTrial OfHobbyUnit(HobbyRig rig)
    {
        using VirtualBench bench = rig.Open(rig.Seed);
        AccuracyTrial trial = Of(rig.ToString(), bench, rig.Truth);
        return rig.Set == DeviceSet.VescDynamixel ? trial with { StartThrottle = 0, SaturationThrottle = VescMaxDuty } : trial;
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
        double drivenS = 0, heldDownS = 0;
        bench.World.Add(new EachStep(nowMicros =>
        {
            times.Add(nowMicros / 1e6);
            volts.Add(motor.SupplyV);
            amps.Add(motor.SupplyCurrentA);
            drivenS += motor.IsSwitching ? VirtualUnit.StepS : 0;
            heldDownS += drivenS > unit.Esc.DeratesAfterS && motor.Throttle > VirtualEsc.DeratedDuty ? VirtualUnit.StepS : 0;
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
        return new AccuracyTrial(name, unit, summary, rigTimeS, fit.Record, ideal.InertiaOverEfficiency?.Estimate.Value, heldDownS > 0);
    }
}
