using HilBench.Identification;
using HilBench.Logs.RunLogs;
using HilBench.Verdicts.Runs;

namespace HilBench.Cli.Tests;

/// <summary>Two real processes on a pseudo-terminal: <c>virtual-rig</c> is the board, and <c>calibrate</c> the host.</summary>
/// <param name="portable">"true" opens the port through System.IO.Ports, and "false" directly.</param>
[Platform("Linux", Reason = "Needs pseudo-terminals and signals.")]
[Parallelizable(ParallelScope.Self)] // Both fixtures mostly wait on the wall clock.
[TestFixture("true")]
[TestFixture("false")]
public sealed class RealTimeTests(string portable)
{
    private const string LongHold = "steps = [{ type = 'staircase', from = '40 %', to = '41 %', levels = 2, hold = '100 s' }]";

    // The timeouts are the longest that a rig file may set, so that a busy test machine does not trip them.
    private static readonly string PatientRig = File.ReadAllText(Checkout.File("benches/rigs/virtual.toml"))
        .Replace("[limits]", "[limits]\nstale_after = \"1 s\"", StringComparison.Ordinal)
        .Replace("[[devices]]", "[[devices]]\ntimeout = \"1 s\"", StringComparison.Ordinal)
        .Replace("startup_time = \"1.2 s\"", "startup_time = \"2 s\"", StringComparison.Ordinal);

    private ScratchFolder folder;
    private ToolProcess board;
    private string port;

    private RunLog Log => RunLog.Read(folder.File("out/run.ulg"));

    [SetUp]
    public void StartTheBoard()
    {
        folder = new ScratchFolder();
        board = new ToolProcess("virtual-rig", folder.Write("rig.toml", PatientRig.Replace("[[devices]]", $"[[devices]]\nportable = {portable}", StringComparison.Ordinal)));
        port = board.WaitFor("/dev/pts/").Split(' ').First(word => word.StartsWith("/dev/pts/", StringComparison.Ordinal));
    }

    [TearDown]
    public void StopTheBoard()
    {
        board.Dispose();
        folder.Dispose();
    }

    [Test]
    public void A_calibration_over_a_serial_port_finds_the_true_thrust_and_says_that_the_board_was_virtual()
    {
        using ToolProcess host = Calibrate(
            "steps = [{ type = 'tare', duration = '1 s' }, { type = 'staircase', from = '30 %', to = '80 %', levels = 5, hold = '1.3 s' }]");

        Assert.That(host.WaitForExit(), Is.Zero, host.Text);
        var record = CalibrationRecord.Load(folder.File("out/calibration.json"));
        Assert.That(record.ThrustCoefficient.Value, Is.EqualTo(2.14e-5).Within(1).Percent);
        Assert.That(record.IsVirtual, Is.True);
    }

    [Test]
    public void A_real_port_is_not_armed_without_a_persons_word()
    {
        using var host = new ToolProcess("calibrate", folder.File("rig.toml"), "--port", port, "--out", folder.File("out"));

        Assert.That(host.WaitForExit(), Is.EqualTo(2));
        Assert.That(host.Text, Does.Contain("add --arm"));
        Assert.That(board.Text, Does.Not.Contain("motor driven"));
    }

    [Test]
    public void A_signal_stops_the_motor_and_closes_the_log([Values("INT", "TERM")] string signal)
    {
        using ToolProcess host = Calibrate(LongHold);
        board.WaitFor("motor driven");

        host.Signal(signal);

        Assert.That(host.WaitForExit(), Is.EqualTo(3), host.Text);
        board.WaitFor("motor off");
        Assert.That(RunSummary.Of(Log)?.Trip?.Cause, Is.EqualTo(TripCause.Interrupted));
    }

    [Test]
    public void When_the_host_dies_or_freezes_the_boards_own_timeout_stops_the_motor_and_the_log_opens([Values("KILL", "STOP")] string signal)
    {
        using ToolProcess host = Calibrate(LongHold);
        board.WaitFor("motor driven");
        Assert.That(() => Log.Table(Topics.Command).Column("throttle").Count(throttle => throttle > 0.399), Is.GreaterThan(50).After(60_000, 100));

        host.Signal(signal);

        board.WaitFor("motor off");
        Assert.That((RunSummary.Of(Log), Log.Recordings()[0][Logs.Signal.Speed].Values[^1] > 300), Is.EqualTo(((RunSummary)null, true)));
    }

    [Test]
    public void A_port_that_closes_under_a_run_gives_exit_3_and_no_hang()
    {
        using ToolProcess host = Calibrate(LongHold);
        board.WaitFor("motor driven");

        board.Signal("KILL");

        Assert.That(host.WaitForExit(), Is.EqualTo(3), host.Text);
        Assert.That(host.Text, Does.Contain("stop unconfirmed"));
        Assert.That(RunSummary.Of(Log)?.Trip?.Cause, Is.EqualTo(TripCause.LinkLost));
    }

    private ToolProcess Calibrate(string plan) =>
        new("calibrate", folder.File("rig.toml"), "--port", port, "--arm", "--plan", folder.Write("plan.toml", plan), "--out", folder.File("out"));
}
