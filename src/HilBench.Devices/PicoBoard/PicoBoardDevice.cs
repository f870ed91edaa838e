using System.Runtime.InteropServices;
using HilBench.Devices.BenchBoard;
using HilBench.Devices.Serial;
using HilBench.Devices.Timing;

namespace HilBench.Devices.PicoBoard;

/// <summary>
/// Drives a Pico bench board: version 2 of the protocol. A frame comes every millisecond, and those of one tick make one sample of each
/// speed and analogue input, so that "three samples running" means the same to the guards as with any other device.
/// </summary>
internal sealed class PicoBoardDevice : BoardDevice
{
    // A board forgets its channels' modes when it loses power, and no answer says that CONFIGURE arrived.
    private const long ConfigurePeriodMicros = 250_000;

    private readonly PicoBoardSettings settings;
    private readonly PicoArmMessage arming;
    private readonly PerChannel<EscMode> dshotModes;
    private readonly EscReader[] escs;
    private readonly int[] armsOnDivider;
    private readonly DeviceFault[] tooFast;
    private AnalogSums sums;
    private long nextConfigureAt = long.MaxValue;

    private PicoBoardDevice(PicoBoardSettings settings, ISerialLink link, IClock clock, IReadingSink readings)
        : base(settings, link, clock, readings)
    {
        (this.settings, arming, armsOnDivider) = (settings, settings.ArmWith(0), [.. settings.ArmsOnDivider]);
        escs = [.. settings.Outputs.Where(output => output.Mode != EscMode.None).Select(output => new EscReader(output, settings.SampleMicros, readings))];
        tooFast = [.. Enumerable.Range(0, PicoBoardSettings.ChannelCount).Select(number => BoardFaults.TooFast($"the speed on channel {number}"))];
        foreach (EscReader esc in escs.Where(esc => esc.Output.IsDshot))
        {
            Link.Escs[esc.Output.Arm] = esc.Replies;
            dshotModes = dshotModes.With(esc.Output.Number, esc.Output.Mode);
        }
    }

    public override bool IsStarting => Array.Exists(escs, esc => esc.IsStarting);

    protected override string ReceivePin => "GP1";

    private long SummedMicros => sums.Frames * settings.Protocol.TelemetryPeriodMicros;

    public static PicoBoardDevice Connect(PicoBoardSettings settings, ISerialLink link, IClock clock, IReadingSink readings)
    {
        var board = new PicoBoardDevice(settings, link, clock, readings);
        board.ShakeHands();

        // Only now is it known to be a board that takes CONFIGURE.
        board.nextConfigureAt = long.MinValue;
        return board;
    }

    public override void Stop(long nowMicros)
    {
        base.Stop(nowMicros);
        if (nowMicros >= nextConfigureAt)
        {
            Send(FrameType.PicoConfigure, dshotModes);
            nextConfigureAt = nowMicros + ConfigurePeriodMicros;
        }
    }

    protected override void SendArm(ushort token) => Send(FrameType.PicoArm, arming with { Token = token });

    protected override void SendOutput(ReadOnlySpan<ArmCommand> commands) => Send(FrameType.PicoOutput, settings.Output(commands));

    protected override void Receive()
    {
        base.Receive();

        // Waiting for a sample's last frames would cost the loop a whole tick.
        if (2 * SummedMicros > settings.SampleMicros)
        {
            PublishSamples();
        }
    }

    protected override void TakeTelemetry(FrameType type, ReadOnlySpan<byte> payload)
    {
        if (type != FrameType.PicoTelemetry || !MemoryMarshal.TryRead(payload, out PicoTelemetryMessage telemetry))
        {
            return;
        }

        var header = new TelemetryHeader(telemetry.TimeMicros, telemetry.Status, telemetry.Token, telemetry.Acknowledged, telemetry.BadFrames);
        bool namesChannel = telemetry.StopCause == BoardStopCause.Speed && telemetry.StopChannel < tooFast.Length;
        if (!TakeHeader(header, namesChannel ? tooFast[telemetry.StopChannel] : BoardFaults.OfStop(telemetry.StopCause), out long? time))
        {
            return;
        }

        // Frames from either side of a gap do not make one sample.
        if (sums.Frames > 0 && telemetry.TimeMicros - sums.LastStamp > settings.SampleMicros + settings.Protocol.TelemetryPeriodMicros)
        {
            PublishSamples();
        }

        sums = sums.With(telemetry, time);
        foreach (EscReader esc in escs)
        {
            esc.Take(telemetry.Escs[esc.Output.Number], telemetry.TimeMicros, time, HasRestarted);
        }

        PublishCells(telemetry.Status, telemetry.Thrust, telemetry.Torque, time);
        if (SummedMicros >= settings.SampleMicros)
        {
            PublishSamples();
        }
    }

    private void PublishSamples()
    {
        foreach (EscReader esc in escs)
        {
            esc.PublishSpeed();
        }

        double frames = sums.Frames;
        long? time = sums.HasUntimedFrame ? null : sums.TimeMicros / sums.Frames;
        foreach (int arm in armsOnDivider)
        {
            PublishAnalog(arm, Channel.Voltage, settings.Voltage, sums.Voltage / frames, time);
        }

        PublishAnalog(settings.Arm, Channel.Current, settings.Current, sums.Current / frames, time);
        PublishAnalog(settings.Arm, Channel.Tilt, settings.Tilt, sums.Angle / frames, time);
        sums = default;
    }

    /// <summary>The ADC's counts and their times, added up over the frames of one sample.</summary>
    private readonly record struct AnalogSums(int Frames, int Voltage, int Current, int Angle, long TimeMicros, bool HasUntimedFrame, uint LastStamp)
    {
        public AnalogSums With(in PicoTelemetryMessage frame, long? time) => new(
            Frames + 1,
            Voltage + frame.Voltage,
            Current + frame.Current,
            Angle + frame.Angle,
            TimeMicros + (time ?? 0),
            HasUntimedFrame || time is null,
            frame.TimeMicros);
    }
}
