using HilBench.Devices.Signals;
using MathNet.Numerics.Distributions;

namespace HilBench.VirtualRig.Physics;

/// <summary>What an arm's sensors put out before a device converts it: lagged, offset, drifting and noisy. Twins quantise it.</summary>
internal sealed class VirtualSensors
{
    private const double Gravity = 9.80665;
    private const double CurrentLagS = 0.002;
    private const int CellBits = 24;

    // Of a cell's shake, this share is broadband, and the rest comes once a turn.
    private const double BroadbandShare = 0.4;

    private readonly UnitTruth truth;
    private readonly VirtualMotor motor;
    private readonly VirtualServo servo;
    private readonly Random random;
    private readonly Dictionary<Channel, Output> outputs = Enum.GetValues<Channel>().ToDictionary(channel => channel, _ => new Output());
    private readonly VirtualCell thrust;
    private readonly VirtualCell torque;
    private readonly VirtualTachometer tachometer;
    private double current;
    private double turnRad;

    public VirtualSensors(UnitTruth truth, VirtualMotor motor, VirtualServo servo, Random random)
    {
        (this.truth, this.motor, this.servo, this.random) = (truth, motor, servo, random);
        double thrustZero = Normal.Sample(random, 0, 0.2 * truth.HoverThrustN);
        double torqueZero = Normal.Sample(random, 0, 0.2 * truth.HoverTorqueNm);
        thrust = new VirtualCell(truth.Cells, Load(), thrustZero, (Noise(0.002) + truth.CellCreepPerMinute) * truth.HoverThrustN / 60);
        torque = new VirtualCell(truth.Cells, 0, torqueZero, Noise(0.003) * truth.HoverTorqueNm / 60);
        tachometer = new VirtualTachometer(truth.Tachometer, motor, random);
    }

    /// <summary>Every channel repeats its last value.</summary>
    public bool Frozen { get; set; }

    /// <summary>The load cells' converters give no more samples. Twins honour this.</summary>
    public bool CellsDead { get; set; }

    /// <summary>Sets what known masses add to a cell's load, in newtons or newton metres.</summary>
    public void Hang(Channel cell, double load) => outputs[cell].Hung = load;

    /// <summary>Makes the next sample of each channel absurd.</summary>
    public void SpoilOneSample()
    {
        foreach (Output output in outputs.Values)
        {
            output.IsSpoilt = true;
        }
    }

    /// <summary>One sample, with fresh noise.</summary>
    /// <param name="channel">What to read.</param>
    /// <param name="noiseScale">For a sample that is not the usual mean over about 5 ms.</param>
    public double Read(Channel channel, double noiseScale = 1)
    {
        Output output = outputs[channel];
        if (Frozen)
        {
            return output.Last;
        }

        // A propeller shakes its cells, and they sample far too slowly to see that as anything but noise.
        double shake = Math.Pow(motor.SpeedRadPerS / truth.HoverSpeedRadPerS, 2);
        double speed = tachometer.SpeedRadPerS, thrustN = truth.HoverThrustN, torqueNm = truth.HoverTorqueNm, limitA = truth.EscCurrentLimitA;
        (double value, double noise, double absurd) = channel switch
        {
            Channel.Speed => (speed, 0.0012 * speed, 3 * truth.HoverSpeedRadPerS),
            Channel.Voltage => (motor.SupplyV, 0.0008 * truth.BatteryV, truth.BatteryV),
            Channel.Current => (current + CurrentError(), (0.002 * limitA) + (0.008 * Math.Abs(current)), 3 * limitA),
            Channel.Thrust => (thrust.Reading + Vibration(thrust, shake * thrustN), (0.001 + (0.008 * shake)) * thrustN, 6 * thrustN),
            Channel.Torque => (torque.Reading + Vibration(torque, shake * torqueNm), (0.003 + (0.015 * shake)) * torqueNm, 10 * torqueNm),
            _ => (servo.AngleRad + Scatter(truth.Servo.NoiseRad), 0.0012, 3),
        };
        output.Last = value + output.Hung + Noise(noise * noiseScale) + (output.IsSpoilt ? absurd : 0);
        output.IsSpoilt = false;
        return output.Last;
    }

    /// <summary>One sample of a cell as an HX711 gives it. A wild one is a run of ones, or has a high bit flipped.</summary>
    public int ReadCounts(Channel cell, SensorScale scale)
    {
        int counts = (int)Math.Clamp(Math.Round(scale.Raw(Read(cell))), Hx711Counts.Min, Hx711Counts.Max);
        if (Frozen || truth.Cells.WildSamples == 0 || random.NextDouble() >= truth.Cells.WildSamples)
        {
            return counts;
        }

        int bit = 1 << random.Next(CellBits / 2, CellBits - 1);
        return random.Next(2) == 0 ? (2 * bit) - 1 : counts ^ bit;
    }

    /// <summary>The edges a second at a tachometer's pin. It cannot tell the ESC's tones from the rotor.</summary>
    public double ReadEdgeRate(double radPerEdge) => motor.ToneHz > 0 && !Frozen ? motor.ToneHz : Read(Channel.Speed) / radPerEdge;

    /// <summary>How many of a tachometer's edges are counted, as some are lost or doubled.</summary>
    public int CountEdges(int edges)
    {
        int counted = 0;
        for (int edge = 0; edge < edges; edge++)
        {
            counted += Frozen ? 1 : tachometer.CountEdge();
        }

        return counted;
    }

    public void Step()
    {
        const double dt = VirtualUnit.StepS;
        thrust.Step(Load());
        torque.Step(motor.ReactionTorqueNm + (truth.Cells.CrosstalkM * motor.ThrustN));
        tachometer.Step();
        current += (motor.SupplyCurrentA - current) * (dt / Math.Max(CurrentLagS, truth.Current.FilterS));
        turnRad += motor.SpeedRadPerS * dt;
    }

    private double CurrentError() =>
        truth.Current.OffsetA + (motor.Powered ? truth.Current.RelayOffsetA : 0) + Scatter(motor.IsSwitching ? truth.Current.RippleA : 0);

    private double Vibration(VirtualCell cell, double load) => truth.Cells.Vibration == 0
        ? 0
        : truth.Cells.Vibration * load * cell.ShakeGain(motor.SpeedRadPerS) * (Math.Sin(turnRad) + Scatter(BroadbandShare));

    private double Scatter(double deviation) => deviation > 0 ? Normal.Sample(random, 0, deviation) : 0;

    // A fixed cell stands upright and feels the upward part of the thrust; one that turns feels that part of the weight.
    private double Load()
    {
        double upright = Math.Cos(servo.AngleRad);
        return truth.CellTurnsWithArm ? motor.ThrustN - (truth.UnitMassKg * Gravity * upright) : motor.ThrustN * upright;
    }

    private double Noise(double deviation) => Normal.Sample(random, 0, deviation * truth.Noise);

    private sealed class Output
    {
        public double Last { get; set; }

        public double Hung { get; set; }

        public bool IsSpoilt { get; set; }
    }
}
