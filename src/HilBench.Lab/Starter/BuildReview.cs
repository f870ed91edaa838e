using HilBench.Files;

namespace HilBench.Lab.Starter;

/// <summary>Refuses parts that cannot belong together, and questions those that seldom do. A slip of the finger gives either.</summary>
internal static class BuildReview
{
    // Of the blade's tip at full throttle. Sound travels at 340 m/s.
    private const double SlowestTipMPerS = 40, FastestTipMPerS = 320;
    private const double SlowUsualTipMPerS = 85, FastUsualTipMPerS = 260;
    private const double MostUsualCurrentA = 80;
    private const double FlattestPitch = 0.15, SteepestPitch = 2;
    private const double FlatTestedPitch = 0.25, SteepTestedPitch = 1.05;
    private const double SmallestInches = 1.2, LargestInches = 40;

    /// <returns>What is unusual about the build, if anything.</returns>
    /// <exception cref="InputException">No rig can be written for it.</exception>
    public static IReadOnlyList<string> Questions(Build build)
    {
        RequirePropeller(build);
        string tips = $"{build} would turn its tips at about {build.TipSpeedMPerS:F0} m/s";
        if (build.TipSpeedMPerS is < SlowestTipMPerS or > FastestTipMPerS)
        {
            string why = build.TipSpeedMPerS > FastestTipMPerS ? "near or past the speed of sound" : "too slowly to lift anything";
            throw new InputException("--kv", $"{tips}, {why}. {UsualKv(build)}");
        }

        if (StarterSensors.CurrentFor(StarterRig.MaxCurrentA(build)) is null)
        {
            throw new InputException(
                "--kv", $"{build} would draw about {build.TopCurrentA:F0} A, which is more than a bench board's sensors can guard. Check all three.");
        }

        var questions = new List<string>();
        if (build.TipSpeedMPerS is < SlowUsualTipMPerS or > FastUsualTipMPerS)
        {
            questions.Add($"{tips}, which is unusually {(build.TipSpeedMPerS > FastUsualTipMPerS ? "fast" : "slow")}. {UsualKv(build)}");
        }

        if (build.TopCurrentA > MostUsualCurrentA)
        {
            questions.Add($"{build} would draw about {build.TopCurrentA:F0} A, which few motors and ESCs survive. Check the ratings of yours.");
        }

        if (build.PitchRatio is < FlatTestedPitch or > SteepTestedPitch)
        {
            questions.Add($"A pitch of {build.PitchRatio:F2} diameters is outside the data behind the estimates, so they may be far off.");
        }

        return questions;
    }

    private static void RequirePropeller(Build build)
    {
        double inches = build.DiameterM / PropellerSize.InchM;
        if (inches is < SmallestInches or > LargestInches)
        {
            throw new InputException(
                "--propeller", $"a diameter of {inches:G3} in is outside {SmallestInches} to {LargestInches} in. Check the number and its unit.");
        }

        if (build.PitchRatio is < FlattestPitch or > SteepestPitch)
        {
            throw new InputException(
                "--propeller", $"no propeller has a pitch of {build.PitchRatio:G3} diameters. Give the diameter first, like 10x4.5 for a 1045.");
        }
    }

    private static string UsualKv(Build build)
    {
        double KvFor(double tipMPerS) => Rounded.To(2, build.KvRpmPerV * tipMPerS / build.TipSpeedMPerS);
        return $"Check all three: this size on {build.Cells}S takes {KvFor(SlowUsualTipMPerS)} to {KvFor(FastUsualTipMPerS)} Kv.";
    }
}
