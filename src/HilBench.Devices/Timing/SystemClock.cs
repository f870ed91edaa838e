using System.Diagnostics;
using System.Runtime.InteropServices;

namespace HilBench.Devices.Timing;

/// <summary>The machine's monotonic clock. Unlike <see cref="IClock"/> in general, any thread may sleep on it.</summary>
internal sealed partial class SystemClock : IClock
{
    private const int Monotonic = 1;
    private const int AbsoluteTime = 1;

    // On Linux, Stopwatch reads CLOCK_MONOTONIC in nanoseconds.
    private readonly long origin = Stopwatch.GetTimestamp();

    public long NowMicros => Stopwatch.GetElapsedTime(origin).Ticks / TimeSpan.TicksPerMicrosecond;

    /// <summary>Converts a time that Linux took from CLOCK_MONOTONIC.</summary>
    public long FromMonotonic(long nanoseconds) => (nanoseconds - origin) / 1000;

    public void SleepUntil(long deadlineMicros)
    {
        // A signal can end a sleep early.
        for (long left; (left = deadlineMicros - NowMicros) > 0;)
        {
            if (OperatingSystem.IsLinux())
            {
                (long seconds, long nanoseconds) = Math.DivRem(origin + (deadlineMicros * 1000), 1_000_000_000);
                _ = ClockNanosleep(Monotonic, AbsoluteTime, new Timespec((nint)seconds, (nint)nanoseconds), 0);
            }
            else
            {
                // Thread.Sleep may overshoot by a whole timer period: 15.6 ms on Windows.
                Thread.Sleep(left > (OperatingSystem.IsWindows() ? 17_000 : 2_000) ? 1 : 0);
            }
        }
    }

    public void Spin(long nanoseconds)
    {
        long end = Stopwatch.GetTimestamp() + (long)Math.Ceiling(nanoseconds * 1e-9 * Stopwatch.Frequency);
        while (Stopwatch.GetTimestamp() <= end)
        {
            Thread.SpinWait(1);
        }
    }

    [LibraryImport("libc", EntryPoint = "clock_nanosleep")]
    private static partial int ClockNanosleep(int clock, int flags, in Timespec deadline, nint remaining);

    [StructLayout(LayoutKind.Sequential)]
    private readonly record struct Timespec(nint Seconds, nint Nanoseconds);
}
