using System.Collections.Immutable;
using HilBench.Bench.Loop;
using HilBench.Dashboard.Telemetry;
using HilBench.Files;
using HilBench.Lab.Points;

namespace HilBench.Dashboard.Control;

/// <summary>The steady points of one manual drive. Any thread may take or read them, until the run's end closes the book.</summary>
/// <param name="bench">The connected rig.</param>
/// <param name="arms">Those that are driven. A point is taken of each.</param>
/// <param name="samples">Their readings.</param>
internal sealed class PointBook(TestBench bench, int[] arms, ArmSamples samples)
{
    private const int MaxPoints = 1000;
    private const int MaxNoteLength = 200;

    private readonly Lock gate = new();
    private volatile ImmutableList<HandPoint> points = [];
    private bool closed;

    public IReadOnlyList<HandPoint> Points => points;

    public bool ReadingsAreSteady => arms.All(arm => samples.Window(arm)?.IsSteady == true);

    /// <returns>False, with nothing taken, unless every driven unit is steady.</returns>
    public bool TryTake(string? note)
    {
        if (note?.Length > MaxNoteLength)
        {
            throw new InputException("note", $"has more than {MaxNoteLength} characters. Shorten it.");
        }

        var taken = new List<HandPoint>();
        foreach (int arm in arms)
        {
            if (samples.Window(arm) is not { IsSteady: true } window)
            {
                return false;
            }

            taken.Add(window.ToPoint(bench.Rig.Arms[arm].Name, UserText.Printable(note ?? "")));
        }

        lock (gate)
        {
            if (points.Count + taken.Count > MaxPoints)
            {
                throw new Refusal($"A run holds at most {MaxPoints} points. Disarm, and begin another.");
            }

            points = closed ? points : points.AddRange(taken);
            return !closed;
        }
    }

    /// <returns>All that it will ever hold.</returns>
    public IReadOnlyList<HandPoint> Close()
    {
        lock (gate)
        {
            closed = true;
            return points;
        }
    }
}
