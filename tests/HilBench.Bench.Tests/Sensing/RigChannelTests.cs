using HilBench.Bench.Loop;
using HilBench.Bench.Rigs;
using HilBench.Bench.Setup;
using HilBench.Devices;
using HilBench.Files;
using HilBench.Lab;
using HilBench.Logs.Export;
using HilBench.Logs.RunLogs;
using HilBench.Verdicts.Runs;

namespace HilBench.Bench.Tests.Sensing;

/// <summary>A channel of the rig, which no code outside the table names, from a device to the log and back.</summary>
public sealed class RigChannelTests
{
    private const string Limit = "max_air_temperature = \"35 degC\"";

    [Test]
    public void Every_channel_has_one_row_and_a_name_of_its_own()
    {
        Assert.That(Channels.All.Select(row => row.Channel), Is.EquivalentTo(Enum.GetValues<Channel>()));
        Assert.That(Channels.All.Select(row => row.Name), Is.Unique);
    }

    [Test]
    public void It_is_logged_once_for_the_rig_and_read_back_with_every_unit()
    {
        (RunSummary summary, RunLog log) = Run("virtual-hexa", "", _ => 350);
        using var csv = new StringWriter();
        RunLogCsv.Write(log, csv);

        Assert.That(summary.Trip, Is.Null);
        Assert.That(log.Recordings().Select(unit => unit[Channel.AirTemperature].Values.Average()), Is.EqualTo(Enumerable.Repeat(350, 6)));
        Assert.That(csv.ToString().Split('\n')[0].Split(',').Where(name => name.StartsWith("air", StringComparison.Ordinal)),
            Is.EqualTo((string[])["air_temperature[0] (K)", "air_temperature[0].suspect"]));
    }

    [Test]
    public void Its_optional_limit_trips_when_it_is_set()
    {
        Trip trip = Run("virtual", Limit, timeS => timeS < 2.5 ? 308 : 309.15).Summary.Trip;

        Assert.That(trip.Cause, Is.EqualTo(TripCause.BeyondLimit));
        Assert.That(trip.Message, Does.StartWith("virtual: the air temperature was 36.0 °C, beyond max_air_temperature."));
        Assert.That(trip.TimeS, Is.InRange(2.5, 2.52));
    }

    [TestCase("", false)]
    [TestCase(Limit, true)]
    public void Its_silence_stops_a_run_only_where_it_has_a_limit(string limit, bool stops) => Assert.That(
        Run("virtual", limit, timeS => timeS < 2 ? 293 : null).Summary.Trip?.Cause, Is.EqualTo(stops ? TripCause.StaleData : null));

    [Test]
    public void A_limit_that_nothing_measures_is_refused() => Assert.That(
        () => Rig("virtual", Limit), Throws.TypeOf<InputException>().With.Message.Contains("max_air_temperature could never trip"));

    [Test]
    public void Doctor_shows_it_under_the_name_of_the_rig()
    {
        using IHardware hardware = RigOpener.Virtual(VirtualBench.Rig(), new());

        Finding finding = Doctor.Examine(WithThermometer("virtual", Limit, _ => 313.15), hardware).Findings
            .Single(each => each.Subject == "virtual air temperature");

        Assert.That((finding.Health, finding.Text[..7]), Is.EqualTo((Health.Problem, "40.0 °C")));
    }

    private static RigSpec Rig(string name, string limit) => VirtualBench.Rig(name, ("[limits]", $"[limits]\n{limit}"));

    private static RigSpec WithThermometer(string name, string limit, Func<double, double?> kelvinAt)
    {
        RigSpec rig = VirtualBench.Rig(name);
        string text = rig.Text.Replace("[limits]", $"[limits]\n{limit}", StringComparison.Ordinal);
        SafetyLimits limits = SafetyLimits.Read(Files.Toml.TomlFile.Parse(text, name).RequireSection("limits"));
        return rig with { Limits = limits, Devices = [.. rig.Devices, new ThermometerSettings(kelvinAt)] };
    }

    private static (RunSummary Summary, RunLog Log) Run(string name, string limit, Func<double, double?> kelvinAt)
    {
        using var bench = TestBench.Connect(WithThermometer(name, limit, kelvinAt), RigOpener.Virtual(VirtualBench.Rig(name), new()));
        using var log = new MemoryStream();
        RunSummary summary = bench.Run(new RunRequest(Script.Hold(0.2, 1.5), log));
        return (summary, RunLog.Parse(log.ToArray(), "run.ulg"));
    }
}
