using System.Numerics;

namespace HilBench.Devices.PicoBoard;

/// <summary>What the host must know of DShot itself. The board does the frames.</summary>
internal static class Dshot
{
    /// <summary>The steps of throttle. OUTPUT counts them from 1, and the board sends them from 48 on, above the special commands.</summary>
    public const int ThrottleSteps = 2000;

    /// <summary>A reply holds a period in microseconds as this many bits, shifted left.</summary>
    public const int MantissaBits = 9;

    /// <summary>AM32 puts its current in one reply of so many.</summary>
    public const int RepliesPerCurrent = 40;

    /// <summary>And its voltage and its temperature each in one of so many.</summary>
    public const int RepliesPerVoltage = 200;

    /// <summary>Bluejay sends only its temperature, and only this often.</summary>
    public const int RepliesPerSlowTemperature = 1024;

    /// <summary>The most replies that a healthy ESC takes to send a channel again.</summary>
    public static int RepliesPer(Channel channel) => channel switch
    {
        Channel.Current => RepliesPerCurrent,
        Channel.Voltage => RepliesPerVoltage,
        _ => RepliesPerSlowTemperature,
    };

    public static Channel? ChannelOf(CoarseType type) => type switch
    {
        CoarseType.Temperature => Channel.EscTemperature,
        CoarseType.Voltage => Channel.Voltage,
        CoarseType.Current => Channel.Current,
        _ => null,
    };

    /// <summary>Extended telemetry counts quarter volts, whole amperes and whole degrees.</summary>
    public static double StepOf(Channel channel) => channel == Channel.Voltage ? 0.25 : 1;

    /// <summary>An ESC cuts its voltage and current down to a step, so the truth lies half a step higher. Zero stays, as that is also a motor at rest.</summary>
    public static double MiddleOfStep(Channel channel, byte steps) => steps > 0 ? (steps + 0.5) * StepOf(channel) : 0;

    /// <summary>OUTPUT's <c>esc</c>. Only a throttle of zero stops the motor.</summary>
    public static ushort Throttle(double share) => share > 0 ? (ushort)Math.Clamp(Math.Round(share * ThrottleSteps), 1, ThrottleSteps) : default;

    /// <summary>
    /// An ESC drops the low bits of its period, so the true one lies up to a step above the one sent. The middle of that step takes out
    /// a bias of 0.1 to 0.2 % in speed, which is twice that in kf.
    /// </summary>
    public static double MiddleOfStep(uint periodTicks)
    {
        const int TicksPerMicro = 2;
        int shift = Math.Max(0, BitOperations.Log2(periodTicks / TicksPerMicro) + 1 - MantissaBits);
        return periodTicks + (TicksPerMicro * (1 << shift) / 2.0);
    }
}
