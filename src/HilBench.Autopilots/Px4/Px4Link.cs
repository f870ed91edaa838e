using System.Net;
using System.Net.Sockets;
using HilBench.Autopilots.Links;
using HilBench.Autopilots.Mavlink;
using HilBench.Devices.Timing;
using HilBench.Flight;
using HilBench.Identification.Exports;
using HilBench.Verdicts.Runs;

namespace HilBench.Autopilots.Px4;

/// <summary>PX4's simulator link: MAVLink over TCP. Each HIL_SENSOR sets PX4's clock, and it answers with HIL_ACTUATOR_CONTROLS.</summary>
internal sealed class Px4Link : SimulatorLink
{
    // PX4's simulator build integrates its IMU at 250 Hz.
    private const long PeriodMicros = 4000;
    private const int StepsPerCompassAndBarometer = 5, StepsPerGps = 25;
    private const long AcceptWaitMicros = 50_000;
    private const byte System = 1, Component = 51;
    private const double RoundingRoom = 1.001;

    // PX4's kill switch shows only as motors at 0, just as their idle before take-off does.
    private const double DrivenOutput = 0.1;
    private const long KilledAfterMicros = 100_000;

    private readonly Socket listener;
    private readonly ThrottleRange range;
    private readonly int seed;
    private MavlinkSocket? peer;
    private Px4Sensors sensors;
    private long offsetMicros;
    private long sentMicros = 1_000_000;
    private long answeredMicros;
    private long? drivenMicros;
    private long steps;
    private bool isArmed;

    /// <param name="address">Where to listen.</param>
    /// <param name="range">The throttles for which a motor's outputs of 0 and 1 stand.</param>
    /// <param name="seed">Picks the sensors' noise.</param>
    public Px4Link(IPEndPoint address, ThrottleRange range, int seed)
        : base("PX4")
    {
        (listener, this.range, this.seed, sensors) = (Sockets.Listen(address, SocketType.Stream), range, seed, new Px4Sensors(seed + 1));
        Address = (IPEndPoint)listener.LocalEndPoint!;
    }

    public override IPEndPoint Address { get; }

    public override double RateHz => 1e6 / PeriodMicros;

    public override double ClockOffsetS => Micros.ToSeconds(offsetMicros);

    public override double UnansweredS => Micros.ToSeconds(sentMicros - answeredMicros);

    /// <summary>PX4 boots on the sensors' clock, and answers only when it is up. Until then it is sent a vehicle at rest, in real time.</summary>
    public override bool TryConnect()
    {
        if ((peer ??= Accept()) is null)
        {
            return false;
        }

        const double GravityMPerS2 = 9.81;
        SendAt(sentMicros + PeriodMicros, new SensorSample(0, default, -GravityMPerS2 * Vec3.UnitZ, default, default, Rotation.Identity));
        Received received = Received.Other;
        for (int packets = 0; packets < MostPacketsInStep && received == Received.Other; packets++)
        {
            received = Receive(PeriodMicros);
        }

        if (received == Received.Answer)
        {
            // However long the boot took, the flight draws the same noise.
            (offsetMicros, steps, sensors) = (sentMicros + PeriodMicros, 0, new Px4Sensors(seed));
        }

        return received == Received.Answer;
    }

    public override void Send(in SensorSample sample) => SendAt(offsetMicros + Micros.FromSeconds(sample.TimeS), sample);

    public override Received Receive(long waitMicros)
    {
        MavlinkReader reader = peer!.Reader;
        bool hasFrame = reader.Next() || (peer.Fill(waitMicros) && reader.Next());
        if (reader.SkippedBytes > 0)
        {
            Fail(TripCause.ControllerFault, "sent bytes that are no MAVLink 2. Check what is connected.");
        }
        else if (peer.IsBroken)
        {
            FailAsGone();
        }

        return Fault is not null || !hasFrame ? Received.Nothing
            : reader.Id == MessageId.HilActuatorControls ? Take(reader.As<HilActuatorControls>())
            : Received.Other;
    }

    public override bool IsArmed(int motors)
    {
        double highest = 0;
        for (int output = 0; output < motors; output++)
        {
            highest = Math.Max(highest, Outputs[output]);
        }

        if (highest > (drivenMicros is null ? DrivenOutput : 0))
        {
            drivenMicros = answeredMicros;
        }

        bool isKilled = answeredMicros - drivenMicros > KilledAfterMicros;
        return isArmed && !isKilled;
    }

    /// <summary>Below 0 is PX4's failsafe value, which stops the motor.</summary>
    public override double Throttle(int output) => Position(output) switch
    {
        double.NaN => double.NaN,
        >= 0 and double share when isArmed => range.At(share),
        _ => 0,
    };

    public override double Position(int output) => Math.Abs(Outputs[output]) <= RoundingRoom ? Math.Clamp(Outputs[output], -1, 1) : double.NaN;

    public override void Dispose()
    {
        peer?.Dispose();
        listener.Dispose();
    }

    private MavlinkSocket? Accept()
    {
        try
        {
            if (!listener.IsReadableWithin(AcceptWaitMicros))
            {
                return null;
            }

            var first = new MavlinkSocket(listener.Accept(), System, Component);
            listener.Dispose();
            return first;
        }
        catch (SocketException)
        {
            // It left again before it was accepted.
            return null;
        }
    }

    // The GPS goes first, as HIL_SENSOR sets PX4 going.
    private void SendAt(long timeMicros, in SensorSample sample)
    {
        if (steps % StepsPerGps == 0)
        {
            peer!.Send(sensors.ReadGps((ulong)timeMicros, sample));
        }

        uint slowFields = steps % StepsPerCompassAndBarometer == 0 ? HilSensor.CompassFields | HilSensor.BarometerFields : 0;
        peer!.Send(sensors.Read((ulong)timeMicros, sample, HilSensor.ImuFields | slowFields));
        (sentMicros, steps) = (timeMicros, steps + 1);
    }

    private Received Take(in HilActuatorControls answer)
    {
        // A build without lockstep stamps its answers with a clock of its own.
        bool isInLockstep = (answer.Flags & HilActuatorControls.LockstepFlag) != 0;
        ulong timeMicros = isInLockstep ? answer.TimeMicros : (ulong)sentMicros;
        if (timeMicros > (ulong)sentMicros)
        {
            Fail(TripCause.ControllerFault, "answered for a time that has not come yet. Check what is connected.");
            return Received.Nothing;
        }

        if ((long)timeMicros <= answeredMicros)
        {
            return Received.Other;
        }

        Floats16 controls = answer.Controls;
        for (int output = 0; output < MaxOutputs; output++)
        {
            Outputs[output] = controls[output];
        }

        (answeredMicros, isArmed) = ((long)timeMicros, (answer.Mode & Heartbeat.ArmedFlag) != 0);
        return Received.Answer;
    }
}
