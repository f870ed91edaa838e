using HilBench.Bench.Loop;
using HilBench.Bench.Safety;
using HilBench.Dashboard.Control;
using HilBench.Dashboard.Runs;
using HilBench.Dashboard.Telemetry;
using HilBench.Devices;
using HilBench.Flight;
using HilBench.Flight.Comparison;
using HilBench.Lab;
using HilBench.Lab.Points;
using HilBench.Verdicts.Runs;

namespace HilBench.Dashboard.Web;

/// <summary>The documents that the routes answer with. Their keys are released: add to them, and change none.</summary>
internal sealed class Views(RigSession session, Station station, ServeOptions options, PastRuns runs, EventList events)
{
    private readonly TestBench bench = session.Bench;

    private IReadOnlyList<HandPoint> LatestPoints => station.LastManual?.Manual?.Book.Points ?? [];

    /// <summary>What never changes while the server runs.</summary>
    public object Rig()
    {
        SafetyLimits limits = bench.Rig.Limits;
        return new
        {
            bench.Rig.Name,
            Virtual = bench.IsVirtual,
            NeedsConfirmation = session.NeedsConsent,
            Limits = new
            {
                MaxSpeedRadS = limits.MaxSpeedRadPerS,
                limits.MaxThrustN,
                limits.MaxCurrentA,
                limits.MinVoltageV,
                limits.MaxVoltageV,
                limits.MinTiltRad,
                limits.MaxTiltRad,
                limits.MaxThrottle,
            },
            Arms = bench.Arms.Select(arm => new
            {
                arm.Spec.Name,
                arm.HasServo,
                HasThrust = arm[Channel.Thrust] is not null,
                Tilt = !arm.TiltIsEstimated ? "measured" : arm.HasServo ? "estimated" : null,
            }),
            Channels = ArmSamples.Shown(bench).Select(readout => new
            {
                readout.Name,
                readout.Title,
                readout.Key,
                readout.Display,
                readout.DecimalsOfMean,
                Low = readout.Row?.Min is null ? null : Finite(limits.Window(readout.Row.Channel).Low),
                High = readout.Row is null ? null : Finite(limits.Window(readout.Row.Channel).High),
                Measured = ArmSamples.IsMeasured(bench, readout),
            }),
            Plans = options.Plans.Select(plan => new { plan.Name, plan.DurationS }),
            Airframe = options.Airframe.Name,
            Methods = Campaign.StandardMethods(options.Airframe).Select(method => method.Name()).OrderBy(name => name != MethodNames.Default),
            Trajectories = options.Trajectories.Select(each => each.Name).Union(Orders.TrajectoriesFor(options.Airframe.Layout())),
        };
    }

    /// <param name="order">The station's, read once by the caller.</param>
    public object State(Order? order)
    {
        Trip? trip = station.Trip;
        return new
        {
            State = trip is not null ? BenchState.Tripped : station.IsArmed ? BenchState.Armed : BenchState.Disarmed,
            Trip = trip is null ? null : new { trip.Cause, trip.Message },
            station.StopUnconfirmed,
            Phase = station.IsReporting ? "reporting" : (object)station.Phase,
            Job = order is null ? null : new { order.Id, order.Name, order.Label, order.Progress, ByScript = order.Script is not null },
            station.Outcome,
            Faults = bench.Rig.Devices.Zip(station.Faults, (device, fault) => fault is null ? null : $"{device.Name}: {fault.Message}")
                .OfType<string>(),
            Air = session.Air.ExpiresAt is { } expiresAt ? new { session.Air.DensityKgM3, ExpiresAt = expiresAt } : null,
            Events = events.Latest,
            Arms = station.Samples.Latest(station.IsLive),
            Steady = station.IsLive && order?.Manual?.IsSteady == true,
            Points = station.LastManual is { Manual: { } drive } last ? new { Job = last.Id, drive.Book.Points.Count } : null,
            Flight = order?.Flight?.Latest(),
        };
    }

    /// <summary>Of the manual drive that is running, or else of the last one.</summary>
    public object Points() => new { Points = LatestPoints };

    public string PointsCsv() => HandPointTable.ToCsv(LatestPoints, bench.IsVirtual);

    /// <summary>It reads the disk.</summary>
    public object Runs() => new
    {
        options.Workspace,
        Runs = runs.List(),
        Units = bench.Rig.Arms
            .Select(arm => new { arm.Name, Calibration = runs.CalibrationOf(arm.Name)?.Path, Baseline = runs.BaselineOf(arm.Name) })
            .ToArray(),
    };

    private static double? Finite(double limit) => double.IsFinite(limit) ? limit : null;
}
