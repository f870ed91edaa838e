namespace HilBench.Identification;

/// <summary>The acceleration of one step as it passed one speed, and the speed at which that step began.</summary>
internal readonly record struct AccelerationPoint(double SpeedRadS, double AccelerationRadS2, double FromRadS);

/// <summary>Measures accelerations by the time that a step takes to cross a band of speed, which noise hardly moves.</summary>
internal static class EnvelopeFitter
{
    private const int Knots = 25;

    // A reading jumps as it passes its sensor's floor, and flickers just above it.
    private const double FloorMargin = 1.25;

    // A step is strong if it reaches this share of the hardest acceleration. It may take this share of the range to get going.
    private const double StrongShare = 0.5, GettingGoingShare = 0.15;

    /// <summary>Repeats of one step give their median, so that the envelope does not pick out their noise.</summary>
    public static IReadOnlyList<AccelerationPoint> Accelerations(IEnumerable<SpeedStep> steps, SpeedRange range)
    {
        static double Setting(double throttle, double speed, Run run) =>
            Math.Round(50 * (double.IsFinite(throttle) ? throttle : speed / run.TopSpeed));

        // Once the throttle is cut, an ESC no longer knows the speed, and what it reports falls faster than the rotor does.
        return
        [
            .. from step in steps
               where step.IsUp || step.IsTurning || step.ToThrottle > 0
               let kind = (step.Run, Setting(step.FromThrottle, step.From, step.Run), Setting(step.ToThrottle, step.To, step.Run))
               from point in Along(step, range)
               group point by (kind, point.SpeedRadS) into repeats
               select new AccelerationPoint(
                   repeats.Key.SpeedRadS,
                   Sample.Median(repeats.Select(point => point.AccelerationRadS2)),
                   Sample.Median(repeats.Select(point => point.FromRadS))),
        ];
    }

    /// <param name="points">From <see cref="Accelerations"/>.</param>
    /// <param name="range">The same as for them.</param>
    /// <param name="dragOverInertia">d/J, which gives a coasting rotor's lower edge where no step down was measured.</param>
    public static MeasuredEnvelope? Measured(IReadOnlyList<AccelerationPoint> points, SpeedRange range, double? dragOverInertia)
    {
        double[] speeds = Grid(range);
        if (!Sample.Rises(speeds) || Edge(points, speeds, sign: 1) is not var (upper, upperMeasured))
        {
            return null;
        }

        (double[] Heights, SpeedRange Measured)? braking = Edge(points, speeds, sign: -1);
        double[]? lower = braking?.Heights
            ?? (dragOverInertia is { } rate ? [.. speeds.Select((speed, i) => i == 0 ? 0 : -rate * speed * speed)] : null);
        return lower is null ? null : new MeasuredEnvelope(speeds, upper, lower, upperMeasured, braking?.Measured);
    }

    /// <summary>The power equation, with the most power that the rotor was seen to take and to give back.</summary>
    public static PowerEnvelope Physical(MeasuredEnvelope measured, bool atShaft, double inertia, double drag)
    {
        double Watts(double speed, double acceleration) => ((inertia * acceleration) + (drag * speed * speed)) * speed;
        return new PowerEnvelope(
            atShaft, inertia, drag,
            measured.SpeedsRadS.Zip(measured.UpperRadS2, Watts).Max(),
            Math.Min(measured.SpeedsRadS.Zip(measured.LowerRadS2, Watts).Min(), 0),
            measured.UpperRadS2.Max(),
            measured.LowerRadS2.Min());
    }

