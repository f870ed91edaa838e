namespace HilBench.VirtualRig.Physics;

/// <summary>One arm on the virtual rig. Twins set its motor's throttle and its servo's goal, and read its sensors.</summary>
internal sealed class VirtualUnit
{
    public const long StepMicros = 1000;
    public const double StepS = StepMicros / 1e6;

    public VirtualUnit(UnitTruth truth, Random random)
    {
        Truth = truth;
        Heat = new VirtualHeat(truth);
        Motor = new VirtualMotor(truth, Heat);
        Servo = new VirtualServo(truth);
        Sensors = new VirtualSensors(truth, Motor, Servo, random);
    }

    public UnitTruth Truth { get; }

    public VirtualMotor Motor { get; }

    public VirtualServo Servo { get; }

    public VirtualHeat Heat { get; }

    public VirtualSensors Sensors { get; }

    /// <summary>How often this arm's devices have lost power for a moment. A twin restarts when it sees this change.</summary>
    public int Brownouts { get; set; }

    /// <summary>Nothing passes on the wire to its ESC. A Pico board's twin honours this.</summary>
    public bool EscWireCut { get; set; }

    public void Step()
    {
        Motor.Step();
        Servo.Step();
        Heat.Step(Motor, Servo);
        Sensors.Step();
    }
}
