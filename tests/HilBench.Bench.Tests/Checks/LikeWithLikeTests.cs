using System.Text.Json.Nodes;
using CsCheck;
using HilBench.Files;
using HilBench.Identification;
using HilBench.Verdicts.Checks;
using HilBench.VirtualRig.Physics;

namespace HilBench.Bench.Tests.Checks;

internal sealed class LikeWithLikeTests
{
    private static readonly string[] Oddities = ["null", "-1", "0", "1e-11", "1e11", "1e300", "[]", "true"];
    private static readonly Measured Calibrated = Measured.Of(1, Hobby, plan: "calibrate");
    private static readonly Measured HalfEmpty = Measured.Of(2, unit => Hobby(unit) with { BatteryV = 22.4 });

    [Test]
    public void Any_shape_that_two_runs_share_leaves_their_ratio_sharp() =>
        Gen.Select(Gen.Double[0.7, 1.3], Gen.Double[0.85, 1.15], Gen.Double[-0.3, 0.3], Gen.Double[0, 0.1]).Check(drawn =>
        {
            (double ratio, double battery, double rise, double stiction) = drawn;
            Reading[] Staircase(int levels, double top, double scale) =>
            [
                .. from level in Enumerable.Range(0, levels)
                   let share = top * double.Lerp(0.25, 1, level / (levels - 1.0))
                   from rising in new[] { true, false }
                   let thrust = 20 * share * share * (1 + (rise * share * share))
                   select new Reading(900 * share, scale * (thrust + (rising ? -stiction : stiction)), 1, rising),
            ];

            MeasuredRatio found = SteadyComparison.Load(Staircase(6, battery, ratio), Staircase(9, 1, 1));

            Assert.That(found.Value, Is.EqualTo(ratio).Within(0.3).Percent);
            Assert.That(double.Hypot(found.TodayDoubt, found.BaselineDoubt), Is.LessThan(0.004));
        });

    [Test]
    public void A_rising_CT_an_ESC_that_coasts_and_a_50_Hz_servo_leave_nothing_in_doubt()
    {
        Trial trial = HalfEmpty.Trial(Calibrated);

        Assert.That(trial.Items.Where(item => item.Status != Status.Pass), Is.Empty, $"{trial}");
        Assert.That(trial.Items.Single(item => item.Name == "thrust").ChangeUncertainty, Is.LessThan(0.005));
    }

    [Test]
    public void An_untouched_unit_shows_no_change_in_its_acceleration_or_braking() => Assert.That(
        Measured.Of(3).Against(Measured.Sound).Items.Where(item => item.Name.StartsWith("acceleration", StringComparison.Ordinal))
            .Select(item => item.Change),
        Has.Exactly(2).Items.And.All.EqualTo(0).Within(0.02));

    [Test]
    public void A_shift_in_the_current_sensors_zero_is_no_worn_bearing()
    {
        Trial trial = Measured.Of(4, unit => unit with { Current = unit.Current with { OffsetA = 0.5 } }).Trial(Measured.Sound);

        Assert.That(trial.Items.Single(item => item.Name == "hover_power").Change, Is.EqualTo(0).Within(0.01), $"{trial}");
    }

    [Test]
    public void A_zero_that_the_ESCs_telemetry_cuts_off_does_not_hide_a_worn_bearing()
    {
        HobbyChecks unit = HobbyChecks.Of(9039);

        Trial trial = unit.Judge(unit.Check(day: 1, "worn-bearing=0.1"), airGiven: true);

        Assert.That(trial.Unit.Verdict, Is.AnyOf(Verdict.Fail, Verdict.Inconclusive), $"{trial}");
    }

    [Test]
    public void An_ESC_that_no_longer_brakes_or_stops_short_fails([Values("acceleration_down", "acceleration_up")] string gauge)
    {
        UnitTruth Changed(UnitTruth unit) =>
            unit with { Esc = gauge == "acceleration_down" ? unit.Esc with { Brakes = false } : unit.Esc with { DeratesAfterS = 20 } };

        Trial trial = Measured.Of(5, Changed).Trial(Measured.Sound);

        Assert.That(trial.Items.Single(item => item.Name == gauge).Status, Is.EqualTo(Status.Fail), $"{trial}");
    }

    [TestCase("chipped-propeller=0", "pass", "none")]
    [TestCase("chipped-propeller=0.05", "fail", "chipped-propeller")]
    [TestCase("worn-bearing=0.1", "fail", "worn-bearing")]
    [TestCase("slow-servo=0.25", "fail", "slow-servo")]
    public void A_baseline_of_the_first_release_still_judges(string fault, string verdict, string cause)
    {
        CalibrationRecord stored = FirstRelease.Baseline();

        Trial trial = Measured.Of(6, unit => unit with { BatteryV = 22.8 }, faults: fault).Trial(stored);

        Assert.That((trial.Unit.Verdict.Word(), trial.FirstCause), Is.EqualTo((verdict, cause)), $"{trial}");
    }

    [Test]
    public void A_first_release_baseline_with_a_bent_loss_model_or_no_lags_does_not_fail_a_sound_unit()
    {
        Trial trial = Measured.Sound.Trial(FirstRelease.Baseline(json =>
        {
            // No idle power and no friction, as where the sensor read under zero; still 95 W at hover.
            json["power_fit"]["loss_model"] = JsonNode.Parse("""{ "idle_w": 0, "linear": 0, "cubic": 4.25e-7, "quartic": 0 }""");
            json["power_fit"]["relative_rms"] = 0.08;
            json["time_constant_up"] = null;
        }));

        Assert.That(trial.Items.Where(item => item.Status != Status.Pass).Select(item => (item.Name, item.Status)),
            Is.EqualTo(new[] { ("hover_power", Status.Inconclusive), ("lag_up", Status.Skipped) }), $"{trial}");
    }

