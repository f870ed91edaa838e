using System.Runtime.CompilerServices;

namespace HilBench.Allocation;

/// <summary>
/// The propeller limit curves of Cuniato et al. (arXiv 2412.16107): the highest and lowest rotor acceleration that an allocator
/// may ask for at each speed. Their mean is zero at the equilibrium speed, which draws the rotors toward it.
/// Speeds are in rad/s and accelerations in rad/s². The curves are a design; <see cref="AccelerationEnvelope"/> is the physics.
/// </summary>
public sealed class LimitCurves
{
    private readonly double c00, c01, c02, c10, c11, c20, c21, c30, c31;

    /// <summary>Solves for the nine coefficients. The five speeds must rise in the order given.</summary>
    /// <param name="minSpeed">Where the lower curve is zero.</param>
    /// <param name="lowSpeed">The knee of the lower curve.</param>
    /// <param name="equilibriumSpeed">Where the two curves are equal and opposite.</param>
    /// <param name="highSpeed">The knee of the upper curve.</param>
    /// <param name="maxSpeed">Where the upper curve is zero.</param>
    /// <param name="upperAtMinSpeed">Above zero.</param>
    /// <param name="upperAtHighSpeed">Above zero. The paper takes 80 % of <paramref name="upperAtMinSpeed"/>.</param>
    /// <param name="lowerAtLowSpeed">Below zero. The paper takes 80 % of <paramref name="lowerAtMaxSpeed"/>.</param>
    /// <param name="lowerAtMaxSpeed">Below zero.</param>
    /// <exception cref="ArgumentException">No usable curves pass through these points.</exception>
    public LimitCurves(
        double minSpeed, double lowSpeed, double equilibriumSpeed, double highSpeed, double maxSpeed,
        double upperAtMinSpeed, double upperAtHighSpeed, double lowerAtLowSpeed, double lowerAtMaxSpeed)
    {
        MinSpeed = Require.NotNegative(minSpeed, "minimum speed");
        MaxSpeed = Require.Positive(maxSpeed, "maximum speed");
        Require.That(
            minSpeed < lowSpeed && lowSpeed < equilibriumSpeed && equilibriumSpeed < highSpeed && highSpeed < maxSpeed,
            "The speeds must rise in the order minimum, low, equilibrium, high, maximum.");
        (LowSpeed, EquilibriumSpeed, HighSpeed) = (lowSpeed, equilibriumSpeed, highSpeed);
        Require.Positive(upperAtMinSpeed, "upper curve at the minimum speed");
        Require.Positive(upperAtHighSpeed, "upper curve at the high speed");
        Require.Negative(lowerAtLowSpeed, "lower curve at the low speed");
        Require.Negative(lowerAtMaxSpeed, "lower curve at the maximum speed");

        // The paper's 9 × 9 system is badly conditioned, but it falls apart: three pieces are straight in ω² between two points,
        // and the fourth is the parabola through three points, taken here by divided differences.
        (c10, c11) = StraightInSquare(highSpeed, upperAtHighSpeed, maxSpeed, 0);
        (c20, c21) = StraightInSquare(lowSpeed, lowerAtLowSpeed, minSpeed, 0);
        (c30, c31) = StraightInSquare(lowSpeed, lowerAtLowSpeed, maxSpeed, lowerAtMaxSpeed);
        double upperAtEquilibrium = -Lower(equilibriumSpeed);
        double firstSlope = (upperAtEquilibrium - upperAtMinSpeed) / (equilibriumSpeed - minSpeed);
        double secondSlope = (upperAtHighSpeed - upperAtEquilibrium) / (highSpeed - equilibriumSpeed);
        c01 = (secondSlope - firstSlope) / (highSpeed - minSpeed);
        c00 = firstSlope - (c01 * (minSpeed + equilibriumSpeed));
        c02 = upperAtMinSpeed - (minSpeed * (c00 + (c01 * minSpeed)));

        Coefficients = [c00, c01, c02, c10, c11, c20, c21, c30, c31];
        Require.That(Coefficients.All(double.IsFinite), "The curves overflow. Spread the speeds further apart.");
        double vertex = c01 > 0 ? Math.Clamp(-c00 / (2 * c01), minSpeed, highSpeed) : minSpeed;
        Require.That(
            Upper(vertex) > 0,
            "The upper curve dips below zero before the high speed, so a rotor could not pass that speed. "
            + "Move the equilibrium speed away from the ends, or bring the accelerations closer in size.");
    }

    /// <summary>Where the lower curve is zero.</summary>
    public double MinSpeed { get; }

    /// <summary>The knee of the lower curve.</summary>
    public double LowSpeed { get; }

    /// <summary>Where the two curves are equal and opposite.</summary>
    public double EquilibriumSpeed { get; }

    /// <summary>The knee of the upper curve.</summary>
    public double HighSpeed { get; }

    /// <summary>Where the upper curve is zero.</summary>
    public double MaxSpeed { get; }

    /// <summary>
    /// c₀₀, c₀₁, c₀₂, c₁₀, c₁₁, c₂₀, c₂₁, c₃₀, c₃₁, in SI. The upper curve is c₀₀ω + c₀₁ω² + c₀₂ up to the high speed and c₁₀ω² + c₁₁
    /// beyond; the lower is c₂₀ω² + c₂₁ up to the low speed and c₃₀ω² + c₃₁ beyond.
    /// </summary>
    public IReadOnlyList<double> Coefficients { get; }

    /// <summary>The highest acceleration at a speed. It is negative past the maximum speed, and never below <see cref="Lower"/>.</summary>
    public double Upper(double speed) => At(speed).Max;

    /// <summary>The lowest acceleration at a speed. It is positive under the minimum speed.</summary>
    public double Lower(double speed) => speed <= LowSpeed ? (c20 * (speed * speed)) + c21 : (c30 * (speed * speed)) + c31;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal RateBounds At(double speed)
    {
        double lower = Lower(speed), upper = speed <= HighSpeed ? c02 + (speed * (c00 + (c01 * speed))) : (c10 * (speed * speed)) + c11;
        return new RateBounds(lower, upper < lower ? lower : upper);
    }

    private static (double Slope, double Offset) StraightInSquare(double speed, double value, double otherSpeed, double otherValue)
    {
        double slope = (value - otherValue) / ((speed - otherSpeed) * (speed + otherSpeed));
        return (slope, otherValue - (slope * (otherSpeed * otherSpeed)));
    }
}
