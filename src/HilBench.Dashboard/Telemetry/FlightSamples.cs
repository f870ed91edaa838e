using HilBench.Allocation;
using HilBench.Bench.ClosedLoop;
using HilBench.Devices.Timing;
using HilBench.Flight;

namespace HilBench.Dashboard.Telemetry;

/// <summary>A flight's latest pose and rotors, copied out of the loop.</summary>
internal sealed class FlightSamples(RigFlight flight)
{
    // One tick's difference of a measured speed is mostly noise.
    private const double SmoothingS = 0.05;
    private const int CurvePoints = 48;
    private const int PoseWidth = 7, HeadWidth = 3 + (2 * PoseWidth), RotorWidth = 5;

    private readonly FlightSetup setup = flight.Flight.Setup;
    private readonly SampleRing ring = new(HeadWidth + (RotorWidth * flight.Flight.ArmCount), capacity: 256);
    private readonly double[] smoothSpeed = new double[flight.Flight.ArmCount];
    private double flownS;
    private long lastMicros;

    /// <summary>On the bench's thread, in each tick.</summary>
    public void Take(long nowMicros)
    {
        SimulatedFlight now = flight.Flight;
        if (now.TimeS > 0 && now.TimeS == flownS)
        {
            return;
        }

        Span<double> row = ring.Next;
        (row[0], row[1], row[2]) = (now.TimeS, now.Errors.PositionM, now.Errors.AttitudeRad);
        Put(row[3..], now.Body);
        Put(row[(3 + PoseWidth)..], now.Reference.State);
        double stepS = Math.Max(Micros.ToSeconds(nowMicros - lastMicros), now.PeriodS);
        for (int i = 0; i < smoothSpeed.Length; i++)
        {
            ArmState arm = now.Arm(i);
            double change = flownS > 0 ? (arm.SpeedRadPerS - smoothSpeed[i]) * (1 - Math.Exp(-stepS / SmoothingS)) : 0;
            smoothSpeed[i] = flownS > 0 ? smoothSpeed[i] + change : arm.SpeedRadPerS;
            Span<double> own = row[(HeadWidth + (i * RotorWidth))..];
            (own[0], own[1], own[2]) = (arm.SpeedRadPerS, change / stepS, arm.TiltRad);
            (own[3], own[4]) = (arm.AccelerationBounds.Min, arm.AccelerationBounds.Max);
        }

        (flownS, lastMicros) = (now.TimeS, nowMicros);
        ring.Commit();
    }

    /// <summary>Null before the first tick.</summary>
    public object? Latest() => ring.Latest is not { } row ? null : new
    {
        TimeS = row[0],
        PositionErrorM = row[1],
        AttitudeErrorRad = row[2],
        Pose = Pose(row[3..]),
        Reference = Pose(row[(3 + PoseWidth)..]),
        Rotors = row[HeadWidth..].Chunk(RotorWidth).Select(own => new
        {
            SpeedRadS = own[0],
            AccelerationRadS2 = own[1],
            TiltRad = own[2],
            MinAccelerationRadS2 = own[3],
            MaxAccelerationRadS2 = own[4],
        }),
    };

    /// <summary>What stays the same through the flight: where the arms are, and their limit curves.</summary>
    public object Airframe() => new
    {
        setup.Airframe.Name,
        Arms = setup.Airframe.Arms.Select((arm, index) => new
        {
            OnRig = setup.ExternalArms.Contains(index),
            RootM = new[] { arm.RootM.X, arm.RootM.Y, arm.RootM.Z },
            arm.AzimuthRad,
            arm.ElevationRad,
            arm.CantRad,
            arm.LengthM,
            Curves = Curves(arm.Unit.Curves),
        }),
    };

    private static object Curves(LimitCurves curves)
    {
        double[] speeds =
        [
            .. Enumerable.Range(0, CurvePoints + 1).Select(i => double.Lerp(curves.MinSpeed, curves.MaxSpeed, (double)i / CurvePoints))
                .Concat([curves.LowSpeed, curves.HighSpeed]).Order(),
        ];
        return new { SpeedRadS = speeds, MinRadS2 = speeds.Select(curves.Lower), MaxRadS2 = speeds.Select(curves.Upper) };
    }

    private static object Pose(double[] row) => new { PositionM = row[..3], Quaternion = row[3..PoseWidth] };

    private static void Put(Span<double> row, in BodyState body)
    {
        (row[0], row[1], row[2]) = (body.PositionM.X, body.PositionM.Y, body.PositionM.Z);
        (row[3], row[4], row[5], row[6]) = (body.Attitude.W, body.Attitude.V.X, body.Attitude.V.Y, body.Attitude.V.Z);
    }
}
