using CsCheck;

namespace HilBench.Allocation.Tests;

/// <summary>Airframes with fixed rotors and shared servos, from units without a dead time.</summary>
internal static class Multirotors
{
    public static Arm[] Quad => Fixed(4);

    public static Arm[] Tricopter => [.. Ring(3).Select((arm, i) => arm with { IsFixed = i != 1 })];

    public static Arm[] CoaxialOcto => Coaxial(Fixed(4));

    public static Arm[] CoaxialHexa => Coaxial(Ring(6));

    /// <summary>Its rotors are above the centre of mass, so that their tilt pitches it.</summary>
    public static Arm[] Bicopter => [.. Ring(2).Select(arm => arm with { RootM = (0, 0, 0.1) })];

    /// <summary>A quad whose left pair tilts forward on one servo, and its right pair on another.</summary>
    public static Arm[] TiltingPairs =>
    [
        .. Ring(4).Select((arm, i) => new Arm(i < 2 ? Math.PI / 2 : -Math.PI / 2, 0.25, arm.Spin, arm.Unit)
        {
            RootM = (i is 0 or 3 ? 0.25 : -0.25, 0, 0),
            SharedServo = i / 2,
        }),
    ];

    /// <summary>Irregular airframes that cannot push sideways, at rest, with a demand that they can meet.</summary>
    public static Gen<Case> AnyThatBanks =>
        from arms in Irregular(Gen.OneOf<Arm[]>(Quad, Fixed(6), Fixed(8), Tricopter, CoaxialOcto, Bicopter, TiltingPairs))
        from w in Gen.Double[-1, 1].Array[4]
        select AtRest(arms, new Wrench(0, 0, (7 + w[0]) * arms.Length, 0.3 * w[1], 0.1 * w[2], 0.03 * w[3]));

    /// <summary>Irregular airframes that can, near a hover.</summary>
    public static Gen<Case> AnyThatPushes =>
        from arms in Irregular(Gen.OneOf<Arm[]>(CoaxialHexa, Coaxial(Ring(3)), CantedHexa(35), [.. Ring(4), .. Quad]))
        from w in Gen.Double[-1, 1].Array[6]
        select new Case(
            arms, new double[arms.Length], [.. arms.Select(_ => 600.0)],
            new Wrench(2 * w[0], 2 * w[1], (6.5 + (0.5 * w[2])) * arms.Length, 0.3 * w[3], 0.3 * w[4], 0.3 * w[5]));

    public static Arm[] Fixed(int count) => [.. Ring(count).Select(arm => arm with { IsFixed = true })];

    public static Arm[] CantedHexa(double degrees) =>
        [.. Fixed(6).Select((arm, i) => arm with { CantRad = double.DegreesToRadians(i % 2 == 0 ? degrees : -degrees) })];

    public static Case AtRest(Arm[] arms, Wrench demand) => new(arms, new double[arms.Length], new double[arms.Length], demand);

    private static Arm[] Ring(int count) => Arm.Ring(count, 0.35, Cases.Prompt);

    // The upper rotors come first, so that the two of a pair are not neighbours in the spans.
    private static Arm[] Coaxial(Arm[] arms)
    {
        Arm[] upper = [.. arms.Select((arm, i) => arm with { SharedServo = arm.IsFixed ? null : i })];
        return [.. upper, .. upper.Select(arm => arm with { ThrustLoss = 0.2, Spin = arm.Spin == Spin.Clockwise ? Spin.CounterClockwise : Spin.Clockwise })];
    }

    private static Gen<Arm[]> Irregular(Gen<Arm[]> plain) =>
        from arms in plain
        from changes in Gen.Double[-1, 1].Array[4].Array[arms.Length]
        select arms.Zip(changes, (arm, change) => arm with
        {
            LengthM = arm.LengthM * (1 + (0.05 * change[0])),
            ElevationRad = 0.03 * change[1],
            CantRad = arm.CantRad + (0.003 * change[2]),
            Unit = arm.Unit with { ThrustCoefficient = arm.Unit.ThrustCoefficient * (1 + (0.05 * change[3])) },
        }).ToArray();
}
