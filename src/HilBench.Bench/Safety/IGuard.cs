namespace HilBench.Bench.Safety;

/// <summary>Watches for one kind of danger while the bench is armed. It allocates only when it trips.</summary>
internal interface IGuard
{
    /// <param name="nowMicros">The tick's time.</param>
    /// <param name="started">False during the start-up time, when the throttle is zero and a device may not have power yet.</param>
    Trip? Check(long nowMicros, bool started);
}
