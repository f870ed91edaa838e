using System.Xml.Linq;
using HilBench.Bench.Plans;
using HilBench.Bench.Safety;
using HilBench.Files;
using HilBench.Identification;
using HilBench.Lab.Checks;
using HilBench.Verdicts.Checks;

namespace HilBench.Lab.Tests.Checks;

internal sealed class CheckJobTests
{
    private static readonly Baseline Stored =
        Baselines.Load(Checkout.File("tests/HilBench.Lab.Tests/Formats/v1/workspace/virtual-arm/baseline.json")).Single();

    [Test]
    public void Before_anything_is_armed_the_record_and_the_JUnit_file_say_aborted()
    {
        using var scratch = new ScratchFolder();
        using var bench = VirtualBench.Open();
        var job = new CheckJob(Request(scratch, Stored) with { JUnitPath = scratch.Write("check.xml", "yesterday's pass") }, isVirtual: true);
        RigSession session = Confirmed(bench, new TestObserver { BeforeStage = _ => throw new OperationCanceledException() });

        Assert.That(() => job.Run(session), Throws.TypeOf<OperationCanceledException>());

        Assert.That(History.Read(new Workspace(scratch.Path)).Units.Single().Runs.Single().Verdict, Is.EqualTo(Verdict.Aborted));
        Assert.That(XElement.Load(scratch.File("check.xml")).Descendants("error").Count(), Is.EqualTo(1));
        Assert.That(bench.Bench.Supervisor.State, Is.EqualTo(BenchState.Disarmed));
    }

    [Test]
    public void Ctrl_C_gives_an_aborted_check_with_its_report()
    {
        using var scratch = new ScratchFolder();
        using var bench = VirtualBench.Open();
        using var stop = new CancellationTokenSource();
        var job = new CheckJob(Request(scratch, Stored), isVirtual: true);
        bench.Bench.Ticked = micros => (micros > 5_000_000 ? stop : null)?.Cancel();

        CheckOutcome outcome = job.Run(Confirmed(bench, new TestObserver { Cancellation = stop.Token }));

        Assert.That((outcome.Verdict, outcome.Units[0].Stop), Is.EqualTo((Verdict.Aborted, "stopped by the operator.")));
        Assert.That(File.ReadAllText(job.Folders[0].Folder.Report), Does.Contain("ABORTED"));
    }

    [Test]
    public void Only_a_virtual_baseline_is_refused_for_a_real_rig()
    {
        using var scratch = new ScratchFolder();
        CheckRequest real = Request(scratch, Stored with { Record = new CalibrationRecord { IsVirtual = false } });

        Assert.That(() => CheckJob.Vet(Request(scratch, Stored), rigIsVirtual: false), Throws.TypeOf<InputException>());
        Assert.That(() => CheckJob.Vet(real, rigIsVirtual: false), Throws.Nothing);
    }

    private static RigSession Confirmed(VirtualBench bench, TestObserver observer)
    {
        var session = new RigSession(bench.Bench, inRealTime: false);
        session.Confirm(null, observer);
        return session;
    }

    private static CheckRequest Request(ScratchFolder scratch, Baseline baseline) =>
        new(VirtualBench.Rig(), PlanFile.Shipped("check"), [(0, baseline)], new Workspace(scratch.Path));
}
