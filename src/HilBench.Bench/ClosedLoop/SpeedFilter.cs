using HilBench.Bench.Sensing;
using HilBench.Devices.Timing;

namespace HilBench.Bench.ClosedLoop;

/// <summary>
/// A rotor's speed without its tachometer's glitches. A fast rotor gives many edges a tick, so two glitches often fall within three
/// samples and pass their median. They would push the airframe and kick the throttle. So a jump is believed only once it lasts.
/// </summary>
internal sealed class SpeedFilter(Sensor speed, double periodS)
{
    // A rotor leaves the line of its last two speeds by less than this share in a tick.
    private const double JumpShare = 0.035;
    private const double LongestGlitchS = 0.015;

    // Slow telemetry moves in real jumps, and is late enough.
    private readonly int mostHeld = Micros.ToSeconds(speed.PeriodMicros) < LongestGlitchS ? (int)Math.Round(LongestGlitchS / periodS) : 0;
    private double changeRadPerS;
    private int held;

    public double RadPerS { get; private set; }

    /// <summary>Call it once a tick.</summary>
    public void Observe()
    {
        double read = Math.Abs(speed.WithoutGlitch);
        double expected = RadPerS + (changeRadPerS * (held + 1));
        bool isJump = Math.Abs(read - expected) > JumpShare * RadPerS && Math.Abs(read - RadPerS) > JumpShare * RadPerS;
        if (isJump && held < mostHeld)
        {
            held++;
            return;
        }

        changeRadPerS = (read - RadPerS) / (held + 1);
        (RadPerS, held) = (read, 0);
    }
}
