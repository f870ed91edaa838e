namespace HilBench.Devices.Header;

/// <summary>A falling edge of a pin.</summary>
/// <param name="TimeMicros">When it fell, on the host's clock.</param>
/// <param name="Number">Its place among all of the pin's edges, so that dropped ones show.</param>
internal readonly record struct Edge(long TimeMicros, uint Number);

/// <summary>The edges of a pin, timed as they fall and kept until they are read. When too many wait, the oldest are dropped.</summary>
internal interface IEdgeSource : IDisposable
{
    /// <summary>The most that Linux keeps for a pin.</summary>
    const int Capacity = 1024;

    /// <summary>No more edges will come, whatever the pin does.</summary>
    bool HasFailed { get; }

    /// <summary>Takes the oldest edge that waits. It does not block, allocate or throw.</summary>
    bool TryRead(out Edge edge);
}
