using HilBench.Bench.Plans;
using HilBench.Files;
using HilBench.Identification;
using HilBench.Lab.Checks;
using HilBench.Logs;
using HilBench.Verdicts.Checks;
using HilBench.Verdicts.Runs;
using HilBench.VirtualRig;
using UnitsNet;

namespace HilBench.Lab.Tests.Session;

/// <summary>Where a session is told that its rig runs in real time, its standby loop drives the virtual clock, so nothing here sleeps.</summary>
internal sealed class RigSessionTests
{
    private static readonly Dictionary<string, string> NoInfo = [];

    private ScratchFolder scratch;

    [SetUp]
    public void MakeFolder() => scratch = new ScratchFolder();

    [TearDown]
    public void RemoveFolder() => scratch.Dispose();

    [Test]
    public void Every_passing_fault_between_two_runs_on_every_shipped_rig_bars_the_second() => Assert.That(
        Enumerable.Range(0, BetweenRunsCampaign.Rigs.Length * BetweenRunsCampaign.Faults.Length)
            .Select(seed => BetweenRunsCampaign.Run(seed).Problem).OfType<string>(),
        Is.Empty);

    [Test]
    public void An_e_stop_that_comes_and_goes_while_the_jobs_own_thread_is_busy_ends_the_job([Values] bool pressed)
    {
        var rig = VirtualBench.Open();
        var button = new Button(rig.World);
        using var session = new RigSession(rig.Bench, inRealTime: true);
        var observer = new TestObserver { AfterRun = pressed ? button.PressAndRelease : null };
        session.Confirm(null, observer);

        session.EachUnit([1, 2, 3], run => Hold(session, run));

        Assert.That((observer.Armings, session.Trip?.Cause), Is.EqualTo(pressed ? (1, TripCause.EmergencyStop) : (3, (TripCause?)null)));
        Assert.That(File.ReadAllText(scratch.File("events.log")).Contains("e-stop", StringComparison.Ordinal), Is.EqualTo(pressed));
    }

    [Test]
    public void Each_restart_is_announced_two_seconds_ahead_and_the_first_start_is_not()
    {
        var rig = VirtualBench.Open();
        using var session = new RigSession(rig.Bench, inRealTime: true);
        var observer = new TestObserver();
        session.Confirm(null, observer);

        var logs = session.EachUnit([1, 2], run => Hold(session, run).Log);

        Assert.That(
            observer.Told.Select(text => text.Split(": ")[^1]),
            Is.EqualTo("armed|disarmed|stop confirmed|the rig is about to start again by itself.|armed|disarmed|stop confirmed".Split('|')));
        Assert.That(logs[1].Events[0].TimeS - logs[0].Events[^1].TimeS, Is.GreaterThan(2));
    }

    [Test]
    public void An_e_stop_before_the_confirmation_or_after_the_jobs_end_is_no_trip()
    {
        var rig = VirtualBench.Open();
        var button = new Button(rig.World);
        using var session = new RigSession(rig.Bench, inRealTime: true);

        button.PressAndRelease();
        session.Confirm(null, new TestObserver());
        Hold(session, 1);
        session.EndJob();
        button.PressAndRelease();

        Assert.That(session.Trip, Is.Null);
        Assert.That(() => Hold(session, 2), Throws.InvalidOperationException.With.Message.Contains("confirmed"));
    }

    [Test]
    public void An_e_stop_cancels_a_simulation()
    {
        var rig = VirtualBench.Open();
        var button = new Button(rig.World);
        using var session = new RigSession(rig.Bench, inRealTime: true);
        session.Confirm(null, new TestObserver());

        (bool, bool) cancelled = session.Simulate("Flying", (_, cancellation) =>
        {
            bool before = cancellation.IsCancellationRequested;
            button.PressAndRelease();
            return (before, cancellation.IsCancellationRequested);
        });

        Assert.That(cancelled, Is.EqualTo((false, true)));
    }

    [Test]
    public void An_e_stop_while_a_check_is_being_fitted_aborts_it_in_every_output()
    {
        var rig = VirtualBench.Open();
        var button = new Button(rig.World);
        using var session = new RigSession(rig.Bench, inRealTime: true);
        session.Confirm(null, new TestObserver { AfterRun = button.PressAndRelease });
        var request = new CheckRequest(session.Rig, PlanFile.Shipped("check"), [(0, new Baseline(Shipped.Calibration, ""))], new(scratch.Path));
        var job = new CheckJob(request with { JUnitPath = scratch.File("check.xml") }, isVirtual: true);

        CheckOutcome outcome = job.Run(session);

        RunFolder folder = job.Folders[0].Folder;
        Assert.That((outcome.Verdict, CheckJson.Load(folder.Check).Verdict), Is.EqualTo((Verdict.Aborted, Verdict.Aborted)));
        Assert.That(File.ReadAllText(scratch.File("check.xml")), Does.Contain("<error").And.Contain("e-stop"));
        Assert.That(File.ReadAllText(folder.Report), Does.Contain("ABORTED").And.Contain("e-stop"));
    }

