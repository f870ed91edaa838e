using HilBench.Devices.Serial;
using HilBench.Devices.Signals;
using HilBench.Devices.Timing;

namespace HilBench.Devices.Vesc;

/// <summary>Drives the VESCs behind one port. It never sends ALIVE: only a command of the control loop keeps a motor turning.</summary>
internal sealed class VescDevice : SerialDevice
{
    private const long LongestMeanMicros = 40_000;

    private readonly VescSettings settings;
    private readonly VescFrames frames = new();
    private readonly IReadingSink readings;
    private readonly Controller[] controllers;
    private readonly Question local;
    private readonly Question forwarded;
    private long lineFreeAt;
    private int turn;

    private VescDevice(VescSettings settings, ISerialLink link, IClock clock, IReadingSink readings)
        : base(link, clock)
    {
        (this.settings, this.readings) = (settings, readings);
        (local, forwarded) = (new Question(Link, clock, settings.TickMicros), new Question(Link, clock, settings.TickMicros));
        controllers = [.. settings.Motors.Select(motor => new Controller(motor, motor.CanId is null ? local : forwarded))];
    }

    protected override DeviceFault? PresentFault => Array.Find(controllers, static controller => controller.Fault is not null)?.Fault;

    protected override long Damaged => frames.Damaged;

    public static VescDevice Connect(VescSettings settings, ISerialLink link, IClock clock, IReadingSink readings)
    {
        var device = new VescDevice(settings, link, clock, readings);
        VescFirmware[] firmware = [.. device.controllers.Select(controller => device.Identify(controller))];
        bool[] proven = device.ProveTimeouts();
        device.Caveat = settings.TimeoutS == 0 || proven.All(each => each)
            ? null
            : "its timeout could not be tested. That needs firmware 5.03 or later, and the kill switch released. Check it in VESC Tool.";
        device.IsVirtual = firmware.Any(each => each.Hardware == VescFirmware.VirtualHardware);
        device.Identity = string.Join(
            "; ", firmware.Select((each, i) => $"arm {settings.Motors[i].Arm}: {each}, timeout {(proven[i] ? "" : "not ")}verified"));
        return device;
    }

    public override void Arm(long nowMicros)
    {
        base.Arm(nowMicros);
        foreach (Controller controller in controllers)
        {
            controller.Fed = false;
        }
    }

    public override void Drive(long nowMicros, ReadOnlySpan<ArmCommand> commands)
    {
        if (nowMicros >= lineFreeAt)
        {
            Send(nowMicros, commands);
        }
    }

    public override void Stop(long nowMicros)
    {
        if (Armed || nowMicros >= lineFreeAt)
        {
            Send(nowMicros, []);
        }

        base.Stop(nowMicros);
    }

    public override void Dispose()
    {
        Send(lineFreeAt, []);
        base.Dispose();
    }

    protected override void Receive()
    {
        while (frames.TryRead(Line, out ReadOnlySpan<byte> payload))
        {
            var values = new VescValues(payload);
            if (Sender(values) is { } controller)
            {
                Publish(controller, values, controller.Question.Answered());
            }
        }
    }

    private VescFirmware Identify(Controller controller)
    {
        // Whoever had the port before may have left the motor turning, so each try begins with a stop.
        Span<byte> request = stackalloc byte[32];
        int? canId = controller.Motor.CanId;
        int length = VescFrames.Encode(request, canId, VescCommand.SetCurrent, 0);
        length += VescFrames.Encode(request[length..], canId, VescCommand.FirmwareVersion);
        VescFirmware firmware = Ask(controller, request[..length], payload => VescFirmware.Parse(payload));
        if (!firmware.HasKnownValues || (controllers.Length > 1 && !firmware.NamesItselfInValues))
        {
            throw new DeviceException(
                settings.Name, $"arm {controller.Motor.Arm} has {firmware}, which is too old. Update it with VESC Tool.");
        }

        controller.Selective = firmware.HasSelectedValues;
        controller.Id = (int?)new VescValues(AskValues(controller, afterCoast: false))[VescField.ControllerId];
        if (canId is not null && canId == controllers[0].Id)
        {
            throw new DeviceException(settings.Name, $"CAN ID {canId} is that of the VESC on the port itself. List only the others under can.");
        }

        return firmware;
    }

