using System.Globalization;
using HilBench.Cli.Tests.Checks;

namespace HilBench.Cli.Tests.Programs;

/// <summary><c>--allocator</c> with real processes that hang, die, flood and send rubbish.</summary>
public sealed class FailingProgramTests
{
    private static readonly string Hexa = Checkout.File("benches/airframes/reference-hexa.toml");

    private static IEnumerable<TestCaseData> Faults() =>
    [
        new TestCaseData("echo 'ZeroDivisionError' >&2; exit 7", "exit code 7, after \"ZeroDivisionError\"").SetArgDisplayNames("dies"),
        new TestCaseData("exec >&-; sleep 600", "closed its standard").SetArgDisplayNames("closes its output"),
        new TestCaseData($"yes '{Peers.Answer(607)}'", "more than one line").SetArgDisplayNames("floods with answers"),
        new TestCaseData("cat /dev/zero", "without ending an answer").SetArgDisplayNames("floods without a line end"),
        new TestCaseData($"echo '{Peers.Answer("NaN")}'; sleep 600", "NaN").SetArgDisplayNames("sends NaN"),
        new TestCaseData("printf 'hello\\377\\033[2J\\n'; sleep 600", "no JSON object").SetArgDisplayNames("sends rubbish"),
    ];

    [TestCaseSource(nameof(Faults))]
    public void On_a_rig_it_ends_in_a_safe_stop_that_names_the_cause(string fault, string cause)
    {
        using var bench = new CheckBench();
        string peer = Peers.Command(bench.Scratch, Peers.GoodStart + fault);

        ToolResult result = bench.Run("fly", Hexa, "--rig", bench.Rig, "--calibration", bench.Baseline, "--allocator", peer, "--json");

        Assert.That((result.ExitCode, (string)result.Json["verdict"]), Is.EqualTo((3, "aborted")));
        Assert.That(result.Json["run"].ToJsonString(), Does.Contain("controller_fault"));
        Assert.That((bool)result.Json["run"]["stop_confirmed"]);
        Assert.That(result.Error, Does.Contain(cause).And.Not.Contain("\e"));
    }

    [Test]
    public void A_simulation_that_it_ends_is_aborted_and_keeps_its_log()
    {
        using var scratch = new ScratchFolder();

        ToolResult result = Tool.Run("fly", Hexa, "--allocator", Peers.Command(scratch, Peers.GoodStart + "exit 0"), "--out", scratch.File("out"));

        Assert.That(result.ExitCode, Is.EqualTo(3));
        Assert.That(result.Output, Does.Contain("stopped after 0.10 s: the program ended with exit code 0"));
        Assert.That(scratch.File("out/report.html"), Does.Exist);
    }

    [Test]
    public void One_that_hangs_is_refused_before_a_comparison_begins()
    {
        using var scratch = new ScratchFolder();

        ToolResult result =
            Tool.Run("compare", Hexa, "--allocator", Peers.Command(scratch, "sleep 600"), "--answer-timeout", "50ms", "--out", scratch.File("out"));

        Assert.That((result.ExitCode, Directory.Exists(scratch.File("out"))), Is.EqualTo((3, false)));
        Assert.That(result.Error, Does.Contain("Flush its output"));
    }

    [Test]
    public void A_comparison_counts_the_flights_that_it_ends_and_says_why()
    {
        using var scratch = new ScratchFolder();
        string peer = Peers.Command(scratch, Peers.GoodStart + "exit 4");

        ToolResult result =
            Tool.Run("compare", Hexa, "--methods", "ga", "--allocator", peer, "--trajectories", "hover", "--seeds", "2", "--out", scratch.File("out"));

        Assert.That(result.ExitCode, Is.EqualTo(1));
        Assert.That(result.Error, Does.Contain("program failed in 2 of its flights. On hover, the program ended with exit code 4"));
    }

    [Test]
    [Platform("Linux")]
    public void The_child_of_a_program_that_has_crashed_is_ended_too()
    {
        using var scratch = new ScratchFolder();
        string peer = Peers.Command(scratch, "sleep 600 >/dev/null 2>&1 & read line; echo $! >&2; exit 1");

        ToolResult result = Tool.Run("fly", Hexa, "--allocator", peer, "--out", scratch.File("out"));

        AwaitEnd(result.ErrorLines[0]);
    }

    [Test]
    [Platform("Linux")]
    public void A_hung_program_does_not_outlive_the_tool([Values("INT", "KILL")] string signal)
    {
        using var scratch = new ScratchFolder();
        string peer = Peers.Command(scratch, "read line; echo $$ >&2; exec sleep 600");
        using var tool = new ToolProcess("fly", Hexa, "--allocator", peer, "--answer-timeout", "10min", "--out", scratch.File("out"));
        string line = tool.WaitFor("program: ");

        tool.Signal(signal);

        AwaitEnd(line);
    }

    // An orphan that nobody has reaped is dead, though its folder stays.
    private static void AwaitEnd(string lineWithItsId)
    {
        int id = int.Parse(lineWithItsId["program: ".Length..], CultureInfo.InvariantCulture);
        bool IsRunning()
        {
            try
            {
                return !File.ReadAllText($"/proc/{id}/stat").Contains(") Z ", StringComparison.Ordinal);
            }
            catch (IOException)
            {
                return false;
            }
        }

        Assert.That(IsRunning, Is.False.After(30).Seconds.PollEvery(10).MilliSeconds);
    }
}
