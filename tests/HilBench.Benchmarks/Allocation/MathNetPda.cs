using HilBench.Allocation;
using HilBench.Allocation.Geometry;
using MathNet.Numerics.LinearAlgebra;

namespace HilBench.Benchmarks.Allocation;

/// <summary>The paper's equations as one would write them in MathNet, with a Cholesky solve and no SVD or explicit inverse.</summary>
internal sealed class MathNetPda(IReadOnlyList<Arm> arms)
{
    private readonly Matrix<double> allocation = Matrix<double>.Build.DenseOfColumnArrays(
        arms.Select(arm => new ArmEffect(arm)).SelectMany(effect => new[] { effect.Lateral.ToArray(), effect.Vertical.ToArray() }));

    /// <returns>The tilt setpoints, then the speed setpoints.</returns>
    public Vector<double> Step(Tick tick)
    {
        int n = arms.Count;
        VectorBuilder<double> vector = Vector<double>.Build;
        Vector<double> u = vector.Dense(2 * n), centre = vector.Dense(2 * n), half = vector.Dense(2 * n), gain = vector.Dense(2 * n);
        Matrix<double> derivative = Matrix<double>.Build.Dense(2 * n, 2 * n);
        for (int i = 0; i < n; i++)
        {
            (double sin, double cos) = Math.SinCos(tick.Tilt[i]);
            (double w, UnitModel unit) = (tick.Speed[i], arms[i].Unit);
            (u[2 * i], u[(2 * i) + 1]) = (w * w * sin, w * w * cos);
            (derivative[2 * i, i], derivative[(2 * i) + 1, i]) = (w * w * cos, -w * w * sin);
            (derivative[2 * i, n + i], derivative[(2 * i) + 1, n + i]) = (2 * w * sin, 2 * w * cos);
            (double lower, double upper) = (unit.Curves.Lower(w), unit.Curves.Upper(w));
            (half[i], half[n + i], centre[n + i]) = (unit.ServoRateLimitRadPerS, (upper - lower) / 2, (upper + lower) / 2);
            (gain[i], gain[n + i]) = (unit.ServoGainPerS, unit.RotorGainPerS);
        }

        Matrix<double> jacobian = allocation * derivative, normalized = jacobian * Matrix<double>.Build.DiagonalOfDiagonalVector(half);
        Vector<double> jerk = (40 * (vector.Dense(tick.Demand.ToArray()) - (allocation * u))) - (jacobian * centre);
        Vector<double> x = normalized.TransposeThisAndMultiply(normalized.TransposeAndMultiply(normalized).Cholesky().Solve(jerk));
        Vector<double> rates = centre + (x / Math.Max(1, x.AbsoluteMaximum())).PointwiseMultiply(half);
        return vector.Dense([.. tick.Tilt, .. tick.Speed]) + rates.PointwiseDivide(gain);
    }
}
