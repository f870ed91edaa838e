using HilBench.VirtualRig.Habits;
using HilBench.VirtualRig.Physics;

namespace HilBench.Testing;

/// <summary>Draws a random mix of habits, at random sizes. An everyday habit is in two of three units, and a rarer one in one of five.</summary>
internal sealed class HobbyHabits(Random random)
{
    /// <param name="unit">A tidy one.</param>
    /// <param name="diameterM">Of its propeller.</param>
    /// <param name="set">A VESC and a Dynamixel lack most habits of a hobby ESC and servo.</param>
    public UnitTruth AddTo(UnitTruth unit, double diameterM, DeviceSet set)
    {
        bool isHobby = set != DeviceSet.VescDynamixel;
        EscHabits esc = Esc();
        TachometerHabits tachometer = Tachometer(unit.SpeedConstant * unit.BatteryV);
        ServoHabits servo = Servo();
        return unit with
        {
            Rotor = new RotorHabits { ThrustRise = Everyday(-0.03, 0.16), DragRise = Everyday(-0.08, 0.05), Heating = Everyday(0.01, 0.06) },
            Esc = isHobby ? esc : new EscHabits { StutterS = esc.StutterS, DeratesAfterS = esc.DeratesAfterS },
            EscSlewS = Between(0.03, 0.25),
            Cells = Cells(diameterM),
            Current = Current(unit.EscCurrentLimitA),
            Tachometer = isHobby ? tachometer : tachometer with { NeedsDrive = false },
            Servo = isHobby ? servo : new ServoHabits { DeadbandRad = servo.DeadbandRad / 5 },
            ServoGainPerS = Between(8, 35),
            ServoBacklashRad = Math.Max(unit.ServoBacklashRad, double.DegreesToRadians(Everyday(0.2, 1.5))),
        };
    }

    public double Between(double low, double high) => double.Lerp(low, high, random.NextDouble());

    public bool IsEveryday() => random.Next(3) > 0;

    public bool IsRare() => random.Next(5) == 0;

    private double Everyday(double low, double high, double otherwise = 0) => IsEveryday() ? Between(low, high) : otherwise;

    private double Rare(double low, double high, double otherwise = 0) => IsRare() ? Between(low, high) : otherwise;

    private EscHabits Esc() => new()
    {
        Deadband = Everyday(0.03, 0.17),
        Saturation = Everyday(0.85, 0.99, otherwise: 1),
        CurveBend = Everyday(-0.25, 0.3),
        IdleDuty = Everyday(0.04, 0.1),
        ArmingS = Between(1, 2.7),
        StutterS = Everyday(0.1, 0.7),
        PlaysTunes = IsEveryday(),
        Brakes = !IsEveryday(),
        LimitsCurrent = !IsEveryday(),
        DeratesAfterS = Rare(12, 45, otherwise: double.PositiveInfinity),
    };

    private TachometerHabits Tachometer(double noLoadRadPerS) => new()
    {
        Glitches = Everyday(0.0005, 0.008),
        DeafBelowRadPerS = Everyday(0.03, 0.125) * noLoadRadPerS,
        SticksAtRadPerS = Rare(0.02, 0.09) * noLoadRadPerS,
        NeedsDrive = IsRare(),
    };

    private CellHabits Cells(double diameterM) => new()
    {
        Vibration = Everyday(0.005, 0.04),
        ResonanceHz = Everyday(15, 45),
        Creep = Everyday(0.001, 0.007),
        CrosstalkM = Everyday(-0.002, 0.002) * diameterM,
        WildSamples = Rare(0.002, 0.02),
    };

    private CurrentHabits Current(double limitA) => new()
    {
        OffsetA = Everyday(-0.5, 0.5),
        RelayOffsetA = Rare(-0.07, 0.07) * limitA,
        RippleA = Everyday(0.003, 0.02) * limitA,
        FilterS = IsRare() ? 0.05 : 0,
    };

    private ServoHabits Servo() => new()
    {
        FrameRateHz = Rare(48, 52),
        DeadbandRad = double.DegreesToRadians(Everyday(0.2, 1.2)),
        Travel = Everyday(0.8, 1.03, otherwise: 1),
        NoiseRad = double.DegreesToRadians(Everyday(0.05, 0.4)),
    };
}
