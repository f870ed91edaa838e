namespace HilBench.Devices.Timing;

/// <summary>Time, real or virtual. It starts at zero and never goes back.</summary>
internal interface IClock
{
    long NowMicros { get; }

    /// <summary>Waits for an absolute deadline, so that lateness does not add up. Only the control thread may call it.</summary>
    void SleepUntil(long deadlineMicros);

    /// <summary>Keeps the thread busy for at least a time that is too short to sleep for. Any thread may call it.</summary>
    void Spin(long nanoseconds);
}

/// <summary>Microseconds, which clocks count, to and from seconds.</summary>
internal static class Micros
{
    public static long FromSeconds(double seconds) => (long)Math.Round(seconds * 1e6);

    public static double ToSeconds(long micros) => micros / 1e6;
}
