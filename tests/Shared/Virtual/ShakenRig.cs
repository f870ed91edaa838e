using HilBench.Verdicts.Checks;
using HilBench.VirtualRig.Habits;

namespace HilBench.Testing;

/// <summary>
/// A hobby unit with an accelerometer on a mount that resonates among its working speeds, calibrated once and then checked on other days.
/// What is drawn here has streams of its own, so the unit is otherwise that of its seed.
/// </summary>
internal sealed class ShakenRig
{
    private readonly HobbyRig rig;
    private readonly HobbyChecks checks;

    public ShakenRig(int seed)
    {
        HobbyRig plain = HobbyRig.Draw(seed, (DeviceSet)(seed % Enum.GetValues<DeviceSet>().Length));
        HobbyHabits draw = Stream(seed, 0);
        var shake = new ShakeHabits
        {
            Unbalance = Math.Exp(draw.Between(Math.Log(0.7), Math.Log(6))),
            BladeShake = draw.Between(0.5, 4),
            MountResonanceHz = draw.Between(0.3, 1.6) * plain.Truth.HoverSpeedRadPerS / (2 * Math.PI),
            ClockError = draw.Between(-0.05, 0.05),
        };
        rig = plain with { Truth = plain.Truth with { Shake = shake }, Text = $"{plain.Text}\n[[devices]]\ntype = \"adxl345\"\n" };
        checks = new HobbyChecks(rig);
    }

    /// <summary>The propeller's own, in g at hover.</summary>
    public double UnbalanceG => rig.Truth.Shake.Unbalance / Channels.GravityMPerS2;

    /// <summary>
    /// On that day the propeller has been screwed on again, which moves its unbalance by up to 15 %, and the resonance has moved by up to 3 %.
    /// </summary>
    /// <param name="day">From 1.</param>
    /// <param name="addedG">More unbalance, at any angle to the propeller's own.</param>
    public Trial Check(int day, double addedG = 0)
    {
        HobbyRig today = rig.OnAnotherDay(day);
        HobbyHabits draw = Stream(rig.Seed, day);
        ShakeHabits shake = today.Truth.Shake with
        {
            Unbalance = today.Truth.Shake.Unbalance * draw.Between(0.85, 1.15),
            MountResonanceHz = today.Truth.Shake.MountResonanceHz * draw.Between(0.97, 1.03),
            DefectAngleRad = draw.Between(0, Math.PI),
        };
        string[] faults = addedG > 0 ? [FormattableString.Invariant($"unbalanced-propeller={addedG}")] : [];
        HobbyRun run = HobbyRun.Of(
            today with { Truth = today.Truth with { Shake = shake } }, (1000 * rig.Seed) + day, "check",
            checks.Calibration.Fit.Record.StepShaping, faults);
        double trueChange = (shake.WithMoreUnbalance(addedG * Channels.GravityMPerS2).Unbalance / rig.Truth.Shake.Unbalance) - 1;
        return checks.Judge(run, airGiven: true) with { Which = FormattableString.Invariant($"{rig}, truly {trueChange:+0 %;-0 %}") };
    }

    public static CheckItem Vibration(Trial trial) => trial.Items.Single(item => item.Name == Gauge.Vibration.Key);

    private static HobbyHabits Stream(int seed, int day) => new(new Random(BitConverter.ToInt32(
        System.Security.Cryptography.SHA256.HashData([.. "shake"u8, .. BitConverter.GetBytes(seed), .. BitConverter.GetBytes(day)]))));
}
