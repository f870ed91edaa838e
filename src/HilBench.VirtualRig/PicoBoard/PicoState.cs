using HilBench.Devices.BenchBoard;
using HilBench.Devices.PicoBoard;
using HilBench.VirtualRig.BenchBoard;

namespace HilBench.VirtualRig.PicoBoard;

/// <summary>What a virtual Pico board was told, and its rules for four arms.</summary>
internal sealed class PicoState(ushort firstToken) : BoardRules(firstToken)
{
    private const int Count = PicoBoardSettings.ChannelCount;

    private readonly int[] overSpeed = new int[Count];
    private readonly bool[] driven = new bool[Count];

    public PerChannel<ChannelSetup> Channels { get; private set; } = PerChannel.All(ChannelSetup.Unused);

    public PerChannel<OutputMessage> Outputs { get; private set; }

    /// <summary>The channel whose speed stopped the board.</summary>
    public byte StopChannel => StopCause == BoardStopCause.Speed ? TooFastChannel : default;

    private byte TooFastChannel { get; set; }

    public void Configure(PerChannel<EscMode> modes)
    {
        bool inRange = true;
        for (int i = 0; i < Count; i++)
        {
            inRange &= modes[i] is EscMode.None or EscMode.Dshot300 or EscMode.Dshot600;
        }

        for (int i = 0; i < Count && inRange && !Armed; i++)
        {
            bool keepsPulses = modes[i] == EscMode.None && Channels[i].Mode == EscMode.Pwm;
            Channels = keepsPulses ? Channels : Channels.With(i, Channels[i] with { Mode = modes[i], EscPeriod = 0, EscStop = 0 });
            StopEscs();
        }
    }

    public void Arm(in PicoArmMessage asked, ushort sequence, long nowMicros, bool emergencyStopOpen)
    {
        bool inRange = true;
        for (int i = 0; i < Count; i++)
        {
            inRange &= IsInRange(asked.Channels[i]);
        }

        if (inRange && !emergencyStopOpen && TryArm(asked.Token, asked.TimeoutMs, (asked.CurrentLow, asked.CurrentHigh), sequence, nowMicros))
        {
            Channels = asked.Channels;
            Array.Clear(overSpeed);
            Array.Clear(driven);
            StopEscs();
        }
    }

    public void Set(in PicoOutputMessage asked, ushort sequence, long nowMicros)
    {
        bool inRange = true;
        for (int i = 0; i < Count; i++)
        {
            inRange &= IsInRange(asked.Channels[i], Channels[i]);
        }

        if (inRange && TryObey(sequence, nowMicros))
        {
            Outputs = asked.Channels;
            for (int i = 0; i < Count; i++)
            {
                driven[i] |= Outputs[i].Esc != Channels[i].EscStop;
            }
        }
    }

    /// <summary>Call it every 5 ms.</summary>
    /// <param name="current">The mean since the last call.</param>
    /// <param name="periods">Each channel's latest since then, or <see cref="EscReport.NoSpeed"/>.</param>
    public void CheckLimits(ushort current, PerChannel<uint> periods)
    {
        CheckCurrent(current);
        for (int i = 0; i < Count && Armed; i++)
        {
            if (periods[i] != EscReport.NoSpeed)
            {
                overSpeed[i] = driven[i] && periods[i] < Channels[i].MinPeriod ? overSpeed[i] + 1 : 0;
            }

            if (overSpeed[i] >= ReadingsToTrip)
            {
                TooFastChannel = (byte)i;
                Disarm(BoardStopCause.Speed);
            }
        }
    }

    protected override void StopEscs()
    {
        for (int i = 0; i < Count; i++)
        {
            Outputs = Outputs.With(i, Outputs[i] with { Esc = Channels[i].EscStop });
        }
    }

    private static bool IsInRange(ChannelSetup setup) => IsServoPeriod(setup.ServoPeriod) && (setup.Mode == EscMode.Pwm
        ? IsEscPeriod(setup.EscPeriod) && IsEscPulse(setup.EscStop, setup.EscPeriod)
        : setup is { Mode: <= EscMode.Dshot600, EscPeriod: 0, EscStop: 0 });

    private static bool IsInRange(OutputMessage output, ChannelSetup setup) => IsServoPulse(output.Servo) && setup.Mode switch
    {
        EscMode.None => output.Esc == 0,
        EscMode.Pwm => IsEscPulse(output.Esc, setup.EscPeriod),
        _ => output.Esc <= Dshot.ThrottleSteps,
    };
}
