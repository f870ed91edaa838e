using CsCheck;
using HilBench.Files;

namespace HilBench.Flight.Tests;

internal sealed class TrajectoryTests
{
    private static readonly string Stored = Checkout.File("tests/HilBench.Flight.Tests/Formats/v1/trajectory.csv");

    [Test]
    public void Velocities_and_accelerations_are_the_derivatives_of_the_pose(
        [Values("figure8", "roll:1.4", "yaw:2", "cartwheel", "move", "takeoff", "file")] string name)
    {
        const double H = 1e-5;
        Trajectory trajectory = Trajectory.Parse(name == "file" ? Stored : name);
        Gen.Double[H, trajectory.DurationS - H].Check(time =>
        {
            (BodyState before, Reference now, BodyState after) =
                (trajectory.At(time - H).State, trajectory.At(time), trajectory.At(time + H).State);
            static double Gap(Vec3 change, Vec3 derivative) => ((0.5 / H * change) - derivative).Length;

            Assert.That(Gap(after.PositionM - before.PositionM, now.State.VelocityMPerS), Is.LessThan(1e-6));
            Assert.That(Gap(after.VelocityMPerS - before.VelocityMPerS, now.AccelerationMPerS2), Is.LessThan(1e-4));
            Assert.That(Gap(2 * (before.Attitude.Inverse * after.Attitude).V, now.State.AngularVelocityRadPerS), Is.LessThan(1e-6));
            Assert.That(Gap(after.AngularVelocityRadPerS - before.AngularVelocityRadPerS, now.AngularAccelerationRadPerS2), Is.LessThan(1e-4));
        });
    }

    [TestCase("figure8", 0.4, 0.5)]
    [TestCase("roll:1.6", 0, 0.55 * Math.Tau / 1.6)]
    public void The_peak_speeds_are_as_stated(string name, double linear, double angular)
    {
        BodyState[] states = [.. Enumerable.Range(0, 1300).Select(tick => Trajectory.Parse(name).At(tick / 100.0).State)];

        Assert.That(states.Max(state => state.VelocityMPerS.Length), Is.EqualTo(linear).Within(0.01));
        Assert.That(states.Max(state => state.AngularVelocityRadPerS.Length), Is.EqualTo(angular).Within(0.02));
    }

    [Test]
    public void The_cartwheel_turns_about_a_level_axis()
    {
        BodyState state = Trajectory.Parse("cartwheel").At(20).State;

        Assert.That((state.Attitude.Apply(Vec3.UnitZ) - Vec3.UnitX).Length, Is.LessThan(1e-12));
        Assert.That((state.AngularVelocityRadPerS - new Vec3(0, 0, 0.2)).Length, Is.LessThan(1e-12));
    }

    [Test]
    public void A_file_of_format_1_opens_whole_and_flies()
    {
        Trajectory trajectory = Trajectory.Parse(Stored);
        BodyState middle = trajectory.At(3).State, last = trajectory.At(6).State;

        Assert.That(trajectory.DurationS, Is.EqualTo(6));
        Assert.That((middle.PositionM - new Vec3(0.75, 0.15, 1.3)).Length, Is.LessThan(1e-9));
        Assert.That(Math.Abs(middle.Attitude.EulerRad.Z), Is.EqualTo(Math.PI).Within(1e-9), "A wrapped yaw goes the short way.");
        Assert.That((last.Attitude.EulerRad - new Vec3(Math.PI / 6, 0.3, -5 * Math.PI / 6)).Length, Is.LessThan(1e-9));
        Assert.That(Flights.Fly("bda", Stored).Peak.PositionM, Is.LessThan(0.01));
    }

    [TestCase("time_s;x_m\n0;0\n2;0,2\n4;0")]
    [TestCase("My path\nTime (s),x (cm),\n0,0,\n\n2,20,\n#3,99\n#NOTE\n4,0,")]
    [TestCase("time\tx\nms\tm\n0\t0\n2000\t0.2\n4000\t0")]
    public void A_file_may_have_any_form_of_a_log(string text)
    {
        using var folder = new ScratchFolder();

        Trajectory trajectory = Trajectory.Parse(folder.Write("t.csv", text));

        Assert.That(new[] { trajectory.DurationS, trajectory.At(2).State.PositionM.X }, Is.EqualTo(new[] { 4, 0.2 }).Within(1e-9));
    }

    [TestCase("t,x\n0,0\n#N/A,3\n6,1", ":3: time is \"#N/A\"")]
    [TestCase("t;x\n0;0\n#WERT!;#WERT!\n6;1", ":3: time is \"#WERT!\"")]
    [TestCase("t,x\n0,0\n1,#DIV/0!\n6,1", ":3: x is")]
    [TestCase("", "fewer than two poses")]
    [TestCase("time_s,x_m\n0,0", "fewer than two poses")]
    [TestCase("x_m\n0\n1", ":1: there is no time column")]
    [TestCase("time_s,rol_deg\n0,0", ":1: unknown column \"rol_deg\"")]
    [TestCase("t,x,x_mm\n0,0,0", "two columns give x")]
    [TestCase("t,x\n0,0\n1", ":3: this row")]
    [TestCase("t,x\n0,0\n1,NaN", ":3: x is \"NaN\"")]
    [TestCase("t,x\n0,0\n1,1\n1,2", ":4: time does not rise")]
    [TestCase("t,x\n0,0\n4000,1", "limit of 3600 s")]
    [TestCase("# format_version = 2\nt\n0\n1", "newer HilBench")]
    public void A_bad_file_is_refused_at_its_line(string text, string message)
    {
        using var folder = new ScratchFolder();

        Assert.That(() => Trajectory.Parse(folder.Write("t.csv", text)), Throws.TypeOf<InputException>().With.Message.Contains(message));
    }

    [TestCase("roll", "roll:1.4")]
    [TestCase("pitch:0", "from 0.1 to 100")]
    [TestCase("yaw:NaN", "from 0.1 to 100")]
    [TestCase("cartweel", "Did you mean \"cartwheel\"?")]
    [TestCase("absent.csv", "no such file")]
    public void A_bad_name_is_refused(string name, string message) =>
        Assert.That(() => Trajectory.Parse(name), Throws.TypeOf<InputException>().With.Message.Contains(message));
}
