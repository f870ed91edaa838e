namespace HilBench.Bench.Tests.Safety;

/// <summary>A small batch of the campaign that the benchmarks' <c>safety</c> measurement runs in full.</summary>
public sealed class CampaignTests
{
    [Test]
    public void Every_fault_on_every_rig_ends_in_a_timely_stop_with_its_cause_and_a_whole_log() =>
        Assert.That(
            Enumerable.Range(0, 6 * FaultCampaign.Faults.Length).Select(seed => FaultCampaign.Faulty(seed).Problem).OfType<string>(), Is.Empty);

    [Test]
    public void A_healthy_run_never_trips() =>
        Assert.That(Enumerable.Range(0, 40).Select(seed => FaultCampaign.Healthy(seed).Problem).OfType<string>(), Is.Empty);
}