    [Test]
    public void The_misfit_of_a_baseline_without_points_is_no_noise_either()
    {
        CheckItem thrust = new RecordPair(HalfEmpty.Record, Edited(Calibrated, json => json.Remove("profile"))).Judge(Gauge.Thrust, new(0.02, 0.035));

        Assert.That((thrust.Status, thrust.Change), Is.EqualTo((Status.Pass, 0.0)).Within(0.01));
    }

    [Test]
    public void What_the_baseline_cannot_resolve_is_named_then_and_unchecked_later_unless_it_changes_grossly()
    {
        CalibrationRecord coarse = Edited(Measured.Sound, json => json["inertia"]["ci95"] = new JsonArray(4e-4, 5e-4));
        CheckItem Inertia(double scale) =>
            Measured.Of(7, unit => unit with { InertiaKgM2 = scale * unit.InertiaKgM2 }).Trial(coarse).Items.Single(item => item.Name == "inertia");

        Assert.That(Resolution.Warnings(coarse, CheckSettings.Default.Limits).Single(), Does.Contain("too noisy for: inertia."));
        Assert.That(Resolution.Warnings(Measured.Sound.Record, CheckSettings.Default.Limits), Is.Empty);
        Assert.That((Inertia(1).Status, Inertia(0.7).Status), Is.EqualTo((Status.Skipped, Status.Fail)));
    }

    [Test]
    public void Thrust_and_power_are_never_waived_where_there_is_a_sensor([Values("thrust_n", "power_w")] string key)
    {
        CalibrationRecord noisy = Edited(Measured.Sound, json =>
        {
            foreach ((int index, JsonNode level) in json["profile"]["levels"].AsArray().Index().Where(each => each.Item[key] is not null))
            {
                level[key] = (double)level[key] * Math.Exp(0.4 * ((index % 3) - 1));
            }
        });
        string gauge = key == "thrust_n" ? "thrust" : "hover_power";

        Assert.That(Measured.Sound.Trial(noisy).Items.Single(item => item.Name == gauge).Status, Is.EqualTo(Status.Inconclusive));
        Assert.That(Resolution.Warnings(noisy, CheckSettings.Default.Limits), Has.One.Contains($"noisy in: {gauge}."));
    }

    [Test]
    public void Any_one_changed_value_of_a_stored_profile_is_refused_or_judged() =>
        Gen.Select(Gen.Int[0, 100_000], Gen.Int[0, Oddities.Length - 1].Select(i => Oddities[i])).Check(drawn =>
        {
            static IEnumerable<JsonNode> Below(JsonNode node) =>
                (node is JsonObject parts ? parts.Select(part => part.Value) : node as JsonArray ?? []).Where(child => child is not null)
                    .SelectMany(child => Below(child).Append(child));
            void Damage(JsonObject json)
            {
                JsonNode[] nodes = [.. Below(json["profile"])];
                nodes[drawn.Item1 % nodes.Length].ReplaceWith(JsonNode.Parse(drawn.Item2));
            }

            CalibrationRecord baseline;
            try
            {
                baseline = Edited(Measured.Sound, Damage);
            }
            catch (InputException refusal)
            {
                Assert.That(refusal.Message, Does.Contain("\"profile\" is damaged"));
                return;
            }

            Assert.That(() => System.Text.Json.JsonSerializer.Serialize(Measured.Sound.Trial(baseline).Items, CheckJson.Options), Throws.Nothing);
        }, cases: 150);

    [Test]
    public void Hobby_units_pass_on_another_day_and_fail_with_each_defect([Values(1, 2, 3, 4)] int seed)
    {
        HobbyChecks unit = HobbyChecks.Of(seed);

        Trial sound = unit.Judge(unit.Check(day: 1), airGiven: true);

        Assert.That(sound.Unit.Verdict, Is.EqualTo(Verdict.Pass), $"{sound}");
        foreach (string defect in HobbyChecks.Defects.Where(unit.HasSensorFor))
        {
            Trial faulty = unit.Judge(unit.Check(day: 2, defect), airGiven: true);
            Assert.That((faulty.Unit.Verdict, faulty.FirstCause), Is.EqualTo((Verdict.Fail, defect.Split('=')[0])), $"{faulty}");
        }
    }

    private static UnitTruth Hobby(UnitTruth unit) => unit with
    {
        InertiaKgM2 = 1.2e-4,
        Rotor = unit.Rotor with { ThrustRise = 0.14, DragRise = -0.05 },
        Esc = unit.Esc with { Brakes = false, Deadband = 0.08 },
        Servo = unit.Servo with { FrameRateHz = 50, DeadbandRad = 0.017, NoiseRad = 0.005 },
    };

    private static CalibrationRecord Edited(Measured run, Action<JsonObject> edit)
    {
        JsonObject json = JsonNode.Parse(run.Record.ToJson().ToJsonString()).AsObject();
        edit(json);
        return RecordReader.Parse(json.ToJsonString(), "baseline.json");
    }
}
