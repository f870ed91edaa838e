using HilBench.Devices.BenchBoard;
using HilBench.Devices.Serial;
using HilBench.Devices.Timing;
using HilBench.Files.Toml;
using HilBench.VirtualRig;
using HilBench.VirtualRig.BenchBoard;
using HilBench.VirtualRig.Physics;
using HilBench.VirtualRig.Wiring;

namespace HilBench.Devices.Tests.BenchBoard;

/// <summary>The driver and the twin, with no supervisor. Every frame passes a tap that may drop, repeat or rewrite it.</summary>
internal sealed class TwinRig : ISerialLink, IReadingSink
{
    public const string Sensors = """
        servo_pulse = ["500 us", "2500 us"]
        servo_angle = ["-135 deg", "135 deg"]
        voltage_scale = "7.8 V"
        current_scale = "15.15 A"
        current_zero = "2.5 V"
        tilt_scale = "60 deg"
        tilt_zero = "2.5 V"
        thrust_scale = "2.3e-5 N"
        torque_scale = "4.6e-7 N m"
        cell_rate = "80 Hz"
        """;

    private const long TickMicros = 5000;

    private readonly BenchBoardSettings settings;
    private readonly BoardFrameDecoder fromBoard = new();
    private readonly ByteQueue tapped = new(1 << 16);

    public TwinRig(string keys = Sensors, long uptimeMicros = 0)
    {
        settings = Read(keys);
        var line = new MemoryLine(World, settings.Serial.Baud);
        World.Add(line);
        World.Add(new BenchBoardTwin(settings, line.DeviceEnd, World, uptimeMicros));
        (Cable, Clock) = (line.HostEnd, new VirtualClock(World, null));
    }

    public VirtualWorld World { get; } = new([new UnitTruth()], seed: 1, []);

    public VirtualUnit Unit => World.Units[0];

    public IClock Clock { get; }

    /// <summary>The host's end, past the tap.</summary>
    public ISerialLink Cable { get; }

    public BenchBoardDevice Board { get; private set; }

    public Func<BoardFrame, BoardFrame[]> FromBoard { get; set; } = frame => [frame];

    public Func<BoardFrame, BoardFrame[]> ToBoard { get; set; } = frame => [frame];

    public List<BoardFrame> Sent { get; } = [];

    public List<(Channel Channel, double Value, long Micros)> Readings { get; } = new(50_000);

    public string Failure { get; set; }

    /// <summary>With limits of 25 A, 1000 rad/s and 27 V, on a motor of 14 poles.</summary>
    public static BenchBoardSettings Read(string keys, long loopMicros = TickMicros) => BenchBoardSettings.Read(
        TomlFile.Parse($"port = \"COM9\"\n{keys}", "rig.toml"), new RigContext([14], TestLimits.Of(1000, 27, 2), loopMicros));

    public void Connect(bool throughTap = true) => Board = BenchBoardDevice.Connect(settings, throughTap ? this : Cable, Clock, this);

    /// <summary>Connects, arms, lets the ESC start, and runs the motor at 40 %.</summary>
    public void Spin(bool throughTap = true)
    {
        Connect(throughTap);
        Board.Arm(Clock.NowMicros);
        Drive(1.1, throttle: 0);
        Drive(0.5);
        Assert.That(Unit.Motor.SpeedRadPerS, Is.GreaterThan(100));
    }

    public void Idle(double seconds) => Tick(seconds, null);

    public void Drive(double seconds, double throttle = 0.4, double tiltRad = 0) => Tick(seconds, new ArmCommand(throttle, tiltRad));

    public double Mean(Channel channel) => Readings.Where(reading => reading.Channel == channel).TakeLast(20).Average(reading => reading.Value);

    public void Publish(int arm, Channel channel, double value, long? timeMicros, bool suspect = false) =>
        Readings.Add((channel, value, timeMicros ?? -1));

    public int Read(Span<byte> buffer)
    {
        Span<byte> raw = stackalloc byte[4096];
        foreach (BoardFrame frame in BoardFrame.Decode(fromBoard, raw[..Cable.Read(raw)]).SelectMany(FromBoard))
        {
            tapped.TryWrite(frame.Encode());
        }

        return tapped.Read(buffer);
    }

    public void Write(ReadOnlySpan<byte> frame)
    {
        Sent.Add(BoardFrame.Decode(new BoardFrameDecoder(), frame).Single());
        Array.ForEach(ToBoard(Sent[^1]), passed => Cable.Write(passed.Encode()));
    }

    public void Dispose() => Cable.Dispose();

    private void Tick(double seconds, ArmCommand? command)
    {
        for (long end = Clock.NowMicros + Micros.FromSeconds(seconds); Clock.NowMicros < end;)
        {
            Clock.SleepUntil(Clock.NowMicros + TickMicros);
            Board.Poll(Clock.NowMicros);
            if (command is { } asked)
            {
                Board.Drive(Clock.NowMicros, [asked]);
            }
            else
            {
                Board.Stop(Clock.NowMicros);
            }
        }
    }
}
