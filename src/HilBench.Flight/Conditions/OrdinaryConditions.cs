namespace HilBench.Flight;

/// <summary>A decent build from ordinary parts, in a light breeze, at any size. Every figure is assumed.</summary>
internal static class OrdinaryConditions
{
    private const double GyroNoiseRadPerS = 0.02, FeedbackRateHz = 100, FeedbackDelayS = 0.005;
    private const double PositionIntegralTimeS = 2, AttitudeIntegralTimeS = 1;

    // The battery would last a hover this long, and sags by this share under it.
    private const double HoverTimeS = 720, HoverSagShare = 0.04;

    // A unit's voltage that is a little above a full battery's does not take another cell.
    private const double CellLeeway = 0.05;

    // In multiples of the rotors' reach, and of its square.
    private static readonly Vec3 CentreOfMass = new(0.008, -0.006, 0), DragArea = new(0.8, 0.8, 1.6);

    /// <summary>The airframe with these conditions in place of its own, and with integral action if it had none.</summary>
    public static Airframe UnderOrdinaryConditions(this Airframe airframe) => airframe with
    {
        GyroNoiseRadPerS = GyroNoiseRadPerS,
        Controller = airframe.Controller with
        {
            PositionIntegralTimeS = airframe.Controller.PositionIntegralTimeS ?? PositionIntegralTimeS,
            AttitudeIntegralTimeS = airframe.Controller.AttitudeIntegralTimeS ?? AttitudeIntegralTimeS,
        },
        Conditions = new FlightConditions
        {
            Habits = new ArmHabits
            {
                SpeedFeedback = new FeedbackErrors(Noise: 0.005, DelayS: FeedbackDelayS, RateHz: FeedbackRateHz),
                TiltFeedback = new FeedbackErrors(Step: Math.Tau / 4096, DelayS: FeedbackDelayS, RateHz: FeedbackRateHz),
                BacklashRad = double.DegreesToRadians(0.5),
            },
            FaultDelayS = 0.05,
            Estimate = new EstimateErrors
            {
                DelayS = 0.002,
                PositionNoiseM = 0.001,
                VelocityNoiseMPerS = 0.005,
                AttitudeNoiseRad = double.DegreesToRadians(0.05),
            },
            Scatter = new UnitScatter(Thrust: 0.03, Drag: 0.03, Lag: 0.2),
            CentreOfMassM = airframe.ReachM * CentreOfMass,
            Air = new Weather { WindMPerS = new Vec3(1, 1, 0), GustMPerS = 0.5, DragAreaM2 = airframe.ReachM * airframe.ReachM * DragArea },
            Battery = Battery(airframe),
        },
    };

    /// <summary>For an airframe whose units have changed: an assumed battery is sized for them anew, and a user's own stays.</summary>
    public static Airframe WithResizedBattery(this Airframe airframe) => airframe.Conditions.Battery is { IsAssumed: true }
        ? airframe with { Conditions = airframe.Conditions with { Battery = Battery(airframe) } }
        : airframe;

    private static BatteryPack Battery(Airframe airframe)
    {
        double voltage = airframe.Arms.Max(arm => arm.Unit.VoltageV);
        double current = Math.Max(airframe.HoverPowerW / voltage, 1e-3);
        int cells = Math.Max(1, (int)Math.Ceiling((voltage / BatteryPack.FullCellV) - CellLeeway));
        return new BatteryPack(cells, HoverTimeS * current, HoverSagShare * voltage / current, Charge: 0.9) { IsAssumed = true };
    }
}
