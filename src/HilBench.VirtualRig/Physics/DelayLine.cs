namespace HilBench.VirtualRig.Physics;

/// <summary>Gives back each value a whole number of physics steps later.</summary>
internal sealed class DelayLine(double delayS)
{
    private readonly double[] ring = new double[(int)Math.Round(delayS / VirtualUnit.StepS) + 1];
    private int head;

    public double Shift(double value)
    {
        ring[head] = value;
        head = head + 1 == ring.Length ? 0 : head + 1;
        return ring[head];
    }
}
