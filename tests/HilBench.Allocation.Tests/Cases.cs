using CsCheck;
using MathNet.Numerics.LinearAlgebra;

namespace HilBench.Allocation.Tests;

/// <summary>An airframe, a state and a demand.</summary>
internal sealed record Case(Arm[] Arms, double[] Tilt, double[] Speed, Wrench Demand)
{
    public (double[] Tilt, double[] Speed) Step(Allocator allocator)
    {
        double[] tilt = new double[Arms.Length], speed = new double[Arms.Length];
        allocator.Step(Demand, Tilt, Speed, tilt, speed);
        return (tilt, speed);
    }

    /// <summary>The rates that a first step's setpoints stand for: all tilts, then all rotors.</summary>
    public Vector<double> Rates(Allocator allocator)
    {
        (double[] tilt, double[] speed) = Step(allocator);
        return Vector<double>.Build.Dense(
        [
            .. Arms.Select((arm, i) => (tilt[i] - Tilt[i]) * arm.Unit.ServoGainPerS),
            .. Arms.Select((arm, i) => (speed[i] - Speed[i]) * arm.Unit.RotorGainPerS),
        ]);
    }

    public Vector<double> Present() => Cases.WrenchOf(Arms, [.. Tilt, .. Speed]);

    /// <summary>By central differences.</summary>
    public Matrix<double> Jacobian()
    {
        double[] state = [.. Tilt, .. Speed];
        Vector<double> Moved(int k, double by) => Cases.WrenchOf(Arms, [.. state.Select((value, i) => i == k ? value + by : value)]);
        return Matrix<double>.Build.DenseOfColumnVectors(state.Select((_, k) => k < Arms.Length ? 1e-5 : 1e-2)
            .Select((step, k) => (Moved(k, step) - Moved(k, -step)) / (2 * step)));
    }

    /// <summary>Flies ideal first-order actuators at the reference's gains, in place.</summary>
    public Case Settle(Allocator allocator, int ticks = 1000)
    {
        for (int tick = 0; tick < ticks; tick++)
        {
            (double[] tilt, double[] speed) = Step(allocator);
            for (int i = 0; i < Arms.Length; i++)
            {
                Tilt[i] += 0.005 * 6 * (tilt[i] - Tilt[i]);
                Speed[i] += 0.005 * 25 * (speed[i] - Speed[i]);
            }
        }

        return this;
    }

    /// <summary>The same state, with a demand so near the present wrench that nothing saturates.</summary>
    public Case Gentle() => this with { Demand = Cases.ToWrench(Present()) + (1e-4 * Demand) };
}

internal static class Cases
{
    public static readonly Arm[] Hexa = Arm.Ring(6, 0.35, UnitModel.Reference);

    public static readonly UnitModel Prompt = UnitModel.Reference with { RotorDeadTimeS = 0, ServoDeadTimeS = 0 };

    public static readonly Case Hover = new(Hexa, new double[6], [.. Enumerable.Repeat(607.47, 6)], new Wrench(0, 0, 47.382, 0, 0, 0));

    /// <summary>Irregular airframes of 3 to 12 arms, whose units differ.</summary>
    public static Gen<Case> Any(double lowestSpeed = 300, double highestSpeed = 800, double tilt = 4, int fewestArms = 3) =>
        from count in Gen.Int[fewestArms, 12]
        from arms in Gen.Double[-1, 1].Array[7].Array[count]
        from tilts in Gen.Double[-tilt, tilt].Array[count]
        from speeds in Gen.Double[lowestSpeed, highestSpeed].Array[count]
        from w in Gen.Double[-1, 1].Array[6]
        select new Case(
            [.. Arm.Ring(count, 0.35, UnitModel.Reference).Zip(arms, Vary)], tilts, speeds,
            new Wrench(30 * w[0], 30 * w[1], 60 * w[2], 5 * w[3], 5 * w[4], 5 * w[5]));

    public static Wrench ToWrench(IList<double> w) => new(w[0], w[1], w[2], w[3], w[4], w[5]);

    public static Vector<double> ToVector(Wrench wrench) => Vector<double>.Build.Dense(wrench.ToArray());

    /// <summary>From first principles: the upright thrust, turned about the arm by Rodrigues' formula.</summary>
    public static Vector<double> WrenchOf(Arm[] arms, double[] state) => arms.Select((arm, i) =>
    {
        (double azimuth, double rise, double tilt, double speed) = (arm.AzimuthRad, arm.ElevationRad, state[i], state[arms.Length + i]);
        tilt = arm.CantRad + (arm.IsFixed ? 0 : tilt);
        Vector<double> axis = Of(Math.Cos(rise) * Math.Cos(azimuth), Math.Cos(rise) * Math.Sin(azimuth), Math.Sin(rise));
        Vector<double> upright = (Of(0, 0, 1) - (axis * axis[2])).Normalize(2);
        Vector<double> direction = (upright * Math.Cos(tilt)) + (Cross(axis, upright) * Math.Sin(tilt));
        Vector<double> force = (1 - arm.ThrustLoss) * arm.Unit.ThrustCoefficient * speed * speed * direction;
        Vector<double> drag = (arm.Spin == Spin.CounterClockwise ? -1 : 1) * arm.Unit.DragCoefficient * speed * speed * direction;
        return Of([.. force, .. Cross(Of(arm.RootM.X, arm.RootM.Y, arm.RootM.Z) + (arm.LengthM * axis), force) + drag]);
    }).Aggregate((a, b) => a + b);

    private static Vector<double> Of(params double[] values) => Vector<double>.Build.Dense(values);

    private static Vector<double> Cross(Vector<double> a, Vector<double> b) =>
        Of((a[1] * b[2]) - (a[2] * b[1]), (a[2] * b[0]) - (a[0] * b[2]), (a[0] * b[1]) - (a[1] * b[0]));

    private static Arm Vary(Arm arm, double[] by) => arm with
    {
        AzimuthRad = arm.AzimuthRad + (0.2 * by[0]),
        LengthM = arm.LengthM + (0.1 * by[1]),
        ElevationRad = 0.3 * by[2],
        RootM = (0.05 * by[3], -0.03 * by[3], 0.05 * by[4]),
        Unit = arm.Unit with { ThrustCoefficient = 2.14e-5 * (1 + (0.2 * by[5])), ServoGainPerS = 8 + (2 * by[6]) },
    };
}
