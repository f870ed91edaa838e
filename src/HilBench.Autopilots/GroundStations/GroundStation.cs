using System.Net;
using System.Net.Sockets;
using System.Text;
using HilBench.Autopilots.Links;
using HilBench.Autopilots.Mavlink;
using HilBench.Files;
using HilBench.Flight;

namespace HilBench.Autopilots.GroundStations;

/// <summary>
/// A MAVLink link to the autopilot, beside the simulator link. It hears what the autopilot believes and wants, in HilBench's frames,
/// and carries a <see cref="TestFlight"/>'s commands. Its times are the flight's. Only connecting allocates or waits.
/// </summary>
internal sealed class GroundStation(Autopilot autopilot, IPEndPoint address) : IDisposable
{
    private const byte OwnSystem = 255, OwnComponent = 191, AutopilotComponent = 1;
    private const byte Accepted = 0, WarningSeverity = 4;
    private const int MostReadsInPoll = 64;
    private const double FreshForS = 0.5;
    private const double ClockToleranceS = 1;
    private const float PositionPeriodMicros = 50_000, AttitudePeriodMicros = 20_000;
    private static readonly TimeSpan ConnectTimeout = TimeSpan.FromMilliseconds(200);

    private MavlinkSocket? socket;
    private byte? system;
    private double nowS;
    private double beatAtS;
    private (Vec3 Value, double AtS) position = (default, double.NaN), positionTarget = (default, double.NaN);
    private (Rotation Value, double AtS) attitudeTarget = (default, double.NaN);
    private StatusText? warning;

    public IPEndPoint Address => address;

    /// <summary>The right kind of autopilot has been heard.</summary>
    public bool IsHeard => system is not null;

    public bool IsArmed { get; private set; }

    /// <summary>It told its position by a clock that is not the simulator's. It may be a real vehicle, and is sent no order.</summary>
    public bool IsAnotherVehicle { get; private set; }

    public MavCommand? LastAccepted { get; private set; }

    /// <summary>The autopilot's estimate, from its own origin. Null unless it is fresh, and known to be of the simulated vehicle.</summary>
    public Vec3? PositionM => IsFresh(position.AtS) ? position.Value : null;

    public Vec3? PositionTargetM => IsFresh(positionTarget.AtS) ? positionTarget.Value : null;

    public Rotation? AttitudeTarget => IsFresh(attitudeTarget.AtS) ? attitudeTarget.Value : null;

    /// <summary>The last that the autopilot gave, such as why it will not arm.</summary>
    public string? Warning
    {
        get
        {
            if (warning is not { Text: var text })
            {
                return null;
            }

            return UserText.Printable(Encoding.UTF8.GetString(text).Split('\0')[0]);
        }
    }

    /// <summary>Tries once, unless it is connected. ArduPilot does not even start before this succeeds.</summary>
    public void TryConnect()
    {
        if (socket is { IsBroken: false })
        {
            return;
        }

        socket?.Dispose();
        var next = new Socket(address.AddressFamily, autopilot.MavlinkSocket, ProtocolType.Unspecified);
        try
        {
            using var timeout = new CancellationTokenSource(ConnectTimeout);
            next.ConnectAsync(address, timeout.Token).AsTask().GetAwaiter().GetResult();
            socket = new MavlinkSocket(next, OwnSystem, OwnComponent);
        }
        catch (Exception error) when (error is SocketException or OperationCanceledException)
        {
            next.Dispose();
            socket = null;
        }
    }

    /// <param name="timeS">The flight's time.</param>
    /// <param name="clockOffsetS">How far the simulated autopilot's clock is ahead of that.</param>
    public void Poll(double timeS, double clockOffsetS)
    {
        nowS = timeS;
        for (int reads = 0; reads < MostReadsInPoll && socket?.Fill(0) == true; reads++)
        {
            while (socket.Reader.Next())
            {
                Take(socket.Reader, timeS + clockOffsetS);
            }
        }

        if (timeS >= beatAtS)
        {
            beatAtS = timeS + 1;
            socket?.Send(Heartbeat.OfGroundStation);
            AskUnlessFresh(MessageId.LocalPosition, PositionPeriodMicros, position.AtS);
            AskUnlessFresh(MessageId.PositionTarget, PositionPeriodMicros, positionTarget.AtS);
            AskUnlessFresh(MessageId.AttitudeTarget, AttitudePeriodMicros, double.NaN);
        }
    }

