using CsCheck;
using HilBench.Bench.Plans;
using HilBench.Files;
using HilBench.Logs;

namespace HilBench.Bench.Tests.Plans;

public sealed class PlanFileTests
{
    [Test]
    public void A_staircase_holds_even_levels_up_and_back()
    {
        Plan plan = Parse("type = 'staircase', from = '20 %', to = '80 %', levels = 3, hold = '2 s', and_back = true");

        Assert.That(
            plan.Segments.Where(segment => segment.Phase == Phase.Staircase).Select(segment => segment.ToThrottle),
            Is.EqualTo(new[] { 0.2, 0.5, 0.8, 0.5, 0.2 }).Within(1e-12));
    }

    [Test]
    public void A_chirp_from_1_to_3_hertz_makes_20_cycles_in_10_seconds()
    {
        Segment chirp = Parse("type = 'servo-chirp', amplitude = '1 rad', from = '1 Hz', to = '3 Hz', duration = '10 s'").Segments[0];
        double[] angles = [.. Enumerable.Range(1, 10_010).Select(ms => chirp.TiltAt(ms / 1000.0))];

        Assert.That(angles.Zip(angles.Skip(1)).Count(pair => pair.First < 0 && pair.Second >= 0), Is.EqualTo(20));
    }

    [Test]
    public void The_throttle_jumps_only_within_a_step_under_test() => Gen.Int[1, 99].Array[1, 6].Check(lows =>
    {
        Plan plan =
            Parse([.. lows.Select(low => $"type = 'steps', low = '{low} %', high = '100 %', hold = '1 s'"), "type = 'tare', duration = '1 s'"]);

        Assert.That(plan.Segments[0].FromThrottle, Is.Zero);
        Assert.That(
            plan.Segments.Zip(plan.Segments.Skip(1)).Where(pair => pair.First.ToThrottle != pair.Second.FromThrottle)
                .Select(pair => (pair.First.Phase, pair.Second.Phase)),
            Has.Exactly(2 * lows.Length).Items.And.All.EqualTo((Phase.Steps, Phase.Steps)));
    });

    [TestCase("type = 'stairs'", "cannot be \"stairs\"")]
    [TestCase("type = 'tare', duraton = '1 s'", "Did you mean \"duration\"?")]
    [TestCase("type = 'steps', low = '60 %', high = '50 %', hold = '1 s'", "not below high")]
    [TestCase("type = 'steps', low = '60 %', high = '150 %', hold = '1 s'", "from 0 % to 100 %")]
    [TestCase("type = 'steps', low = '6 %', high = '15 %', hold = '1 h', repeats = 100", "more than 24 hours")]
    public void A_wrong_step_is_refused(string step, string cause) =>
        Assert.That(() => Parse(step), Throws.TypeOf<InputException>().With.Message.StartsWith("plan.toml:1: ").And.Message.Contains(cause));

    private static Plan Parse(params string[] steps) =>
        PlanFile.Parse($"steps = [{string.Join(", ", steps.Select(step => $"{{ {step} }}"))}]", "plan.toml");
}
