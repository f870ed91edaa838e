using HilBench.Bench.Sensing;

namespace HilBench.Bench.Surges;

/// <summary>The steady states that a plan has measured so far, by speed. It allocates nothing once it is made.</summary>
internal sealed class SteadySurvey(BenchArm arm)
{
    private const int MaxPoints = 64;

    // Closer points would give a slope of mere noise. This also leaves out throttles at which the ESC is saturated.
    private const double LeastGapShareOfLimit = 0.025;

    // With one point, the throttle is taken to cross about its whole range by the speed limit.
    private const double ThrottleAtSpeedLimit = 1.2;

    private readonly List<(double SpeedRadPerS, SteadyState State)> points = new(MaxPoints);
    private readonly double speedLimit = arm.Speed.Limits.High;
    private double supplyOhms;

    public bool IsEmpty => points.Count == 0;

    /// <summary>The highest throttle that was held until the rotor settled.</summary>
    public double HighestThrottle { get; private set; }

    /// <summary>Keeps a settled hold, unless it is too near another or contradicts its neighbours.</summary>
    public void Add(double speedRadPerS, SteadyState state)
    {
        HighestThrottle = Math.Max(HighestThrottle, state.Throttle);
        int at = IndexAbove(speedRadPerS);
        double gap = LeastGapShareOfLimit * speedLimit;
        bool clearsSlower = at == 0 || (speedRadPerS - points[at - 1].SpeedRadPerS > gap && state.Throttle > points[at - 1].State.Throttle);
        bool clearsFaster = at == points.Count || (points[at].SpeedRadPerS - speedRadPerS > gap && state.Throttle < points[at].State.Throttle);
        if (clearsSlower && clearsFaster && speedRadPerS > gap && points.Count < MaxPoints)
        {
            points.Insert(at, (speedRadPerS, state));
            supplyOhms = SupplyOhms(points[0].State, points[^1].State);
        }
    }

    /// <summary>Straight between the points. Beyond them the throttle keeps its slope, and the current goes as the cube of the speed.</summary>
    public SteadyState At(double speedRadPerS)
    {
        int above = IndexAbove(speedRadPerS);
        if (above > 0 && above < points.Count)
        {
            ((double slowSpeed, SteadyState slow), (double fastSpeed, SteadyState fast)) = (points[above - 1], points[above]);
            double share = (speedRadPerS - slowSpeed) / (fastSpeed - slowSpeed);
            return new SteadyState(
                double.Lerp(slow.Throttle, fast.Throttle, share),
                double.Lerp(slow.CurrentA, fast.CurrentA, share),
                double.Lerp(slow.VoltageV, fast.VoltageV, share),
                supplyOhms);
        }

        int end = above == 0 ? 0 : points.Count - 1;
        (double endSpeed, SteadyState state) = points[end];
        double zeroA = arm.CurrentWatch.ZeroA, throttle = state.Throttle + (SlopeAt(end) * (speedRadPerS - endSpeed));
        double loadA = Math.Max(0, state.CurrentA - zeroA) * Math.Pow(speedRadPerS / endSpeed, 3);
        double volts = state.VoltageV - (supplyOhms * (zeroA + loadA - state.CurrentA));
        return new SteadyState(Math.Max(0, throttle), zeroA + loadA, volts, supplyOhms);
    }

    /// <summary>The speed to which the lower half of the points leads, in a straight line. NaN with too few of them.</summary>
    public double StraightSpeedAt(double throttle)
    {
        if (points.Count < 3)
        {
            return double.NaN;
        }

        ((double slowSpeed, SteadyState slow), (double middleSpeed, SteadyState middle)) = (points[0], points[(points.Count - 1) / 2]);
        return double.Lerp(slowSpeed, middleSpeed, (throttle - slow.Throttle) / (middle.Throttle - slow.Throttle));
    }

    private double SupplyOhms(in SteadyState slowest, in SteadyState fastest)
    {
        double spanA = fastest.CurrentA - slowest.CurrentA;
        return spanA > arm.Guards.DriveCurrentA ? Math.Max(0, (slowest.VoltageV - fastest.VoltageV) / spanA) : 0;
    }

    private double SlopeAt(int end)
    {
        if (points.Count == 1)
        {
            return Math.Min(points[0].State.Throttle / points[0].SpeedRadPerS, ThrottleAtSpeedLimit / speedLimit);
        }

        int next = end == 0 ? 1 : end - 1;
        return (points[end].State.Throttle - points[next].State.Throttle) / (points[end].SpeedRadPerS - points[next].SpeedRadPerS);
    }

    private int IndexAbove(double speedRadPerS)
    {
        int index = 0;
        while (index < points.Count && points[index].SpeedRadPerS <= speedRadPerS)
        {
            index++;
        }

        return index;
    }
}