    [Test]
    public void A_lab_rig_remembers_an_e_stop_between_two_calls()
    {
        var rig = VirtualBench.Open();
        var button = new Button(rig.World);
        using var lab = new LabRig(new RigSession(rig.Bench, inRealTime: true), new LabOptions { Workspace = scratch.Path });
        Hold(lab);

        button.PressAndRelease();

        Assert.That(() => Hold(lab), Throws.TypeOf<SafetyStopException>().With.Message.Contains("e-stop"));
        Assert.That(Armings(), Is.EqualTo(1));
    }

    [Test]
    public void A_lab_rig_does_not_arm_after_a_stop_that_was_not_seen()
    {
        var rig = VirtualBench.Open();
        using var lab = new LabRig(new RigSession(rig.Bench, inRealTime: false), new LabOptions { Workspace = scratch.Path });
        rig.Bench.Ticked = _ => rig.World.LinksCut = rig.Bench.Phase == Phase.Stopping;
        Assert.That(() => Hold(lab), Throws.TypeOf<SafetyStopException>().With.Message.Contains("stop unconfirmed"));
        (rig.Bench.Ticked, rig.World.LinksCut) = (null, false);

        Assert.That(() => Hold(lab), Throws.TypeOf<SafetyStopException>().With.Message.Contains("stop unconfirmed"));
        Assert.That(Armings(), Is.EqualTo(1));
    }

    [Test]
    public void A_lab_rig_neither_checks_against_nor_flies_with_a_stopped_run()
    {
        using LabRig lab = LabRig.Open(Checkout.File("benches/rigs/virtual.toml"), new LabOptions { Workspace = scratch.Path });
        var stopped = new CalibrationRecord { UnitName = "virtual-arm", WasStopped = true };

        Assert.That(() => lab.Check(stopped), Throws.TypeOf<InputException>().With.Message.Contains("stopped before its end"));
        Assert.That(
            () => lab.Fly(Checkout.File("benches/airframes/reference-hexa.toml"), "hover", [stopped]),
            Throws.TypeOf<InputException>().With.Message.Contains("stopped before its end"));
        Assert.That(Directory.GetFileSystemEntries(scratch.Path), Is.Empty);
    }

    [Test]
    public void A_job_of_several_runs_repeats_exactly_by_its_seed_however_long_its_fits_take()
    {
        double[] SecondRun(int spins, int firstLog)
        {
            using var session = RigSession.Open(VirtualBench.Rig(), new VirtualOptions { Seed = 7 });
            session.Confirm(null, new TestObserver { AfterRun = () => Thread.SpinWait(spins) });
            return session.EachUnit([firstLog, firstLog + 1], run => Hold(session, run).Log)[1].Table(Logs.RunLogs.Topics.Thrust).Column("thrust_n");
        }

        Assert.That(SecondRun(1_000_000, 1), Is.Not.Empty.And.EqualTo(SecondRun(1, 3)));
    }

    [Test]
    [Platform("Linux", Reason = "Needs /dev/full.")]
    public void An_event_file_on_a_full_disk_does_not_hide_how_the_run_ended()
    {
        File.CreateSymbolicLink(scratch.File("events.log"), "/dev/full");
        using var session = new RigSession(VirtualBench.Open(faults: "emergency-stop=0.2").Bench, inRealTime: false);
        var observer = new TestObserver();
        session.Confirm(null, observer);

        Assert.That(Hold(session, 1).Summary.Trip?.Cause, Is.EqualTo(TripCause.EmergencyStop));
        Assert.That(observer.Told, Has.Some.Contains("e-stop"));
    }

    private static HoldReading Hold(LabRig lab) => lab.Hold(Ratio.FromPercent(50), Angle.Zero, TimeSpan.FromSeconds(1));

    private (RunSummary Summary, Logs.RunLogs.RunLog Log) Hold(RigSession session, int run)
    {
        var folder = new RunFolder(scratch.Path);
        return session.Run("Holding", Script.Hold(0.4, 1), folder, folder.FlightLogOf(run), NoInfo);
    }

    private int Armings() => Directory.GetFiles(scratch.Path, "events.log", SearchOption.AllDirectories).SelectMany(File.ReadAllLines)
        .Count(line => line.EndsWith(": armed", StringComparison.Ordinal));

    /// <summary>The e-stop, worked from a thread that does not tick the rig.</summary>
    private sealed class Button
    {
        private const long PressMicros = 50_000;

        private volatile TaskCompletionSource press;
        private long? pressedAt;

        public Button(VirtualWorld world) => world.Add(new EachStep(now =>
        {
            pressedAt ??= press is null ? null : now;
            world.EmergencyStopOpen = now - pressedAt < PressMicros;
            if (now - pressedAt > 2 * PressMicros)
            {
                TaskCompletionSource done = press;
                (press, pressedAt) = (null, null);
                done.SetResult();
            }
        }));

        public void PressAndRelease()
        {
            var done = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
            press = done;
            Assert.That(done.Task.Wait(TimeSpan.FromSeconds(60)), "Nothing was polling the rig.");
        }
    }
}
