using HilBench.Logs.Import;

namespace HilBench.Logs.Tests.Import;

internal sealed class PublicLogTests
{
    [TestCase("Log_2019-11-05_171350.csv", true, "Speed Voltage Current Thrust Torque")]
    [TestCase("f40_steps_5-2.csv", true, "Throttle Speed Voltage Current")]
    [TestCase("a1_11.csv", true, "Throttle Speed Voltage Current Thrust")]
    [TestCase("StepsTest_2020-05-23_154840.csv", true, "Throttle Speed Voltage Current Thrust Torque")]
    [TestCase("cf21_stock2.csv", false, "Throttle Speed Voltage Current Thrust")]
    [TestCase("apce_10x7_static_pg0811.txt", false, "Speed Thrust Torque")]
    [TestCase("2024-10-26_12h24m55.json", true, "TiltCommand Tilt")]
    public void A_public_log_gives_its_signals_with_no_option(string name, bool hasTime, string signals)
    {
        Recording recording = LogImport.Read(Checkout.Shared($"public-logs/{name}"), new ImportOptions()).Single();

        Assert.That(string.Join(' ', recording.Signals.Keys.Order()), Is.EqualTo(signals));
        Assert.That(recording.HasTime, Is.EqualTo(hasTime));
        Assert.That(recording.Signals.Values.All(series => series.TimeS.SequenceEqual(series.TimeS.Order())), Is.True);
    }
}
