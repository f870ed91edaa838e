using HilBench.Devices.Timing;

namespace HilBench.Devices.Vesc;

internal enum TimeoutFinding
{
    /// <summary>Its firmware has no flag, its kill switch hides it, or the flag was not seen both ways in time.</summary>
    Untested,
    Verified,
    TooLong,
}

/// <summary>
/// Tests one VESC's timeout: commands it until its flag is seen clear, then withholds commands until the flag is seen set.
/// The firmware works the flag out only every 10 ms, so just after a command it may still be set from before.
/// </summary>
/// <param name="clock">To wait on.</param>
/// <param name="timeoutMicros">As the rig file gives it.</param>
/// <param name="askStatus">Asks for the status, after a command to coast if its argument is true. Null where the firmware has none.</param>
internal sealed class VescTimeoutTest(IClock clock, long timeoutMicros, Func<bool, int?> askStatus)
{
    private const long SlackMicros = 150_000;
    private const long LookMicros = 20_000;
    private const int FeedsToClear = 5;

    // A stall of the host can hide when the flag was set.
    private const int Tries = 3;

    // The last command reached the VESC between these two times.
    private (long Earliest, long Latest)? fed;

    /// <summary>Starts the wait, so that several VESCs can wait together.</summary>
    public void Begin()
    {
        fed = null;
        for (int feed = 0; feed < FeedsToClear && fed is null; feed++)
        {
            clock.SleepUntil(clock.NowMicros + (feed == 0 ? 0 : LookMicros / 2));
            long before = clock.NowMicros;
            fed = askStatus(true) == 0 ? (before, clock.NowMicros) : null;
        }
    }

    public TimeoutFinding Finish()
    {
        for (int tried = 1; fed is var (earliest, latest); clock.SleepUntil(clock.NowMicros + LookMicros))
        {
            long askedAt = clock.NowMicros;
            int? status = askStatus(false);
            if (status == 0 && askedAt > latest + timeoutMicros + SlackMicros)
            {
                return TimeoutFinding.TooLong;
            }

            if (status == VescValues.TimedOut && clock.NowMicros <= earliest + timeoutMicros + (2 * SlackMicros))
            {
                return TimeoutFinding.Verified;
            }

            if (status != 0)
            {
                if (tried++ == Tries)
                {
                    break;
                }

                Begin();
            }
        }

        return TimeoutFinding.Untested;
    }
}
