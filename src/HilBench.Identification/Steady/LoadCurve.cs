namespace HilBench.Identification;

/// <summary>
/// Load = k(ω) ω², fitted together with all else that moves a cell's reading: its zero, that zero's drift, its creep under load,
/// and friction in the stand. What the run cannot tell from the curve widens the curve's interval.
/// </summary>
/// <param name="Curve">For the record.</param>
/// <param name="Points">With all of those taken out.</param>
/// <param name="Zeros">Each run's reading at no load, as its loaded points and rests agree on it.</param>
/// <param name="Friction">By how much the reading trails a load that moves, where the stand clearly sticks. Otherwise zero.</param>
internal sealed record LoadCurve(CoefficientCurve Curve, IReadOnlyList<LoadPoint> Points, IReadOnlyDictionary<Run, double> Zeros, double Friction)
{
    private const int Knots = 17, FewestSpeeds = 4, RunTerms = 3, MostMoments = 2000;

    // The curve is a cubic about this share of the top speed.
    private const double Middle = 0.65;

    // The usual sizes of the unknowns, as shares of the top load. A propeller's coefficient changes by up to a third over its range.
    private const double UsualBend = 0.3, UsualCreep = 0.003, UsualFriction = 0.0005, UsualDrift = 0.02, UsualWander = 0.001;
    private const double StickyFriction = 0.02;

    // No steady point is better than this share of its own load, nor of the top load. A table's rows come without their scatter.
    private const double LeastOwnError = 2e-4, LeastError = 1e-4, RowOwnError = 0.005, RowError = 0.002;

    private static readonly double[] CreepLagsS = [6, 20, 70];
    private static readonly double[] CurveSizes = [double.PositiveInfinity, UsualBend, UsualBend, UsualBend];

    public double RelativeRms => Sample.Rms(Points.Select(each => (each.Load / Curve.Load(each.Point.Speed)) - 1));

    /// <summary>Null with too few distinct speeds to show a curve.</summary>
    /// <param name="cells">Each run's points and rests.</param>
    /// <param name="read">A point's level of this cell.</param>
    /// <param name="coefficient">Of the plain square law.</param>
    /// <param name="inertia">What multiplies the rotor's acceleration in the reading.</param>
    public static LoadCurve? Fit(IReadOnlyDictionary<Run, TaredCell> cells, Func<SteadyPoint, Level> read, double coefficient, double inertia)
    {
        double[] speeds = [.. cells.Values.SelectMany(cell => cell.Points).Select(point => point.Speed)];
        double top = speeds.Max(), slowest = speeds.Min(), topLoad = coefficient * top * top;
        if (speeds.Select(speed => Math.Round(25 * speed / top)).Distinct().Count() < FewestSpeeds)
        {
            return null;
        }

        List<double> sizes = [.. CurveSizes, .. CreepLagsS.Select(_ => UsualCreep), UsualFriction];
        int shared = sizes.Count, count = shared + (RunTerms * cells.Count);
        var observations = new List<Observation>();
        var loaded = new List<(SteadyPoint Point, Observation Observation)>();
        foreach ((Run run, TaredCell cell) in cells)
        {
            int own = sizes.Count;
            bool isZeroGiven = run.Recording.HasExactZero || cell is { TaredAtRest: false, FitsOffset: false };
            sizes.AddRange([isZeroGiven ? LeastError / 100 : double.PositiveInfinity, UsualDrift, UsualWander]);
            var history = new History(run, top);
            Observation Observe(double timeS, double speed, double reading, double error)
            {
                double[] terms = new double[count];
                Powers(speed / top, scale: Math.Pow(speed / top, 2)).CopyTo(terms, 0);
                history.Loading(timeS).CopyTo(terms, CurveSizes.Length);
                double progress = history.Progress(timeS);
                (terms[own], terms[own + 1], terms[own + 2]) = (1, progress, 4 * progress * (1 - progress));
                return new Observation(terms, cell.Sign * (reading - cell.Offset) / topLoad, double.Hypot(error / topLoad, LeastError));
            }

            bool isHeld = run.Kind == RunKind.Holds;
            double rowError = isHeld ? 0 : RowError * topLoad;
            observations.AddRange(cell.Rests.Select(rest => Observe(rest.TimeS, 0, rest.Level.Mean, double.Hypot(rest.Level.Error, rowError))));
            foreach (SteadyPoint point in cell.Points)
            {
                double load = coefficient * point.Speed * point.Speed;
                double error = isHeld ? Error(point, read(point), load, inertia) : double.Hypot(RowOwnError * load, rowError);
                loaded.Add((point, Observe(point.TimeS, point.Speed, read(point).Mean - (cell.Sign * inertia * point.Acceleration), error)));
                observations.Add(loaded[^1].Observation);
            }
        }

        // Most stands have no friction to speak of, and a few have much. The run must show it clearly to count as one of those.
        Regression? sticky = Regression.Fit(observations, [.. sizes.Select((size, i) => i == shared - 1 ? StickyFriction : size)]);
        Estimate? friction = sticky?[shared - 1] is { } found && Math.Abs(found.Value) > found.HalfWidth + (2 * UsualFriction) ? found : null;
        if ((friction is null ? Regression.Fit(observations, sizes) : sticky) is not { } fit)
        {
            return null;
        }

        double[] knots = [.. Enumerable.Range(0, Knots).Select(i => double.Lerp(slowest, top, i / (Knots - 1.0)))];
        Estimate[] heights = [.. knots.Select(speed => fit.Of(Powers(speed / top, scale: coefficient)))];
        if (!heights.All(height => height is { IsFinite: true, Value: > 0 }))
        {
            return null;
        }

        double Tared(Observation each) => topLoad * (each.Value - fit.ValueOf(each.Terms) + fit.ValueOf(each.Terms[..CurveSizes.Length]));
        double Zero(TaredCell cell, int run) => cell.Offset + (cell.Sign * topLoad * fit[shared + (RunTerms * run)].Value);
        return new LoadCurve(
            new CoefficientCurve(knots, [.. heights.Select(height => height.Value)], [.. heights.Select(height => height.HalfWidth)]),
            [.. loaded.Select(each => new LoadPoint(each.Point, Tared(each.Observation)))],
            cells.Index().ToDictionary(each => each.Item.Key, each => Zero(each.Item.Value, each.Index)),
            topLoad * Math.Abs(friction?.Value ?? 0));
    }

