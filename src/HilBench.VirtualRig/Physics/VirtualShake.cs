using System.Numerics;
using MathNet.Numerics.Distributions;

namespace HilBench.VirtualRig.Physics;

/// <summary>
/// The acceleration of a motor's mount, with z along the shaft. Each tone is a force that grows with the speed squared and acts on a mass
/// on a spring, so it shakes that by r² / (1 − r² + 2ζr·i), at r times the resonance.
/// </summary>
internal sealed class VirtualShake(VirtualUnit unit, Random random)
{
    private const double Damping = 0.04;

    // An arm is stiffer along itself than across.
    private const double AlongArmResonance = 1.7;

    // Of the blades' shake.
    private const double BroadbandShare = 0.5;

    // For each: how often a turn, its size as shares of the unbalance and of the blades' shake, and how much of it is across and along the shaft.
    // The last two are the magnets' and the commutation's of a 14-pole motor, which no sensor here is fast enough for.
    private static readonly (int Order, double OfUnbalance, double OfBlades, double Across, double Along)[] Tones =
        [(1, 1, 0, 1, 0.2), (2, 0.05, 1, 0.4, 1), (4, 0, 0.4, 0.4, 1), (14, 0, 0.8, 1, 0.3), (42, 0, 0.8, 1, 0.3)];

    private readonly (Complex X, Complex Y, Complex Z)[] amplitudes = new (Complex, Complex, Complex)[Tones.Length];
    private double turnRad;
    private double speedRadPerS;
    private double broadband;

    /// <summary>Call it once each physics step.</summary>
    /// <param name="bandwidthHz">Where the sensor's own filter has halved a tone's power.</param>
    public void Step(double bandwidthHz)
    {
        UnitTruth truth = unit.Truth;
        turnRad = (turnRad + (speedRadPerS * VirtualUnit.StepS)) % (2 * Math.PI);
        speedRadPerS = unit.Motor.SpeedRadPerS;
        double size = unit.Motor.PropellerLost ? 0 : Math.Pow(speedRadPerS / truth.HoverSpeedRadPerS, 2);
        double blades = size * truth.Shake.BladeShake * truth.Rotor.AirDensityKgM3 / Habits.RotorHabits.StandardAirKgM3;
        broadband = BroadbandShare * blades;
        for (int i = 0; i < Tones.Length; i++)
        {
            (int order, double ofUnbalance, double ofBlades, double across, double along) = Tones[i];
            double hertz = order * speedRadPerS / (2 * Math.PI);
            Complex force = ((ofUnbalance * size * truth.Shake.Unbalance) + (ofBlades * blades)) / new Complex(1, hertz / bandwidthHz);
            amplitudes[i] = (
                across * force * Response(hertz, truth.Shake.MountResonanceHz),
                across * force * Response(hertz, AlongArmResonance * truth.Shake.MountResonanceHz) * Complex.ImaginaryOne,
                along * force * Response(hertz, truth.Cells.ResonanceHz));
        }
    }

    /// <summary>In m/s², with gravity, at a time since the step.</summary>
    public Vector3 At(double sinceStepS)
    {
        double x = 0, y = 0, z = 0;
        for (int i = 0; i < Tones.Length && speedRadPerS > 0; i++)
        {
            var phase = Complex.FromPolarCoordinates(1, Tones[i].Order * (turnRad + (speedRadPerS * sinceStepS)));
            x += (amplitudes[i].X * phase).Real;
            y += (amplitudes[i].Y * phase).Real;
            z += (amplitudes[i].Z * phase).Real;
        }

        (double sin, double cos) = Math.SinCos(unit.Servo.AngleRad);
        return new Vector3(Rough(x + (Channels.GravityMPerS2 * sin)), Rough(y), Rough(z + (Channels.GravityMPerS2 * cos)));
    }

    private static Complex Response(double hertz, double resonanceHz)
    {
        double ratio = hertz / resonanceHz;
        return resonanceHz > 0 ? ratio * ratio / new Complex(1 - (ratio * ratio), 2 * Damping * ratio) : -1;
    }

    private float Rough(double smooth) => (float)(broadband > 0 ? Normal.Sample(random, smooth, broadband) : smooth);
}
