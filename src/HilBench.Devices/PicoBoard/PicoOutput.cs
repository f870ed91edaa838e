using HilBench.Devices.BenchBoard;
using HilBench.Devices.Signals;

namespace HilBench.Devices.PicoBoard;

/// <summary>One <c>[[devices.outputs]]</c> section of a Pico board: an arm's ESC and servo.</summary>
/// <param name="Number">The board's channel, from 0.</param>
/// <param name="Arm">The arm's place in the rig.</param>
/// <param name="Mode">What its ESC is sent.</param>
/// <param name="PeriodsPerTurn">Of the shaft: the pole pairs, or a tachometer's pulses.</param>
internal sealed record PicoOutput(int Number, int Arm, EscMode Mode, int PeriodsPerTurn)
{
    public bool IsDshot => Mode is EscMode.Dshot300 or EscMode.Dshot600;

    /// <summary>Only for a PWM ESC.</summary>
    public PulseMap? Esc { get; init; }

    public PulseMap? Servo { get; init; }

    /// <summary>What is taken from the ESC's extended telemetry.</summary>
    public IReadOnlyList<Channel> Coarse { get; init; } = [];

    public BoardCapabilities Needs => (Servo is null ? 0 : BoardCapabilities.Servo) | Mode switch
    {
        EscMode.None => BoardCapabilities.None,
        EscMode.Pwm => BoardCapabilities.Esc | BoardCapabilities.Tachometer,
        _ => BoardCapabilities.Dshot,
    };

    private static BoardTicks Ticks => BoardTicks.Nominal;

    private string EscName => $"the ESC on channel {Number} (GP{2 + (2 * Number)})";

    /// <summary>Turns a period in ticks into rad/s, and a speed into a period.</summary>
    public double Reciprocal(double periodOrSpeed) => Ticks.Reciprocal(PeriodsPerTurn, periodOrSpeed);

    public ChannelSetup Setup(double maxSpeedRadPerS) => new(
        Mode,
        Esc is null ? default : Ticks.EscPeriod(Esc),
        Esc is null ? default : Ticks.EscPulse(Esc, 0),
        Ticks.ServoPeriod(Servo),
        (uint)Reciprocal(maxSpeedRadPerS));

    public OutputMessage Output(ArmCommand command) => new(
        Esc is not null ? Ticks.EscPulse(Esc, command.Throttle) : IsDshot ? Dshot.Throttle(command.Throttle) : default,
        Ticks.ServoPulse(Servo, command.TiltRad));

    public IEnumerable<SensorRole> Roles(long speedPeriodMicros)
    {
        if (Mode != EscMode.None)
        {
            yield return new SensorRole(Arm, Channel.Speed, speedPeriodMicros) { IsEscReply = IsDshot, SilenceMend = IsDshot ? NoReplyMend() : null };
        }

        foreach (Channel channel in Coarse)
        {
            yield return new SensorRole(Arm, channel, Dshot.RepliesPer(channel) * BoardProtocol.Pico.TelemetryPeriodMicros)
            {
                IsEscReply = true,
                CoarseStep = Dshot.StepOf(channel),
                SilenceMend = NoTelemetryMend(channel),
            };
        }
    }

    private string NoReplyMend() =>
        $"Check the power, signal and ground wires of {EscName}. Its firmware must have bidirectional DShot, as AM32, BLHeli_32 and Bluejay do "
        + $"and plain BLHeli_S does not. Try {(Mode == EscMode.Dshot600 ? "esc = \"dshot300\", or " : "")}a longer startup_time, "
        + "or use esc = \"pwm\" with a tachometer.";

    private string NoTelemetryMend(Channel channel) =>
        $"It must come as extended DShot telemetry from {EscName}: update its firmware, or raise startup_time. "
        + $"If it has no such sensor, as Bluejay ESCs have none for voltage and current, leave \"{channel.Row().Name}\" out of its telemetry key.";
}