    /// <summary>Sends nothing while <see cref="PositionM"/> is null. The position and yaw that a command takes are "as they are".</summary>
    public void Command(MavCommand command, double param1 = 0, double param2 = 0, double param7 = 0)
    {
        // To ArduPilot a zero means that, and to PX4 a NaN.
        float asItIs = command == MavCommand.Land && autopilot == Autopilot.Px4 ? float.NaN : 0;
        if (PositionM is not null && system is { } target)
        {
            socket?.Send(new CommandLong((float)param1, (float)param2, 0, asItIs, asItIs, asItIs, (float)param7, command, target, AutopilotComponent));
        }
    }

    public void SendTarget(Vec3 positionM, double yawRad)
    {
        if (PositionM is not null && system is { } target)
        {
            var wanted = new Target(0, Frames.Flip(positionM).ToFloats(), default, default, (float)-yawRad, 0, Target.OnlyPositionAndYaw);
            socket?.Send(new SetPositionTarget(wanted, target, AutopilotComponent, Target.LocalNedFrame));
        }
    }

    public void Dispose() => socket?.Dispose();

    private bool IsFresh(double atS) => nowS - atS <= FreshForS && !IsAnotherVehicle;

    private void AskUnlessFresh(MessageId id, float periodMicros, double heardAtS)
    {
        if (system is { } target && !IsAnotherVehicle && !IsFresh(heardAtS))
        {
            socket?.Send(new CommandLong((int)id, periodMicros, 0, 0, 0, 0, 0, MavCommand.SetMessageInterval, target, AutopilotComponent));
        }
    }

    private void Take(MavlinkReader reader, double autopilotTimeS)
    {
        if (reader.Component != AutopilotComponent || reader.System != (system ?? reader.System))
        {
            return;
        }

        switch (reader.Id)
        {
            case MessageId.Heartbeat when reader.As<Heartbeat>() is var beat && beat.Autopilot == autopilot.MavlinkAutopilot:
                (system, IsArmed) = (reader.System, (beat.BaseMode & Heartbeat.ArmedFlag) != 0);
                break;
            case MessageId.LocalPosition when IsHeard:
                Take(reader.As<LocalPosition>(), autopilotTimeS);
                break;
            case MessageId.PositionTarget when reader.As<PositionTarget>().Target is var target && (target.Mask & Target.PositionBits) == 0:
                positionTarget = (Frames.Flip(target.PositionM.ToVec3()), nowS);
                break;
            case MessageId.AttitudeTarget when reader.As<AttitudeTarget>() is var attitude:
                attitudeTarget = (Frames.Flip(new Rotation(attitude.W, attitude.Vector.ToVec3())), nowS);
                break;
            case MessageId.CommandAck when reader.As<CommandAck>() is { Result: Accepted, Command: not MavCommand.SetMessageInterval } ack:
                LastAccepted = ack.Command;
                break;
            case MessageId.StatusText when reader.As<StatusText>() is { Severity: <= WarningSeverity } text:
                warning = text;
                break;
        }
    }

    // Nothing else ties this link to the simulated vehicle: on a companion computer, the same port leads to a real one.
    private void Take(in LocalPosition estimate, double autopilotTimeS)
    {
        bool isOnOurClock = Math.Abs((estimate.TimeBootMs / 1000.0) - autopilotTimeS) <= ClockToleranceS;
        Vec3 positionM = Frames.Flip(estimate.PositionM.ToVec3());
        IsAnotherVehicle |= !isOnOurClock && double.IsNaN(position.AtS);
        if (isOnOurClock && double.IsFinite(positionM.Length))
        {
            position = (positionM, nowS);
        }
    }
}
