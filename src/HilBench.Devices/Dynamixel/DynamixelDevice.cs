using System.Buffers.Binary;
using HilBench.Devices.Serial;
using HilBench.Devices.Timing;

namespace HilBench.Devices.Dynamixel;

/// <summary>
/// Drives a bus of servos in extended position mode. Each cycle is a sync write of the goals and a sync read of the positions.
/// A sync write gets no reply, so now and then one servo is checked: it is asked for its torque, watchdog, errors and temperature too.
/// </summary>
internal sealed class DynamixelDevice : SerialDevice
{
    private const long EngagingMicros = 1_000_000;
    private const int ReplyOverheadBytes = DynamixelFrames.OverheadBytes + 1;

    private readonly DynamixelSettings settings;
    private readonly DynamixelFrames frames = new();
    private readonly IReadingSink readings;
    private readonly ServoState[] servos;
    private readonly Question question;
    private readonly byte[] outgoing = new byte[256];
    private int outgoingCount;
    private long armedAt;
    private long nextCheckAt;
    private int turn;

    private DynamixelDevice(DynamixelSettings settings, ISerialLink link, IClock clock, IReadingSink readings)
        : base(link, clock)
    {
        (this.settings, this.readings) = (settings, readings);
        servos = [.. settings.Servos.Select(servo => new ServoState(servo, settings))];
        question = new Question(Link, clock, settings.Rig.LoopPeriodMicros);
    }

    protected override DeviceFault? PresentFault => Array.Find(servos, static servo => servo.Fault is not null)?.Fault;

    protected override long Damaged => frames.Damaged;

    public static DynamixelDevice Connect(DynamixelSettings settings, ISerialLink link, IClock clock, IReadingSink readings)
    {
        var device = new DynamixelDevice(settings, link, clock, readings);
        device.Identity = string.Join("; ", device.servos.Select(servo => device.Prepare(servo)));
        return device;
    }

    public override void Arm(long nowMicros)
    {
        base.Arm(nowMicros);
        armedAt = nowMicros;
        foreach (ServoState servo in servos)
        {
            (servo.Checked, servo.Engaged) = (false, false);
        }
    }

    public override void Drive(long nowMicros, ReadOnlySpan<ArmCommand> commands)
    {
        // The bus is half duplex: nothing may be sent over the replies.
        if (!question.MayAsk(nowMicros))
        {
            return;
        }

        // No goal goes out until every servo is known to have kept its turn count.
        ServoState? waiting = Array.Find(servos, static servo => !servo.Checked || servo.Fault is not null);
        if (waiting is null)
        {
            waiting = Array.Find(servos, static servo => !servo.Engaged);
            AddEngaging(waiting);
            AddGoals(commands);
        }

        bool isOverdue = nowMicros - armedAt > EngagingMicros + Micros.FromSeconds(settings.Rig.Limits.StaleAfterS);
        LatchIfArmed(isOverdue ? waiting?.NotEngaged : null);
        SendWithRead(nowMicros, waiting);
    }

    /// <summary>The servos hold their last goals: a limp arm would swing a propeller that is still turning.</summary>
    public override void Stop(long nowMicros)
    {
        base.Stop(nowMicros);
        if (question.MayAsk(nowMicros))
        {
            SendWithRead(nowMicros, null);
        }
    }

    protected override void Receive()
    {
        while (frames.TryRead(Line, out DynamixelPacket packet))
        {
            if (packet.IsStatus && packet.Parameters.Length - 1 is 4 or ServoState.CheckBytes && Find(packet.Id) is { } servo)
            {
                ReadOnlySpan<byte> data = packet.Parameters[1..];
                servo.Alerting = (packet.Parameters[0] & ControlTable.Alert) != 0;
                long? time = question.Answered();
                if (data.Length == ServoState.CheckBytes)
                {
                    LatchIfArmed(servo.Check(data));
                    readings.Publish(servo.Servo.Arm, Channel.ServoTemperature, Channels.ZeroCelsiusK + data[^1], time);
                    data = data[(ControlTable.PresentPosition - ControlTable.TorqueEnable)..];
                }

                readings.Publish(servo.Servo.Arm, Channel.Tilt, servo.Servo.TiltRad(BinaryPrimitives.ReadInt32LittleEndian(data)), time);
            }
        }
    }

