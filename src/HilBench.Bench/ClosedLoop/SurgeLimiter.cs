using HilBench.Bench.Sensing;
using HilBench.Bench.Surges;
using HilBench.Devices;
using HilBench.Identification;

namespace HilBench.Bench.ClosedLoop;

/// <summary>Holds a governor's throttle within the <see cref="SurgeLaw"/> that the unit's calibration found. Without one it does nothing.</summary>
internal sealed class SurgeLimiter(BenchArm arm, CalibrationRecord record, SpeedGovernor governor, SafetyLimits limits, double periodS)
{
    private readonly SurgeLaw law = new(limits, periodS);

    public double Bound(double wanted)
    {
        if (record.StepShaping is not { } shaping)
        {
            return wanted;
        }

        double now = arm.Command.Throttle;
        (double least, double most) = arm.Speed.RecentSize;
        return wanted > now
            ? law.Raise(now, wanted, SteadyAt(least, governor.LeastThrottleThatHolds(least)), shaping.RiseSiemens)
            : law.Lower(now, wanted, SteadyAt(most, governor.ThrottleThatHolds(most)), shaping.FallSiemens);
    }

    private SteadyState SteadyAt(double speedRadPerS, double throttle)
    {
        double loadA = (record.PowerFit?.LossModel.PowerW(speedRadPerS) ?? 0) / governor.SupplyV;
        double ohms = Math.Max(0, record.SupplyResistance?.Value ?? 0);
        return new SteadyState(throttle, arm.CurrentWatch.ZeroA + loadA, governor.SupplyV, ohms);
    }
}