    private static IEnumerable<AccelerationPoint> Along(SpeedStep step, SpeedRange range)
    {
        double reach = 0.05 * (range.MaxRadS - range.MinRadS), size = Math.Abs(step.Change);
        double lowest = Math.Min(FloorMargin * step.Run.SpeedFloor, range.MinRadS);
        bool isShort = size < 4 * reach;
        foreach (double speed in Grid(range))
        {
            // A small step is all start and finish, so its first two thirds stand for every speed that it spans.
            // A large one is measured along its length, once the ESC has got going.
            double share = (speed - step.From) / step.Change, near = Math.Min(reach / size, (1 - share) / 2);
            (double from, double to) = isShort ? (0.1, 0.63) : (share - near, share + near);
            bool isWithin = isShort ? share is >= 0 and <= 1 : from >= 0.03 && share < 0.98 && (1 - share) * size > 6 * step.Run.Speed.Noise(speed);
            (double first, double last) = (step.From + (from * step.Change), step.From + (to * step.Change));
            if (isWithin && Math.Min(first, last) > lowest && step.TimeAt(last) - step.TimeAt(first) is > 0 and var seconds)
            {
                // Nearer the end of the range than such a step is long, there is no room for it, and a lag pulls less.
                double room = step.IsUp ? range.MaxRadS - speed : speed - range.MinRadS;
                double pull = isShort ? Math.Min(room / (0.6 * size), 1) : 1;
                yield return new AccelerationPoint(speed, pull * (last - first) / seconds, step.From);
            }
        }
    }

    private static double[] Grid(SpeedRange range) =>
        [.. Enumerable.Range(0, Knots).Select(i => double.Lerp(range.MinRadS, range.MaxRadS, i / (Knots - 1.0)))];

    /// <summary>
    /// One edge. It closes to zero at the end of the range that it runs toward. Toward the other end it stays level,
    /// since a motor pulls harder the further it is from its goal.
    /// </summary>
    private static (double[] Heights, SpeedRange Measured)? Edge(IReadOnlyList<AccelerationPoint> points, double[] speeds, int sign)
    {
        double closed = sign > 0 ? speeds[^1] : speeds[0];
        List<(double Speed, double Height)> seen =
            [.. points.Where(point => sign * point.AccelerationRadS2 > 0 && point.SpeedRadS != closed)
            .GroupBy(point => point.SpeedRadS).Select(group => (group.Key, group.Max(point => sign * point.AccelerationRadS2))).Order()];
        if (seen.Count == 0)
        {
            return null;
        }

        double open = sign > 0 ? speeds[0] : speeds[^1];
        SpeedRange measured = RemoveWeakStart(seen, points, open, span: speeds[^1] - speeds[0], sign);

        // The edge is carried on level from its outermost reading, so that one must not stand above its neighbour.
        (int outer, int inner) = sign > 0 ? (0, 1) : (seen.Count - 1, seen.Count - 2);
        if (seen.Count > 2 && seen[outer].Speed != open)
        {
            seen[outer] = (seen[outer].Speed, Math.Min(seen[outer].Height, seen[inner].Height));
        }

        seen.Insert(sign > 0 ? seen.Count : 0, (closed, 0));
        double[] at = [.. seen.Select(each => each.Speed)], heights = [.. seen.Select(each => each.Height)];
        return ([.. speeds.Select(speed => speed == closed ? 0 : sign * Sample.Interpolate(at, heights, speed))], measured);
    }

    /// <summary>
    /// Before the strong steps have got going, a weak reading is only that of a smaller step, or of their own start. Left in, it would
    /// shrink the limit curves at every speed.
    /// </summary>
    /// <returns>The speeds over which the edge still counts as measured.</returns>
    private static SpeedRange RemoveWeakStart(
        List<(double Speed, double Height)> seen, IReadOnlyList<AccelerationPoint> points, double open, double span, int sign)
    {
        double FromOpenEnd(double speed) => Math.Max(0, sign * (speed - open));
        (double Speed, double Height) peak = seen.MaxBy(each => each.Height);
        double strong = StrongShare * peak.Height;
        double start = points.Where(point => sign * point.AccelerationRadS2 >= strong).Min(point => FromOpenEnd(point.FromRadS));
        double going = Math.Min(start + (GettingGoingShare * span), FromOpenEnd(peak.Speed));
        (double lowest, double highest) = (seen[0].Speed, seen[^1].Speed);
        bool wasWeak = seen.RemoveAll(each => FromOpenEnd(each.Speed) < going && each.Height < strong) > 0;
        return !wasWeak ? new SpeedRange(lowest, highest)
            : sign > 0 ? new SpeedRange(Math.Max(lowest, open + start), highest)
            : new SpeedRange(lowest, Math.Min(highest, open - start));
    }
}