    // This also catches a receiver on a VESC's PPM input, which feeds the timeout.
    private bool[] ProveTimeouts()
    {
        if (settings.TimeoutS == 0)
        {
            return new bool[controllers.Length];
        }

        VescTimeoutTest[] tests = [.. controllers.Select(controller => new VescTimeoutTest(
            Clock, Micros.FromSeconds(settings.TimeoutS), coast => (int?)new VescValues(AskValues(controller, coast))[VescField.Status]))];
        Array.ForEach(tests, test => test.Begin());
        TimeoutFinding[] findings = Array.ConvertAll(tests, test => test.Finish());
        return Array.IndexOf(findings, TimeoutFinding.TooLong) is >= 0 and int late
            ? throw new DeviceException(
                settings.Name,
                $"arm {settings.Motors[late].Arm}'s VESC did not time out within {settings.TimeoutS * 1000:0} ms, so it would run on without "
                + "the host. In VESC Tool, set App Settings > General > Timeout to that or less, and the app to UART alone.")
            : Array.ConvertAll(findings, finding => finding == TimeoutFinding.Verified);
    }

    private byte[] AskValues(Controller controller, bool afterCoast)
    {
        Span<byte> request = stackalloc byte[32];
        int length = afterCoast ? VescFrames.Encode(request, controller.Motor.CanId, VescCommand.SetCurrent, 0) : 0;
        length += controller.EncodeRequest(request[length..]);

        // A late reply of another VESC must not pass for this one's.
        bool IsOwn(VescValues values) =>
            values[VescField.Fault] is not null && (controller.Id is null || controller.Id == values[VescField.ControllerId]);
        return Ask(controller, request[..length], payload => IsOwn(new VescValues(payload)) ? payload : null);
    }

    private T Ask<T>(Controller controller, ReadOnlySpan<byte> request, Func<byte[], T?> asAnswer)
        where T : class
    {
        T? TakeAnswer()
        {
            while (frames.TryRead(Line, out ReadOnlySpan<byte> payload))
            {
                if (asAnswer(payload.ToArray()) is { } answer)
                {
                    return answer;
                }
            }

            return null;
        }

        return Exchange(request, TakeAnswer, controller.Question) ?? throw new DeviceException(
            settings.Name,
            controller.Motor.CanId is { } canId
                ? $"no answer from CAN ID {canId}. Check that VESC's power, its ID in VESC Tool, and the CAN wires."
                : $"{Line.Failure ?? "no answer"}. "
                    + $"Check its power, that TX and RX cross, and that its UART app runs at {settings.Serial.Baud} baud.");
    }

    private void Send(long nowMicros, ReadOnlySpan<ArmCommand> commands)
    {
        Span<byte> bytes = stackalloc byte[16 * (controllers.Length + 2)];
        int length = 0;
        foreach (Controller controller in controllers)
        {
            VescMotor motor = controller.Motor;
            (VescCommand command, int argument) = settings.Setter(motor, commands.IsEmpty ? 0 : commands[motor.Arm].Throttle);
            length += VescFrames.Encode(bytes[length..], motor.CanId, command, argument);
        }

        if (local.MayAsk(nowMicros))
        {
            length = AddRequest(controllers[0], bytes, length);
        }

        if (controllers.Length > 1 && forwarded.MayAsk(nowMicros))
        {
            turn = (turn % (controllers.Length - 1)) + 1;
            length = AddRequest(controllers[turn], bytes, length);
        }

        // Commands that outran the wire would queue, and a stop would wait behind them.
        Line.Write(bytes[..length]);
        lineFreeAt = nowMicros + settings.Serial.WireMicros(length);
    }

