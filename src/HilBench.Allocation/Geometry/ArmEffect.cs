using System.Runtime.CompilerServices;
using MathNet.Numerics.LinearAlgebra;

namespace HilBench.Allocation.Geometry;

/// <summary>An arm's two columns of the allocation matrix: its wrench is ω² (sin α · Lateral + cos α · Vertical).</summary>
internal readonly struct ArmEffect
{
    public readonly Wrench Lateral;
    public readonly Wrench Vertical;

    public ArmEffect(Arm arm)
    {
        (double sinAzimuth, double cosAzimuth) = Math.SinCos(arm.AzimuthRad);
        (double rise, double reach) = Math.SinCos(arm.ElevationRad);
        double x = arm.RootM.X + (arm.LengthM * reach * cosAzimuth);
        double y = arm.RootM.Y + (arm.LengthM * reach * sinAzimuth);
        double z = arm.RootM.Z + (arm.LengthM * rise);
        double kf = arm.Unit.ThrustCoefficient;
        double drag = arm.Spin == Spin.CounterClockwise ? arm.Unit.DragCoefficient : -arm.Unit.DragCoefficient;
        Lateral = Along(sinAzimuth, -cosAzimuth, 0);
        Vertical = Along(-rise * cosAzimuth, -rise * sinAzimuth, reach);

        // Force = kf n. Moment = position × force − s d n.
        Wrench Along(double nx, double ny, double nz) => new(
            kf * nx, kf * ny, kf * nz,
            (kf * ((y * nz) - (z * ny))) - (drag * nx),
            (kf * ((z * nx) - (x * nz))) - (drag * ny),
            (kf * ((x * ny) - (y * nx))) - (drag * nz));
    }

    /// <summary>Refuses arms that no allocator can use.</summary>
    public static void Validate(IReadOnlyList<Arm> arms)
    {
        Require.That(arms.Count >= 3, "Six degrees of freedom take at least 3 arms.");
        foreach (Arm arm in arms)
        {
            arm.Unit.Validate();
            Require.Positive(arm.LengthM, "length of an arm");
            Require.Finite(arm.AzimuthRad + arm.ElevationRad + arm.RootM.X + arm.RootM.Y + arm.RootM.Z, "place of an arm");
            Require.That(Enum.IsDefined(arm.Spin), "A rotor's spin must be clockwise or counter-clockwise.");
        }

        // Moments are divided by the arms' length, so that the test does not depend on the size of the airframe.
        double perLength = 1 / arms.Average(arm => arm.LengthM);
        IEnumerable<double[]> columns = arms.Select(arm => new ArmEffect(arm)).SelectMany(effect => new[] { effect.Lateral, effect.Vertical })
            .Select(column => column.Scaled(1, perLength).ToArray());
        Require.That(
            Matrix<double>.Build.DenseOfColumnArrays(columns).ConditionNumber() < 1e3,
            "These arms cannot push and turn the body in every direction. Point them in different directions, and not along one line.");
    }

    /// <summary>The wrench at a tilt, per squared rad/s.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Wrench At(double tilt)
    {
        (double sin, double cos) = Math.SinCos(tilt);
        return (sin * Lateral) + (cos * Vertical);
    }

    /// <summary>The wrench, and its derivatives by tilt and by speed: the arm's two columns of the Jacobian.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Wrench Linearize((double Sin, double Cos) tilt, double speed, out Wrench byTilt, out Wrench bySpeed)
    {
        (double sin, double cos) = tilt;
        Wrench direction = (sin * Lateral) + (cos * Vertical);
        double square = speed * speed;
        byTilt = (square * cos * Lateral) - (square * sin * Vertical);
        bySpeed = 2 * speed * direction;
        return square * direction;
    }
}
