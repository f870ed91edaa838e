using HilBench.Allocation;
using HilBench.Flight;

namespace HilBench.Benchmarks.Allocation;

internal static class Airframes
{
    /// <summary>The reference airframe, with its mass and inertia in proportion to the number of arms.</summary>
    public static Airframe Reference(int arms = 6) =>
        new("reference", 4.83 * arms / 6, arms / 6.0 * new Vec3(0.117, 0.120, 0.228), Arm.Ring(arms, 0.35, UnitModel.Reference));
}
