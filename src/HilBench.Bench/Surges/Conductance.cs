namespace HilBench.Bench.Surges;

/// <summary>
/// The conductance of <see cref="SurgeLaw"/> for one direction. A staircase's small moves give a first value. Full-range trials then
/// loosen it from a cautious one, each by no more than the last one's measured surge proves safe.
/// </summary>
/// <param name="firstGuessS">Until a move has been measured.</param>
/// <param name="limitA">The rig's <c>max_current</c>.</param>
internal sealed class Conductance(double firstGuessS, double limitA)
{
    // A sensor that averages over 50 ms shows only a third of a small rotor's short surge, and all of a long one.
    private const double CautionForLongSurges = 3;
    private const double CautionOverGuess = 1.5;
    private const double MaxLoosening = 2;

    // A surge can grow faster than its lead. So a loosening by more than this aims at only a share of the room.
    private const double ShortStride = 1.6;
    private const double UseAfterLongStride = 0.8;

    // A move that asked for less than this share of the room shows mostly ripple.
    private const double LeastDemand = 0.1;
    private const double CloseEnoughUse = 0.9;

    // An ESC that limits its own current draws no more when the law is loosened by so much that another would.
    private const double TellingShareOfLimit = 0.08;
    private const double SameShareOfLimit = 0.02;

    private readonly double firstGuessS = firstGuessS;
    private (SurgeMeter Move, double Siemens)? lastTrial;
    private double smallMovesS = firstGuessS;
    private double? largeMovesS;

    /// <summary>Trials have found it, or an earlier calibration has.</summary>
    public bool IsSettled { get; private set; }

    /// <summary>For a move of any size. Zero where the unit stays within the limits by itself.</summary>
    public double OfLargeMoves => largeMovesS ?? Math.Max(CautionForLongSurges * smallMovesS, CautionOverGuess * firstGuessS);

    /// <summary>For a move of about a staircase's size.</summary>
    public double OfSmallMoves => largeMovesS == 0 ? 0 : smallMovesS;

    /// <summary>Trials have begun, so <see cref="OfLargeMoves"/> is measured.</summary>
    public bool WasTried => largeMovesS is not null;

    public void Adopt(double siemens) => (largeMovesS, IsSettled) = (siemens, true);

    public void LearnFromSmallMove(SurgeMeter move)
    {
        if (move.Demand >= LeastDemand)
        {
            smallMovesS *= Math.Max(move.Use / move.Demand, 1 / MaxLoosening);
        }
    }

    /// <param name="move">As it was measured.</param>
    /// <param name="wasCapped">The ESC held its duty down. It will surge more when it is cool, so the trial proves nothing.</param>
    public void LearnFromTrial(SurgeMeter move, bool wasCapped)
    {
        if (IsSettled)
        {
            return;
        }

        double used = OfLargeMoves;
        if (wasCapped)
        {
            (largeMovesS, IsSettled) = (Math.Max(used * move.Use, CautionOverGuess * Math.Max(smallMovesS, firstGuessS)), true);
            return;
        }

        bool needsNoLaw = (!move.WasHeldBack || IsPlateau(move, used)) && move.Use < 1;
        largeMovesS = needsNoLaw ? 0 : used / Loosening(move.Use);
        IsSettled = needsNoLaw || move.Use >= CloseEnoughUse;
        lastTrial = (move, used);
    }

    private static double Loosening(double use) => Math.Min(1 / use, Math.Clamp(UseAfterLongStride / use, ShortStride, MaxLoosening));

    private bool IsPlateau(SurgeMeter move, double used)
    {
        if (lastTrial is not var (before, usedBefore))
        {
            return false;
        }

        bool wasLoosened = before.SurgeA * ((usedBefore / used) - 1) >= TellingShareOfLimit * limitA;
        bool surgeIsSame = Math.Abs(move.SurgeA - before.SurgeA) < SameShareOfLimit * limitA;
        bool peakIsSame = Math.Abs(move.PeakA - before.PeakA) < SameShareOfLimit * limitA;
        return wasLoosened && surgeIsSame && peakIsSame;
    }
}
