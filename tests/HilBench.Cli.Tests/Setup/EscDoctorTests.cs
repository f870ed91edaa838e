using HilBench.Bench.Rigs;
using HilBench.Bench.Setup;
using HilBench.Lab;
using HilBench.VirtualRig;
using HilBench.VirtualRig.Habits;

namespace HilBench.Cli.Tests.Setup;

/// <summary>What <c>doctor</c> says of the DShot ESCs on a Pico board.</summary>
public sealed class EscDoctorTests
{
    private const string ThirdOutput = "arm = 2\nesc = \"dshot300\"";

    [Test]
    public void An_ESC_without_bidirectional_DShot_is_named_once_with_its_pin_and_the_firmware_that_it_needs()
    {
        Finding problem = Problems(Examine(new DshotHabits { Answers = false })).Single();

        Assert.That(problem.Subject, Is.EqualTo("virtual-motor-3 ESC"));
        Assert.That(problem.Text, Does.StartWith("does not answer").And.Contain("channel 2 (GP6)").And.Contain("must have bidirectional DShot"));
    }

    [Test]
    public void An_ESC_that_is_too_slow_for_DShot600_is_told_to_use_DShot300_and_then_answers()
    {
        var slow = new DshotHabits { Hears600 = false };

        Assert.That(Problems(Examine(slow, (ThirdOutput, "arm = 2\nesc = \"dshot600\""))).Single().Text, Does.Contain("Try esc = \"dshot300\""));
        Assert.That(Problems(Examine(slow)), Is.Empty);
    }

    [TestCase(0.04, "Warning", "were damaged")]
    [TestCase(0.3, "Problem", "were damaged")]
    [TestCase(1, "Problem", "Twist its signal wire")]
    public void A_noisy_wire_is_judged_by_its_share_of_bad_replies(double damaged, string health, string words)
    {
        Finding esc = Examine(new DshotHabits { DamagedReplies = damaged }).Single(finding => finding.Subject == "virtual-motor-3 ESC");

        Assert.That(esc.Health.ToString(), Is.EqualTo(health));
        Assert.That(esc.Text, Does.Contain(words));
    }

    [Test]
    public void Bluejay_lacks_the_current_and_its_slow_temperature_is_no_fault()
    {
        Finding[] findings = Examine(new DshotHabits { IsBluejay = true });

        Assert.That(Problems(findings).Select(problem => problem.Subject), Is.EqualTo(["virtual-motor-3 current"]));
        Assert.That(Problems(findings).Single().Text, Does.Contain("Bluejay"));
        Assert.That(findings.Single(finding => finding.Subject == "virtual-motor-3 esc temperature").Health, Is.EqualTo(Health.Ok));
    }

    [Test]
    public void ESCs_behind_an_open_relay_are_not_blamed()
    {
        Finding[] escs = [.. Examine(new DshotHabits(), ("relay = false", "relay = true")).Where(finding => finding.Subject.EndsWith(" ESC", StringComparison.Ordinal))];

        Assert.That(escs.Select(esc => esc.Health), Has.Exactly(4).Items.And.All.EqualTo(Health.Warning));
        Assert.That(escs.Select(esc => esc.Text), Has.All.Contain("bridge the relay"));
    }

    private static Finding[] Problems(Finding[] findings) => [.. findings.Where(finding => finding.Health == Health.Problem)];

    private static Finding[] Examine(DshotHabits third, params (string Old, string New)[] edits)
    {
        RigSpec rig = VirtualBench.Rig("virtual-pico-board", edits);
        int arm = 0;
        using VirtualHardware hardware = RigOpener.Virtual(rig, new() { Unit = truth => arm++ == 2 ? truth with { Dshot = third } : truth });
        return [.. Doctor.Examine(rig, hardware).Findings];
    }
}
