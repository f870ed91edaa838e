using HilBench.Bench.ClosedLoop;

namespace HilBench.Bench.Tests.ClosedLoop;

public sealed class LoadLevelTests
{
    [Test]
    public void Vibration_and_wild_samples_leave_the_level_within_a_percent([Values(10, 80)] int rateHz, [Values(0.3, 3.7)] double aliasHz)
    {
        var level = new LoadLevel(1.0 / rateHz);
        var random = new Random(rateHz);
        for (int sample = 0; sample < 20 * rateHz; sample++)
        {
            double shake = 0.04 * (Math.Sin(Math.Tau * aliasHz * sample / rateHz) + random.NextDouble() - 0.5);
            level.Add(random.Next(50) == 0 ? 12 : 0.8 + shake);
        }

        Assert.That(level.Value, Is.EqualTo(0.8).Within(0.01));
    }

    [Test]
    public void A_lasting_loss_is_followed_within_two_seconds([Values(10, 80)] int rateHz)
    {
        var level = new LoadLevel(1.0 / rateHz);
        var random = new Random(rateHz);
        for (int sample = 0; sample < 22 * rateHz; sample++)
        {
            level.Add((sample < 20 * rateHz ? 1 : 0.7) + (0.06 * (random.NextDouble() - 0.5)));
        }

        Assert.That(level.Value, Is.EqualTo(0.7).Within(0.03));
    }

    [Test]
    public void A_few_samples_give_no_level()
    {
        var level = new LoadLevel(0.1);

        Array.ForEach([1.0, 12.0, 1.0], level.Add);

        Assert.That(level.IsKnown, Is.False);
    }
}