    private ServoState? Find(int id)
    {
        foreach (ServoState servo in servos)
        {
            if (servo.Servo.Id == id)
            {
                return servo;
            }
        }

        return null;
    }

    private string Prepare(ServoState servo)
    {
        byte id = servo.Servo.Id;
        byte[] ping = Ask(id, Instruction.Ping, [], 3);
        int model = BinaryPrimitives.ReadUInt16LittleEndian(ping);
        string name = ControlTable.ModelName(model)
            ?? throw new DeviceException(settings.Name, $"servo {id} is model {model}, which is not of the X series. Use an X-series servo.");
        if (ping[2] < ControlTable.FirstFirmwareWithWatchdog)
        {
            throw new DeviceException(
                settings.Name, $"servo {id} has firmware {ping[2]}, which has no bus watchdog. Update it with Dynamixel Wizard.");
        }

        IsVirtual |= ping[2] == ControlTable.VirtualFirmware;
        AddUnansweredWrite(servo, ControlTable.StatusReturnLevel, ControlTable.AnswerEverything);
        Ask(id, Instruction.Write, [ControlTable.BusWatchdog, 0, 0], 0);
        Ask(id, Instruction.Write, [ControlTable.BusWatchdog, 0, settings.WatchdogSteps], 0);
        byte[] table = ReadTable(id);
        bool isSetUp = table[ControlTable.OperatingMode] == ControlTable.ExtendedPositionMode && table[ControlTable.ReturnDelay] == 0;
        if (!isSetUp && !settings.MayWriteEeprom)
        {
            Caveat ??= $"servo {id} is not yet in extended position mode with no return delay. The first run will write both to the "
                + "EEPROM of each such servo, and drop its torque meanwhile. Support the arm then.";
        }
        else if (!isSetUp)
        {
            Ask(id, Instruction.Write, [ControlTable.TorqueEnable, 0, 0], 0);
            Ask(id, Instruction.Write, [ControlTable.ReturnDelay, 0, 0], 0);
            Ask(id, Instruction.Write, [ControlTable.OperatingMode, 0, ControlTable.ExtendedPositionMode], 0);
            table = ReadTable(id);
        }

        servo.FindTurn(table);
        servo.Check(table.AsSpan(ControlTable.TorqueEnable));
        return $"arm {servo.Servo.Arm}: {name}, ID {id}, {(ping[2] == ControlTable.VirtualFirmware ? "virtual" : $"firmware {ping[2]}")}";
    }

    private byte[] ReadTable(byte id) => Ask(id, Instruction.Read, [0, 0, ControlTable.End, 0], ControlTable.End);

    private byte[] Ask(byte id, Instruction instruction, ReadOnlySpan<byte> parameters, int dataBytes)
    {
        byte[]? TakeAnswer()
        {
            while (frames.TryRead(Line, out DynamixelPacket packet))
            {
                if (packet.IsStatus && packet.Id == id
                    && (packet.Parameters.Length == 1 + dataBytes || (packet.Parameters[0] & ~ControlTable.Alert) != 0))
                {
                    return packet.Parameters.ToArray();
                }
            }

            return null;
        }

        Add(id, instruction, parameters);
        Question? learner = instruction == Instruction.Ping ? question : null;
        byte[] answer = Exchange(TakeOutgoing(), TakeAnswer, learner) ?? throw new DeviceException(
            settings.Name,
            $"{Line.Failure ?? $"no answer from servo {id}"}. "
            + $"Check its power, its ID, and that it is set to {settings.Serial.Baud} baud and Protocol 2.0.");
        return (answer[0] & ~ControlTable.Alert) is not 0 and int error
            ? throw new DeviceException(
                settings.Name, $"servo {id} refused a {instruction} with error {error}. Check it with Dynamixel Wizard.")
            : answer[1..];
    }

