using System.Text.Json.Nodes;
using HilBench.Verdicts.Checks;

namespace HilBench.Bench.Tests.Checks;

/// <summary>A sound unit against a first-release baseline that is off in the ways that its fit could be.</summary>
internal sealed class BlindSpotTests
{
    [TestCase(1.0, false, Status.Pass)]
    [TestCase(1.014, false, Status.Inconclusive)]
    [TestCase(1.014, true, Status.Marginal)]
    [TestCase(1.05, false, Status.Inconclusive)]
    [TestCase(1.05, true, Status.Fail)]
    [TestCase(1.15, false, Status.Fail)]
    public void Less_thrust_is_in_doubt_only_as_far_as_an_unmeasured_drift_explains(double scale, bool hasDrift, Status status)
    {
        CheckItem thrust = Judged("thrust", json =>
        {
            Scale(json["thrust_coefficient"], scale);
            json["thrust_cell"]["drift"] = hasDrift ? json["thrust_cell"]["drift"].DeepClone() : null;
        });

        Assert.That(thrust.Status, Is.EqualTo(status), thrust.Evidence);
    }

    // The unit takes 95 W at hover, and 1 A of its supply is 24 W.
    [TestCase(80, Status.Inconclusive)]
    [TestCase(55, Status.Fail)]
    public void More_power_is_in_doubt_only_as_far_as_an_unknown_zero_explains(double baselineW, Status status)
    {
        CheckItem power = Judged("hover_power", json =>
        {
            json["power_fit"]["loss_model"] = new JsonObject { ["idle_w"] = 0, ["linear"] = 0, ["cubic"] = 4.25e-7 * baselineW / 95, ["quartic"] = 0 };
            json["power_fit"]["relative_rms"] = 0.03;
        });

        Assert.That(power.Status, Is.EqualTo(status), power.Evidence);
    }

    [TestCase(1.3, Status.Inconclusive)]
    [TestCase(3, Status.Fail)]
    public void Weaker_braking_is_in_doubt_only_as_far_as_shallower_steps_explain(double scale, Status status)
    {
        CheckItem braking = Judged("acceleration_down", json => Scale(json["measured_envelope"]["lower_rad_s2"].AsArray(), scale));

        Assert.That(braking.Status, Is.EqualTo(status), braking.Evidence);
    }

    private static CheckItem Judged(string gauge, Action<JsonNode> edit) =>
        Measured.Sound.Trial(FirstRelease.Baseline(edit)).Items.Single(item => item.Name == gauge);

    private static void Scale(JsonNode figure, double scale)
    {
        figure["value"] = scale * (double)figure["value"];
        Scale(figure["ci95"].AsArray(), scale);
    }

    private static void Scale(JsonArray values, double scale)
    {
        for (int i = 0; i < values.Count; i++)
        {
            values[i] = scale * (double)values[i];
        }
    }
}
