namespace HilBench.Lab;

/// <summary>The air's density as a person last gave it. Weather changes, so it counts as a run's own for an hour. Any thread may use it.</summary>
internal sealed class GivenAir(TimeProvider time)
{
    private static readonly TimeSpan Lifetime = TimeSpan.FromHours(1);

    private volatile Reading? reading;

    /// <summary>Null if none was given, or too long ago.</summary>
    public double? DensityKgM3 => reading is { } given && Age(given) <= Lifetime ? given.DensityKgM3 : null;

    /// <summary>When it ceases, or ceased, to count. Null if none was given.</summary>
    public DateTimeOffset? ExpiresAt => reading?.At + Lifetime;

    /// <summary>Null leaves it as it is.</summary>
    public void Give(double? densityKgM3) => reading = densityKgM3 is { } density ? new Reading(density, time.GetUtcNow()) : reading;

    /// <param name="warn">Told if the run must go without the air that was once given.</param>
    public double? ForRun(Action<string> warn)
    {
        double? density = DensityKgM3;
        if (density is null && reading is not null)
        {
            warn("The air was given more than an hour ago, so this run goes without it. Give it again.");
        }

        return density;
    }

    // By the calendar, as a monotonic clock stands still while a laptop sleeps.
    private TimeSpan Age(Reading given) => (time.GetUtcNow() - given.At).Duration();

    private sealed record Reading(double DensityKgM3, DateTimeOffset At);
}
