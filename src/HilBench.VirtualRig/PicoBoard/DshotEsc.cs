using System.Numerics;
using HilBench.Devices.PicoBoard;
using HilBench.VirtualRig.Habits;
using HilBench.VirtualRig.Physics;

namespace HilBench.VirtualRig.PicoBoard;

/// <summary>
/// An ESC on bidirectional DShot, as AM32 or Bluejay behaves. It answers each frame with twelve bits: its electrical period, cut to nine bits and a
/// shift, or now and then a byte of extended telemetry. It is silent while it boots and in its tunes.
/// </summary>
/// <param name="unit">What it drives.</param>
/// <param name="polePairs">As the rig file says, unless the unit's habits know better.</param>
/// <param name="random">For its habits.</param>
internal sealed class DshotEsc(VirtualUnit unit, int polePairs, Random random)
{
    public const int FirstThrottle = 48;
    public const int EnableTelemetry = 13;
    public const int StoppedReply = 0xFFF;

    private const int RepeatsToObey = 6;
    private const double BootS = 0.3;
    private const double CurrentLagS = 0.025;
    private const int LongestPeriodMicros = 65_408;
    private const int LongestWildRun = 4;

    // Between its temperatures Bluejay sends kinds that the bench has no use for.
    private const int RepliesPerStress = 128;
    private const int StressReply = 0xC00;

    // A coasting motor feeds the ESC through its transistors' diodes, and keeps its processor alive down to this.
    private const double LeastSupplyV = 5;

    // Under this share of the hover speed, a starting ESC guesses, and keeps each guess for about this many replies.
    private const double GuessingShare = 0.08;
    private const int RepliesPerGuess = 10;

    private readonly DshotHabits habits = unit.Truth.Dshot;
    private readonly PulseEsc input = new(unit.Motor, isDigital: true);
    private double aliveForS;
    private int commandRepeats;
    private bool sendsTelemetry;
    private bool wasTurning;
    private bool hasDriven;
    private long replies;
    private double filteredA;
    private double volts;
    private (double Factor, int Left) wildRun;
    private double guessRadPerS;

    private double BackEmfV => unit.Motor.SpeedRadPerS / unit.Truth.SpeedConstant;

    private double TemperatureC => unit.Heat.EscK - Channels.ZeroCelsiusK;

    /// <summary>Call it once each physics step.</summary>
    /// <param name="value">The frame's eleven bits. Null where none came that it can read.</param>
    /// <returns>The reply's twelve bits, or null for none.</returns>
    public int? Step(int? value)
    {
        value = habits.Answers ? value : null;
        input.Step(value is { } heard ? Math.Max(0, heard - FirstThrottle + 1) / (double)Dshot.ThrottleSteps : null);
        bool isAlive = unit.Motor.Powered || (aliveForS > 0 && BackEmfV > LeastSupplyV);
        aliveForS = isAlive ? aliveForS + VirtualUnit.StepS : 0;
        hasDriven = isAlive && (hasDriven || unit.Motor.IsSwitching);
        commandRepeats = value == EnableTelemetry && input.IsArmed && !unit.Motor.IsSwitching ? commandRepeats + 1 : 0;
        sendsTelemetry = isAlive && (sendsTelemetry || commandRepeats >= RepeatsToObey);
        if (!unit.Sensors.Frozen)
        {
            filteredA += (unit.Motor.SupplyCurrentA - filteredA) * (VirtualUnit.StepS / CurrentLagS);
            volts = unit.Motor.Powered ? unit.Motor.SupplyV : BackEmfV;
        }

        return value is null || aliveForS < BootS || unit.Motor.ToneHz > 0 ? null : NextTelemetry() ?? PeriodReply();
    }

    private int? NextTelemetry()
    {
        replies++;
        if (habits.IsBluejay)
        {
            return Coarse(CoarseType.Temperature, TemperatureC, Dshot.RepliesPerSlowTemperature)
                ?? (sendsTelemetry && replies % RepliesPerStress == 0 ? StressReply : null);
        }

        return Coarse(CoarseType.Current, filteredA * (1 + habits.CurrentError), Dshot.RepliesPerCurrent)
            ?? Coarse(CoarseType.Voltage, volts, Dshot.RepliesPerVoltage)
            ?? Coarse(CoarseType.Temperature, TemperatureC, Dshot.RepliesPerVoltage);
    }

    // The type's number also serves as its place among the replies, so that no two fall together.
    private int? Coarse(CoarseType type, double value, int everyReplies) =>
        sendsTelemetry && replies % everyReplies == (int)type && Dshot.ChannelOf(type) is { } channel && habits.Telemetry.Contains(channel)
            ? ((int)type << 8) | (int)Math.Clamp(value / Dshot.StepOf(channel), 0, byte.MaxValue)
            : null;

    private int PeriodReply()
    {
        double electricalRadPerS = HeardSpeed() * (habits.MotorPoles / 2 ?? polePairs);
        double micros = 2e6 * Math.PI / electricalRadPerS * (1 + habits.ClockError);
        bool isTurning = micros is >= 1 and < LongestPeriodMicros;
        bool forgetsTelemetry = habits.IsBluejay && wasTurning && !isTurning && !unit.Motor.IsSwitching;
        sendsTelemetry &= !forgetsTelemetry;
        wasTurning = isTurning;
        if (!isTurning)
        {
            return StoppedReply;
        }

        int shift = Math.Max(0, BitOperations.Log2((uint)micros) + 1 - Dshot.MantissaBits);
        return (shift << Dshot.MantissaBits) | ((int)micros >> shift);
    }

    private double HeardSpeed()
    {
        double speed = unit.Sensors.Read(Channel.Speed, habits.Jitter), guessingRadPerS = GuessingShare * unit.Truth.HoverSpeedRadPerS;
        if (unit.Sensors.Frozen || !unit.Motor.IsSwitching)
        {
            // It follows a rotor that it has driven down to rest, but after a restart it does not look for one that coasts.
            return hasDriven ? speed : 0;
        }

        if (habits.StartGarbage && unit.Motor.SpeedRadPerS < guessingRadPerS)
        {
            guessRadPerS = random.Next(RepliesPerGuess) == 0 ? 2 * guessingRadPerS * random.NextDouble() : guessRadPerS;
            return guessRadPerS;
        }

        bool goesWild = wildRun.Left <= 0 && random.NextDouble() < habits.WildReplies;
        wildRun = goesWild ? (Math.Pow(8, (2 * random.NextDouble()) - 1), random.Next(1, LongestWildRun + 1)) : wildRun with { Left = wildRun.Left - 1 };
        return wildRun.Left > 0 ? speed * wildRun.Factor : speed;
    }
}
