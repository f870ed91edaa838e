using HilBench.Devices;
using MathNet.Numerics.Distributions;

namespace HilBench.VirtualRig.Physics;

/// <summary>What an arm's sensors put out before a device converts it: lagged, offset, drifting and noisy. Twins quantise it.</summary>
internal sealed class VirtualSensors
{
    private const double Gravity = 9.80665;

    // An HX711 at 80 samples a second settles in 50 ms.
    private const double CellLagS = 0.012;
    private const double FastLagS = 0.002;

    private readonly UnitTruth truth;
    private readonly VirtualMotor motor;
    private readonly VirtualServo servo;
    private readonly Random random;
    private readonly double[] lastRead = new double[6];
    private readonly double[] hung = new double[6];
    private readonly bool[] wild = new bool[6];
    private readonly double thrustCreepPerS;
    private readonly double torqueCreepPerS;
    private double thrustZero;
    private double torqueZero;
    private double thrust;
    private double torque;
    private double speed;
    private double current;

    public VirtualSensors(UnitTruth truth, VirtualMotor motor, VirtualServo servo, Random random)
    {
        (this.truth, this.motor, this.servo, this.random) = (truth, motor, servo, random);
        thrustZero = Normal.Sample(random, 0, 0.2 * truth.HoverThrustN);
        torqueZero = Normal.Sample(random, 0, 0.2 * truth.HoverTorqueNm);
        thrustCreepPerS = (Noise(0.002) + truth.CellCreepPerMinute) * truth.HoverThrustN / 60;
        torqueCreepPerS = Noise(0.003) * truth.HoverTorqueNm / 60;
        thrust = Load();
    }

    /// <summary>Every channel repeats its last value.</summary>
    public bool Frozen { get; set; }

    /// <summary>The load cells' converters give no more samples. Twins honour this.</summary>
    public bool CellsDead { get; set; }

    /// <summary>Sets what known masses add to a cell's load, in newtons or newton metres.</summary>
    public void Hang(Channel cell, double load) => hung[(int)cell] = load;

    /// <summary>Makes the next sample of each channel absurd.</summary>
    public void SpoilOneSample() => Array.Fill(wild, true);

    /// <summary>One sample, with fresh noise.</summary>
    public double Read(Channel channel)
    {
        if (Frozen)
        {
            return lastRead[(int)channel];
        }

        // A propeller shakes its cells, and they sample far too slowly to see that as anything but noise.
        double shake = speed * speed / (truth.HoverSpeedRadPerS * truth.HoverSpeedRadPerS);
        (double value, double noise, double absurd) = channel switch
        {
            Channel.Speed => (speed, 0.0012 * speed, 3 * truth.HoverSpeedRadPerS),
            Channel.Voltage => (motor.SupplyV, 0.0008 * truth.BatteryV, truth.BatteryV),
            Channel.Current => (current, (0.002 * truth.EscCurrentLimitA) + (0.008 * Math.Abs(current)), 3 * truth.EscCurrentLimitA),
            Channel.Thrust => (thrust + thrustZero, (0.001 + (0.008 * shake)) * truth.HoverThrustN, 6 * truth.HoverThrustN),
            Channel.Torque => (torque + torqueZero, (0.003 + (0.015 * shake)) * truth.HoverTorqueNm, 10 * truth.HoverTorqueNm),
            _ => (servo.AngleRad, 0.0012, 3),
        };
        lastRead[(int)channel] = value + hung[(int)channel] + Noise(noise) + (wild[(int)channel] ? absurd : 0);
        wild[(int)channel] = false;
        return lastRead[(int)channel];
    }

    public void Step()
    {
        const double dt = VirtualUnit.StepS;
        thrust += (Load() - thrust) * (dt / CellLagS);
        torque += (motor.ReactionTorqueNm - torque) * (dt / CellLagS);
        speed = motor.SpeedRadPerS == 0 ? 0 : speed + ((motor.SpeedRadPerS - speed) * (dt / FastLagS));
        current += (motor.SupplyCurrentA - current) * (dt / FastLagS);
        thrustZero += thrustCreepPerS * dt;
        torqueZero += torqueCreepPerS * dt;
    }

    // A fixed cell stands upright and feels the upward part of the thrust; one that turns feels that part of the weight.
    private double Load()
    {
        double upright = Math.Cos(servo.AngleRad);
        return truth.CellTurnsWithArm ? motor.ThrustN - (truth.UnitMassKg * Gravity * upright) : motor.ThrustN * upright;
    }

    private double Noise(double deviation) => Normal.Sample(random, 0, deviation * truth.Noise);
}
