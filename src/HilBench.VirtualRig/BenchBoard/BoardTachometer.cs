using HilBench.Devices.BenchBoard;
using HilBench.VirtualRig.Physics;

namespace HilBench.VirtualRig.BenchBoard;

/// <summary>The board's timing of tachometer edges. With no new edge it repeats the last period, and then reports the silence.</summary>
internal sealed class BoardTachometer(BoardTicks ticks, double pulsesPerTurn, VirtualSensors sensors)
{
    private const double StandstillTicks = BoardFrames.TicksPerSecond / 4.0;

    private double edgesDue;
    private double periodTicks;
    private double silentTicks;

    /// <summary>An edge came in the latest telemetry period.</summary>
    public bool HasNewEdge { get; private set; }

    /// <summary>Call it once each telemetry period. Zero is a rotor at rest.</summary>
    public uint TakePeriod(double elapsedS)
    {
        double edgesPerS = sensors.ReadEdgeRate(2 * Math.PI / pulsesPerTurn);
        edgesDue += Math.Max(0, edgesPerS) * elapsedS;
        int edges = (int)edgesDue, counted = sensors.CountEdges(edges);
        edgesDue -= edges;
        HasNewEdge = counted > 0;
        if (HasNewEdge)
        {
            periodTicks = ticks.Reciprocal(pulsesPerTurn, edgesPerS * 2 * Math.PI / pulsesPerTurn) * edges / counted;
            silentTicks = edgesDue * periodTicks * counted / edges;
            return periodTicks < StandstillTicks ? (uint)Math.Round(periodTicks) : 0;
        }

        silentTicks += elapsedS * BoardFrames.TicksPerSecond;
        periodTicks = silentTicks < StandstillTicks ? periodTicks : 0;
        return periodTicks is > 0 and < StandstillTicks ? (uint)Math.Round(Math.Max(periodTicks, silentTicks)) : 0;
    }
}