    private int AddRequest(Controller controller, Span<byte> bytes, int length)
    {
        bool withTemperatures = controller.Requests++ % settings.RequestsPerTemperature(controller.Motor) == 0;
        length += controller.EncodeRequest(bytes[length..], withTemperatures ? VescValues.Temperatures : 0);
        int selected = VescValues.SelectedPayloadBytes + (withTemperatures ? VescValues.TemperatureBytes : 0);
        int reply = VescFrames.OverheadBytes + (controller.Selective ? selected : VescValues.FullPayloadBytes);
        controller.Question.Ask(settings.Serial.WireMicros(length), settings.Serial.WireMicros(reply));
        return length;
    }

    // By the ID in the reply and never by the order of replies, so that a late one cannot pass for another motor's.
    private Controller? Sender(VescValues values)
    {
        int? id = (int?)values[VescField.ControllerId];
        foreach (Controller controller in controllers)
        {
            if (controller.Id == id && values[VescField.Fault] is not null)
            {
                return controller;
            }
        }

        return null;
    }

    private void Publish(Controller controller, VescValues values, long? time)
    {
        if (values[VescField.Erpm] is { } erpm && values[VescField.InputVoltage] is { } volts && values[VescField.InputCurrent] is { } amperes)
        {
            int arm = controller.Motor.Arm;
            readings.Publish(arm, Channel.Speed, Math.Abs(erpm) / controller.Motor.ErpmPerRadPerS, time);
            readings.Publish(arm, Channel.Voltage, volts, time);

            // The current is the mean since the previous request. After a stall, that is the current of no one moment.
            long? span = time - controller.SampledAt;
            bool isBrief = span <= Math.Max(LongestMeanMicros, 2 * settings.CycleMicros * controllers.Length);
            readings.Publish(arm, Channel.Current, amperes, isBrief ? time - (span / 2) : null);
            controller.SampledAt = time;
        }

        if (values[VescField.FetTemperature] is { } escCelsius)
        {
            controller.EscTemperature.Publish(readings, escCelsius, time);
        }

        if (controller.Motor.HasThermistor && values[VescField.MotorTemperature] is { } motorCelsius)
        {
            controller.MotorTemperature.Publish(readings, motorCelsius, time);
        }

        // A VESC clears its faults and its timeout by itself, and then obeys again.
        int status = (int)(values[VescField.Status] ?? 0);
        bool timedOut = (status & VescValues.TimedOut) != 0;
        controller.Fault = (status & VescValues.KillSwitch) != 0
            ? controller.Faults.KillSwitch
            : controller.Faults.Of((int)(values[VescField.Fault] ?? 0));
        Notice(controller.Fault);
        LatchIfArmed(timedOut && controller.Fed ? controller.Faults.TimedOut : null);
        controller.Fed |= !timedOut;
    }

    private sealed class Controller(VescMotor motor, Question question)
    {
        public VescMotor Motor => motor;

        public Question Question => question;

        public VescFaults Faults { get; } = new(motor.Arm);

        public ReportedTemperature EscTemperature { get; } = new(motor.Arm, Channel.EscTemperature);

        public ReportedTemperature MotorTemperature { get; } = new(motor.Arm, Channel.MotorTemperature);

        public long Requests { get; set; }

        public bool Selective { get; set; }

        public int? Id { get; set; }

        public DeviceFault? Fault { get; set; }

        /// <summary>It has been seen to receive commands since arming.</summary>
        public bool Fed { get; set; }

        public long? SampledAt { get; set; }

        public int EncodeRequest(Span<byte> frame, int moreFields = 0) => Selective
            ? VescFrames.Encode(frame, motor.CanId, VescCommand.GetSelectedValues, VescValues.Selection | moreFields)
            : VescFrames.Encode(frame, motor.CanId, VescCommand.GetValues);
    }
}
