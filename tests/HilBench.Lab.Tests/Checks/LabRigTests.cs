using HilBench.Files;
using HilBench.Identification;
using UnitsNet;

namespace HilBench.Lab.Tests.Checks;

internal sealed class LabRigTests
{
    private static readonly string VirtualRig = Checkout.File("benches/rigs/virtual.toml");
    private static readonly TimeSpan Second = TimeSpan.FromSeconds(1);

    private ScratchFolder scratch;

    [SetUp]
    public void MakeFolder() => scratch = new ScratchFolder();

    [TearDown]
    public void RemoveFolder() => scratch.Dispose();

    [Test]
    public void A_real_rig_is_not_even_opened_without_the_option()
    {
        string text = File.ReadAllText(VirtualRig);
        string real = scratch.Write("real.toml",
            text[..text.IndexOf("\n[virtual]", StringComparison.Ordinal)].Replace("/dev/ttyUSB0", "absent", StringComparison.Ordinal));

        Assert.That(() => LabRig.Open(real), Throws.TypeOf<InputException>().With.Message.Contains("ArmRealRig"));
    }

    [TestCase(0)]
    [TestCase(45)]
    public void A_hold_reads_the_true_loads_at_any_tilt(double degrees)
    {
        using LabRig rig = Open();

        HoldReading held = rig.Hold(Ratio.FromPercent(60), Angle.FromDegrees(degrees), Second);

        double squared = Math.Pow(held.Speed.RadiansPerSecond, 2);
        Assert.That(held.Speed.RevolutionsPerMinute, Is.InRange(5000, 6000));
        Assert.That(held.Thrust?.Newtons, Is.EqualTo(2.14e-5 * squared).Within(1).Percent);
        Assert.That(held.Torque?.NewtonMeters, Is.EqualTo(3.5e-7 * squared).Within(1).Percent);
        Assert.That(held.Voltage.Volts, Is.EqualTo(24.2 - (0.06 * held.Current.Amperes)).Within(0.05));
    }

    [Test]
    public void Thrust_across_a_fixed_cell_is_unknown_and_not_zero()
    {
        using LabRig rig = Open();

        Assert.That(rig.Hold(Ratio.FromPercent(40), Angle.FromDegrees(90), Second).Thrust, Is.Null);
    }

    [TestCase(101, 0, 1, "throttle")]
    [TestCase(50, 130, 1, "tilt")]
    [TestCase(50, 0, 0, "duration")]
    public void A_hold_out_of_range_is_refused_before_anything_runs(double percent, double degrees, double seconds, string place)
    {
        using LabRig rig = Open();

        Assert.That(
            () => rig.Hold(Ratio.FromPercent(percent), Angle.FromDegrees(degrees), TimeSpan.FromSeconds(seconds)),
            Throws.TypeOf<InputException>().With.Message.StartsWith(place));
        Assert.That(Directory.GetFileSystemEntries(scratch.Path), Is.Empty);
    }

    [Test]
    public void A_safety_stop_throws_and_latches()
    {
        using LabRig rig = Open("jammed-rotor=1.5");

        Assert.That(() => rig.Hold(Ratio.FromPercent(50), Angle.Zero, Second), Throws.TypeOf<SafetyStopException>().With.Message.Contains("jam"));
        Assert.That(() => rig.Hold(Ratio.Zero, Angle.Zero, Second), Throws.TypeOf<SafetyStopException>());
    }

    [Test]
    public void A_closed_rig_runs_nothing()
    {
        LabRig rig = Open();
        rig.Dispose();
        rig.Dispose();

        Assert.That(() => rig.Calibrate(), Throws.TypeOf<ObjectDisposedException>());
    }

    [Test]
    public void A_check_gives_its_verdict_measurements_and_cause()
    {
        using LabRig sound = Open(), worn = Open("worn-bearing=0.1"), jamming = Open("jammed-rotor");
        CalibrationRecord baseline = sound.Calibrate();

        CheckResult result = worn.Check(baseline);

        CheckMeasurement power = result.Measurements.Single(each => each.Status == MeasurementStatus.Fail);
        Assert.That((result.Verdict, power.Name, result.LikelyCauses[0].Name), Is.EqualTo((CheckVerdict.Fail, "hover_power", "worn-bearing")));
        Assert.That(power.Value / power.Baseline, Is.EqualTo(1.1).Within(0.01));
        Assert.That(result.ToString(), Does.StartWith("FAIL").And.Contain("worn-bearing"));
        Assert.That(result.ReportPath, Does.Exist);
        Assert.That(jamming.Check(baseline).Verdict, Is.EqualTo(CheckVerdict.Aborted));
    }

    private LabRig Open(params string[] faults) =>
        LabRig.Open(VirtualRig, new LabOptions { Workspace = scratch.Path, Seed = 4, Faults = faults });
}