    private static double[] Powers(double share, double scale) => [.. CurveSizes.Select((_, power) => scale * Math.Pow(share - Middle, power))];

    /// <summary>The cell's own noise, and the speed's, which enters through the square law and through the rotor's acceleration.</summary>
    private static double Error(SteadyPoint point, Level level, double load, double inertia)
    {
        double ofSpeed = 2 * load * point.SpeedError / point.Speed;
        double ofAcceleration = point.Window.Length > 0 ? inertia * point.SpeedError * Math.Sqrt(12) / point.Window.Length : 0;
        return double.Hypot(double.Hypot(level.Error, LeastOwnError * load), double.Hypot(ofSpeed, ofAcceleration));
    }

    /// <summary>What a run's cells had been through by each moment. A run without a clock has no history.</summary>
    private sealed class History
    {
        private const double MomentS = 0.1, TurnShare = 0.01;

        private readonly double[] times = [];
        private readonly double[][] loadings = [];

        public History(Run run, double top)
        {
            double[] clock = run.Speed.Series.TimeS;
            int moments = (int)Math.Min((clock[^1] - clock[0]) / MomentS, MostMoments);
            if (!run.Recording.HasTime || run.Kind == RunKind.Table || moments < 2)
            {
                return;
            }

            times = [.. Enumerable.Range(0, moments + 1).Select(i => double.Lerp(clock[0], clock[^1], (double)i / moments))];
            loadings = [.. Enumerable.Range(0, CreepLagsS.Length + 1).Select(_ => new double[times.Length])];
            double[] gains = [.. CreepLagsS.Select(lagS => 1 - Math.Exp((times[0] - times[1]) / lagS))];
            double held = 0;
            for (int i = 1; i < times.Length; i++)
            {
                double load = Math.Pow(run.Speed.Series.At(times[i]) / top, 2);
                for (int lag = 0; lag < gains.Length; lag++)
                {
                    loadings[lag][i] = double.Lerp(loadings[lag][i - 1], load, gains[lag]);
                }

                bool hasMoved = Math.Abs(load - held) > TurnShare;
                (loadings[^1][i], held) = hasMoved ? (Math.Sign(load - held), load) : (loadings[^1][i - 1], held);
            }
        }

        /// <summary>The load through each lag of creep, and then the way in which it last moved.</summary>
        public double[] Loading(double timeS) => [.. loadings.Select(loading => Sample.Interpolate(times, loading, timeS))];

        public double Progress(double timeS) => times.Length > 0 ? Math.Clamp((timeS - times[0]) / (times[^1] - times[0]), 0, 1) : 0;
    }
}
