using HilBench.Identification;
using HilBench.Lab;
using UnitsNet;

namespace MyLab;

[NonParallelizable]
public sealed class ArmTests
{
    private LabRig rig;
    private CalibrationRecord baseline;

    [OneTimeSetUp]
    public void Connect()
    {
        // A real rig also needs ArmRealRig = true. Its propellers then turn without asking.
        rig = LabRig.Open("rig.toml", new LabOptions { Workspace = "arm-test-runs" });

        // Or, from the day that the arm was known to be good: CalibrationRecord.Load("baseline.json")
        baseline = rig.Calibrate();
    }

    [OneTimeTearDown]
    public void Disconnect() => rig?.Dispose();

    [Test]
    public void The_arm_is_fit_to_fly()
    {
        CheckResult result = rig.Check(baseline);

        Assert.That(result.Verdict, Is.EqualTo(CheckVerdict.Pass), result.ToString());
    }

    [Test]
    public void It_carries_its_share_while_tilted()
    {
        HoldReading held = rig.Hold(Ratio.FromPercent(70), Angle.FromDegrees(30), TimeSpan.FromSeconds(1));

        Assert.That(held.Thrust?.Newtons, Is.GreaterThan(7.9));
        Assert.That(held.Tilt?.Degrees, Is.EqualTo(30).Within(1));
        Assert.That(held.Current.Amperes, Is.LessThan(8));
    }

    [Test]
    public void It_flies_a_roll_in_the_loop()
    {
        FlightResult flight = rig.Fly("airframe.toml", "roll:2", [baseline]);

        Assert.That(flight.Completed, flight.ToString());
        Assert.That(flight.AttitudeErrorRms.Degrees, Is.LessThan(5));
    }
}
