using System.Net;
using System.Net.Sockets;
using HilBench.Autopilots.Links;
using HilBench.Autopilots.Mavlink;
using HilBench.Flight;

namespace HilBench.Autopilots.Tests;

/// <summary>
/// A small autopilot for quad.toml, in north-east-down, that takes ArduPilot's commands on a loopback port. Its signs and its
/// motor order are ArduPilot's, so it flies only if the link's are too.
/// </summary>
/// <param name="clockOffsetS">Makes it seem to be another vehicle.</param>
/// <param name="refusal">Why it will not arm. Null if it will.</param>
internal sealed class QuadPilot(double clockOffsetS = 0, string refusal = null) : IDisposable
{
    public const int RateHz = 100;

    private const double MassKg = 3.2, Gravity = 9.81, ReachM = 0.2333, RollInertia = 0.09, YawInertia = 0.16, MomentRatioM = 0.016;

    // Front right and rear left turn counter-clockwise, and so yaw the body to the right.
    private static readonly Vec3[] Mixer = [new(-1, 1, 1), new(1, -1, 1), new(1, 1, -1), new(-1, -1, -1)];

    // Its estimate has an origin of its own.
    private static readonly Vec3 Origin = new(3, -2, 1);

    private readonly Socket listener = Sockets.Listen(new IPEndPoint(IPAddress.Loopback, 0), SocketType.Stream);
    private MavlinkSocket station;
    private Vec3? target;
    private Vec3 positionSum, attitudeSum;
    private double yawTarget, spool;
    private bool isArmed, isLanding;
    private int steps;

    public IPEndPoint Address => (IPEndPoint)listener.LocalEndPoint;

    /// <summary>All but requests for messages.</summary>
    public List<MavCommand> Commands { get; } = [];

    public double[] Decide(PeerView view)
    {
        station ??= listener.Poll(0, SelectMode.SelectRead) ? new MavlinkSocket(listener.Accept(), 1, 1) : null;
        if (station is not null && steps++ % 10 == 0)
        {
            Converse(view);
        }

        target += isLanding ? new Vec3(0, 0, 0.7 / RateHz) : default;
        isArmed &= !(isLanding && view.Position.Z > -0.002);
        return !isArmed ? null : target is { } wanted ? Throttles(view, wanted) : [0.1, 0.1, 0.1, 0.1];
    }

    public void Dispose()
    {
        station?.Dispose();
        listener.Dispose();
    }

    private void Converse(PeerView view)
    {
        station.Send(new Heartbeat(0, Type: 2, Autopilot: 3, BaseMode: (byte)(isArmed ? 128 : 0), SystemStatus: 3));
        station.Send(new LocalPosition((uint)((view.TimeS + clockOffsetS) * 1000), (view.Position + Origin).ToFloats(), view.Velocity.ToFloats()));
        for (station.Fill(0); station.Reader.Next();)
        {
            if (station.Reader.Id == MessageId.SetPositionTarget && !isLanding && station.Reader.As<SetPositionTarget>().Target is var given)
            {
                (target, yawTarget) = (given.PositionM.ToVec3() - Origin, given.YawRad);
            }
            else if (station.Reader.Id == MessageId.CommandLong && station.Reader.As<CommandLong>() is { Command: not MavCommand.SetMessageInterval } order)
            {
                Obey(order);
            }
        }
    }

    private void Obey(CommandLong order)
    {
        Commands.Add(order.Command);
        if (order.Command == MavCommand.Arm && refusal is not null)
        {
            Text50 text = default;
            System.Text.Encoding.ASCII.GetBytes(refusal, text);
            station.Send(new StatusText(2, text));
            return;
        }

        isArmed |= order.Command == MavCommand.Arm;
        isLanding |= order.Command == MavCommand.Land;
        target = order.Command == MavCommand.TakeOff ? new Vec3(0, 0, -order.Param7) : target;
        station.Send(new CommandAck(order.Command, 0));
    }

    private double[] Throttles(PeerView view, Vec3 wanted)
    {
        spool = Math.Min(1, spool + (1.0 / RateHz));
        Vec3 error = (wanted - view.Position).AtMost(0.6), angles = view.Attitude.EulerRad;
        positionSum += spool < 1 ? default : 1.0 / RateHz * error;
        Vec3 push = Rotation.About(Vec3.UnitZ, -angles.Z).Apply((2 * error) - (2.2 * view.Velocity) + (0.3 * positionSum));
        Vec3 turn = new Vec3(push.Y / Gravity, -push.X / Gravity, yawTarget) - angles;
        attitudeSum += 1.0 / RateHz * turn;
        Vec3 spin = new Vec3(30, 30, 3).Times(turn + (0.7 * attitudeSum)) - new Vec3(8, 8, 3).Times(view.Gyro);
        Vec3 share = new Vec3(RollInertia / ReachM, RollInertia / ReachM, YawInertia / MomentRatioM).Times(spin);
        double kf = AutopilotTrial.Record.ThrustCoefficient.Value;
        return [.. Mixer.Select(mix => mix.Times(share)).Select(part => spool * ((MassKg * (Gravity - push.Z)) + part.X + part.Y + part.Z) / 4)
            .Select(newtons => Math.Max(0.1, AutopilotTrial.Record.ThrottleMap.Throttle(Math.Sqrt(newtons / kf), 0)))];
    }
}