    private void AddEngaging(ServoState? servo)
    {
        // Only a zero clears a watchdog that has tripped.
        if (servo is { WatchdogTripped: true })
        {
            AddUnansweredWrite(servo, ControlTable.BusWatchdog, 0);
        }

        if (servo is not null)
        {
            AddUnansweredWrite(servo, ControlTable.BusWatchdog, settings.WatchdogSteps);
            AddUnansweredWrite(servo, ControlTable.TorqueEnable, 1);
        }
    }

    private void AddGoals(ReadOnlySpan<ArmCommand> commands)
    {
        Span<byte> parameters = stackalloc byte[4 + (5 * servos.Length)];
        (parameters[0], parameters[2]) = (ControlTable.GoalPosition, 4);
        for (int i = 0; i < servos.Length; i++)
        {
            // A servo ignores its own position limits in extended position mode.
            DynamixelServo servo = servos[i].Servo;
            double tilt = Math.Clamp(commands[servo.Arm].TiltRad, settings.Rig.Limits.MinTiltRad, settings.Rig.Limits.MaxTiltRad);
            parameters[4 + (5 * i)] = servo.Id;
            BinaryPrimitives.WriteInt32LittleEndian(parameters[(5 + (5 * i))..], servo.Counts(tilt));
        }

        Add(DynamixelFrames.Broadcast, Instruction.SyncWrite, parameters);
    }

    private void AddUnansweredWrite(ServoState servo, byte address, byte value) =>
        Add(DynamixelFrames.Broadcast, Instruction.SyncWrite, [address, 0, 1, 0, servo.Servo.Id, value]);

    private void SendWithRead(long nowMicros, ServoState? toCheck)
    {
        toCheck ??= Array.Find(servos, static servo => servo is { Alerting: true, Fault: null });
        if (toCheck is null && nowMicros >= nextCheckAt)
        {
            (turn, nextCheckAt) = ((turn + 1) % servos.Length, nowMicros + DynamixelSettings.CheckPeriodMicros);
            toCheck = servos[turn];
        }

        Span<byte> parameters = stackalloc byte[5 * servos.Length];
        if (toCheck is null)
        {
            (parameters[0], parameters[2]) = (ControlTable.PresentPosition, 4);
            for (int i = 0; i < servos.Length; i++)
            {
                parameters[4 + i] = servos[i].Servo.Id;
            }

            Add(DynamixelFrames.Broadcast, Instruction.SyncRead, parameters[..(4 + servos.Length)]);
        }
        else
        {
            for (int i = 0; i < servos.Length; i++)
            {
                (byte first, byte count) =
                    servos[i] == toCheck ? (ControlTable.TorqueEnable, ServoState.CheckBytes) : (ControlTable.PresentPosition, (byte)4);
                (parameters[5 * i], parameters[(5 * i) + 1], parameters[(5 * i) + 3]) = (servos[i].Servo.Id, first, count);
            }

            Add(DynamixelFrames.Broadcast, Instruction.BulkRead, parameters);
        }

        int replyBytes = (servos.Length * (ReplyOverheadBytes + 4)) + (toCheck is null ? 0 : ServoState.CheckBytes - 4);
        question.Ask(settings.Serial.WireMicros(outgoingCount), settings.Serial.WireMicros(replyBytes), servos.Length);
        Line.Write(TakeOutgoing());
    }

    private void Add(int id, Instruction instruction, ReadOnlySpan<byte> parameters) =>
        outgoingCount += DynamixelFrames.Encode(outgoing.AsSpan(outgoingCount), id, instruction, parameters);

    private ReadOnlySpan<byte> TakeOutgoing()
    {
        (int count, outgoingCount) = (outgoingCount, 0);
        return outgoing.AsSpan(0, count);
    }
}
