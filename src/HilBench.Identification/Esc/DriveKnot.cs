namespace HilBench.Identification;

/// <summary>Steady points at about one throttle, or at several throttles that gave one speed.</summary>
/// <param name="Throttle">Their mean.</param>
/// <param name="Drive">Their mean no-load speed at the reference voltage, which is in step with the ESC's duty.</param>
/// <param name="From">The throttle at which the drive reached this.</param>
/// <param name="To">The throttle from which it rose again. Both are the mean unless the knot is flat.</param>
/// <param name="Count">Of points.</param>
internal readonly record struct DriveKnot(double Throttle, double Drive, double From, double To, int Count)
{
    /// <summary>Speeds at one duty differ by up to this share, as the motor warms.</summary>
    public const double SameShare = 0.006;

    private const int MaxKnots = 60;

    public bool IsFlat => To > From;

    /// <summary>Rising knots. Neighbours that are too close to give a slope, or that do not rise, pool into their mean.</summary>
    public static List<DriveKnot> Pooled(IEnumerable<(double Throttle, double Drive)> points)
    {
        (double Throttle, double Drive)[] pairs = [.. points.Order()];
        double gap = pairs[^1].Throttle / MaxKnots;
        var settings = new List<DriveKnot>();
        foreach ((double throttle, double drive) in pairs)
        {
            var knot = new DriveKnot(throttle, drive, throttle, throttle, 1);
            if (settings is [.., var last] && throttle - last.Throttle < gap)
            {
                knot = last.With(knot);
                settings[^1] = knot with { From = knot.Throttle, To = knot.Throttle };
            }
            else
            {
                settings.Add(knot);
            }
        }

        var knots = new List<DriveKnot>();
        foreach (DriveKnot setting in settings)
        {
            DriveKnot knot = setting;
            while (knots is [.., var last] && knot.Drive <= (1 + SameShare) * last.Drive)
            {
                knot = last.With(knot);
                knots.RemoveAt(knots.Count - 1);
            }

            knots.Add(knot);
        }

        return knots;
    }

    public double SlopeTo(DriveKnot higher) => (higher.Drive - Drive) / (higher.From - To);

    private DriveKnot With(DriveKnot higher)
    {
        double share = (double)higher.Count / (Count + higher.Count);
        return new DriveKnot(
            double.Lerp(Throttle, higher.Throttle, share), double.Lerp(Drive, higher.Drive, share), From, higher.To, Count + higher.Count);
    }
}
