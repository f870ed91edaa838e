using HilBench.Devices.Header;

namespace HilBench.Devices.Pulses;

/// <summary>
/// Sends ESC and servo pulses. A stopped ESC gets its shortest pulse. A servo gets none until the first arming,
/// and then keeps its last, since a limp arm would swing a propeller that is still turning.
/// </summary>
internal abstract class PulseDevice(PartSettings settings, PulseOutput[] outputs, IHardware hardware, IReadingSink readings)
    : OutputDevice(settings, hardware, readings)
{
    private const long RefreshMicros = 20_000;

    private readonly int[] wantedNs = [.. outputs.Select(StopNs)];
    private readonly int[] writtenNs = new int[outputs.Length];
    private long refreshAt;

    /// <summary>Writes the stop pulses, and starts the worker.</summary>
    public IDevice Start(string identity)
    {
        Output(Clock.NowMicros, on: false);
        return Start(identity, PeriodMicros);
    }

    public override void Drive(long nowMicros, ReadOnlySpan<ArmCommand> commands)
    {
        for (int i = 0; i < outputs.Length; i++)
        {
            ArmCommand command = commands[outputs[i].Role.Arm];
            Volatile.Write(
                ref wantedNs[i], (int)Math.Round(outputs[i].Map.PulseS(outputs[i].IsEsc ? command.Throttle : command.TiltRad) * 1e9));
        }

        base.Drive(nowMicros, commands);
    }

    // Unchanged pulses are written again now and then, which mends a damaged write and shows whether the generator is still there.
    protected sealed override bool Output(long nowMicros, bool on)
    {
        bool refresh = nowMicros >= refreshAt, wrote = false;
        for (int i = 0; i < outputs.Length; i++)
        {
            int nanoseconds = on || !outputs[i].IsEsc ? Volatile.Read(ref wantedNs[i]) : StopNs(outputs[i]);
            if (refresh || nanoseconds != writtenNs[i])
            {
                Write(i, nanoseconds / 1e9);
                (writtenNs[i], wrote) = (nanoseconds, true);
            }
        }

        refreshAt = refresh && IsConfigured() ? nowMicros + RefreshMicros : refreshAt;
        return wrote;
    }

    /// <param name="output">Its index among the outputs.</param>
    /// <param name="pulseS">Zero for no pulses.</param>
    protected abstract void Write(int output, double pulseS);

    protected virtual bool IsConfigured() => true;

    private static int StopNs(PulseOutput output) => output.IsEsc ? (int)Math.Round(output.Map.PulseS(0) * 1e9) : 0;
}
