namespace HilBench.Identification;

/// <summary>One unit of a comparison: its power at a thrust, in the comparison's air, and how well that is known.</summary>
internal sealed class Contender
{
    /// <summary>
    /// At one thrust, shaft power goes as one over the root of the air's density. The torque stays the same, and with it the heat in
    /// the windings, so the supply's power moves a little less.
    /// </summary>
    public const double SupplyAirExponent = 0.45, ShaftAirExponent = 0.5;

    /// <summary>What one run's power moves by with the motor's warmth and the battery's charge, which no scatter shows. A 95 % half-width.</summary>
    public const double Repeatability = 0.012;

    private const double AirExponentDoubt = 0.1, NormalQuantile = 1.96;

    private readonly bool atShaft;
    private readonly double airRatio;

    /// <param name="label">Its own among the comparison's.</param>
    /// <param name="record">With steady points.</param>
    /// <param name="atShaft">Shaft power is compared, and not the supply's.</param>
    /// <param name="commonAirKgM3">What a record that knows its air is carried to.</param>
    public Contender(string label, CalibrationRecord record, bool atShaft, double? commonAirKgM3)
    {
        (Label, Record, this.atShaft) = (label, record, atShaft);
        Curve = PowerCurve.Of(record, Measured);
        airRatio = record.Conditions.OwnAirKgM3 / commonAirKgM3 ?? 1;
    }

    public string Label { get; }

    public CalibrationRecord Record { get; }

    /// <summary>Null where it lacks thrust, or the power that is compared.</summary>
    public PowerCurve? Curve { get; }

    public bool KnowsAir => Record.Conditions.OwnAirKgM3 is not null;

    /// <summary>What carries its measured power to the common air.</summary>
    public double AirFactor => Math.Pow(airRatio, atShaft ? ShaftAirExponent : SupplyAirExponent);

    /// <summary>Only the bench's own logs show it. Another stand's current is taken as read, and its zero is as unknown as its scale.</summary>
    private double? CurrentZeroErrorA => Record.IsVirtual is null ? null : Record.Profile?.CurrentZeroErrorA;

    public double? Measured(PerformancePoint point) => atShaft ? point.ShaftPowerW : point.PowerW;

    /// <summary>In watts. Null outside what it measured: a comparison never extrapolates.</summary>
    public Estimate? PowerAt(double thrustN)
    {
        if (Curve?.Covers(thrustN) != true || Curve.At(thrustN).Times(AirFactor) is not { Value: > 0, IsFinite: true } scattered)
        {
            return null;
        }

        // An error in a zero moves every point of a run alike, so their scatter does not show it.
        PerformancePoint near = Record.NearestTo(thrustN)!;
        double speed = near.SpeedRadS * Math.Sqrt(thrustN / near.ThrustN!.Value) ?? 0;
        double ofThrustCell = PowerCurve.ThrustExponent * (Record.ThrustCurve?.At(speed).RelativeHalfWidth ?? 0);
        double ofTorqueCell = Record.DragCurve?.At(speed).RelativeHalfWidth ?? 0;
        double ofCurrentZero = NormalQuantile * CurrentZeroErrorA * near.VoltageV / scattered.Value ?? 0;
        double ofAir = AirExponentDoubt * Math.Log(airRatio);
        double[] shares = [Repeatability, ofThrustCell, atShaft ? ofTorqueCell : ofCurrentZero, ofAir];
        return scattered.Widened(scattered.Value * Math.Sqrt(shares.Sum(share => share * share)));
    }
}
