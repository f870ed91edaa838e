using System.Globalization;
using HilBench.Bench;
using HilBench.Bench.Loop;
using HilBench.Bench.Plans;
using HilBench.Bench.Rigs;
using HilBench.Lab;
using HilBench.Logs.RunLogs;
using HilBench.Verdicts.Runs;
using HilBench.VirtualRig;
using HilBench.VirtualRig.Faults;
using HilBench.VirtualRig.Physics;

namespace HilBench.Testing;

/// <summary>A bench on a virtual rig, with its log in memory and its truth in view.</summary>
internal sealed class VirtualBench : IDisposable
{
    public VirtualBench(RigSpec rig, VirtualOptions options)
    {
        VirtualHardware hardware = RigOpener.Virtual(rig, options);
        World = hardware.World;
        Bench = TestBench.Connect(rig, hardware);
    }

    public TestBench Bench { get; }

    public VirtualWorld World { get; }

    /// <summary>One of benches/rigs, by its name, with some of its text replaced.</summary>
    public static RigSpec Rig(string name = "virtual", params (string Old, string New)[] edits) => RigFile.Parse(
        edits.Aggregate(ShippedFiles.Text($"rigs/{name}.toml"), (text, edit) => text.Contains(edit.Old, StringComparison.Ordinal)
            ? text.Replace(edit.Old, edit.New, StringComparison.Ordinal)
            : throw new ArgumentException($"{name}.toml does not hold {edit.Old}", nameof(edits))),
        $"{name}.toml");

    public static VirtualBench Open(string rig = "virtual", int seed = 1, params string[] faults) =>
        new(Rig(rig), new VirtualOptions { Seed = seed, Faults = [.. faults.Select(Fault.Parse)] });

    /// <summary>The shipped tidy rig with some habits, given as lines of its <c>[[virtual.units]]</c> section.</summary>
    public static VirtualBench WithHabits(string habits, params (string Old, string New)[] edits) =>
        new(Rig("virtual", [("[[virtual.units]]", $"[[virtual.units]]\n{habits}"), .. edits]), new VirtualOptions());

    /// <summary>A bench board whose limits and sensors are sized for the unit, as its owner would size them.</summary>
    public static VirtualBench For(UnitTruth unit, int seed)
    {
        double top = unit.SpeedConstant * unit.BatteryV, amperes = unit.EscCurrentLimitA;
        string text = string.Create(CultureInfo.InvariantCulture, $"""
            startup_time = "1.2 s"
            [limits]
            max_current = "{1.6 * amperes} A"
            max_speed = "{top} rad/s"
            min_voltage = "{0.75 * unit.BatteryV} V"
            max_voltage = "{1.15 * unit.BatteryV} V"
            max_thrust = "{unit.ThrustCoefficient * top * top} N"
            min_tilt = "-120 deg"
            max_tilt = "120 deg"
            [[arms]]
            name = "unit-{seed}"
            poles = 14
            [[devices]]
            type = "bench-board"
            port = "virtual"
            servo_pulse = ["500 us", "2500 us"]
            servo_angle = ["-135 deg", "135 deg"]
            servo_rate = "333 Hz"
            voltage_scale = "{0.32 * unit.BatteryV} V"
            current_scale = "{0.9 * amperes} A"
            current_zero = "2.5 V"
            tilt_scale = "60 deg"
            tilt_zero = "2.5 V"
            thrust_scale = "{3e-6 * unit.HoverThrustN} N"
            torque_scale = "{3.5e-6 * unit.HoverTorqueNm} N m"
            cell_rate = "80 Hz"
            """);
        return new VirtualBench(RigFile.Parse(text, "sized.toml"), new VirtualOptions { Seed = seed, Unit = _ => unit });
    }

    /// <summary>Runs a plan, by default that of <c>calibrate</c>. <c>Log.Recordings()[arm]</c> is what the fit reads.</summary>
    public (RunSummary Summary, RunLog Log) Run(Plan? plan = null, int arm = 0) =>
        Run(new PlanRun(plan ?? PlanFile.Shipped("calibrate"), Bench, arm));

    public (RunSummary Summary, RunLog Log) Run(IActivity activity, CancellationToken cancellation = default)
    {
        using var log = new MemoryStream();
        RunSummary summary = Bench.Run(new RunRequest(activity, log) { Cancellation = cancellation });
        return (summary, RunLog.Parse(log.ToArray(), "run.ulg"));
    }

    public void Dispose() => Bench.Dispose();
}
