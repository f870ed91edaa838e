namespace HilBench.Devices;

/// <summary>Where a driver puts each sample, once, from <see cref="IDevice.Poll"/>. A missing sample is not published.</summary>
internal interface IReadingSink
{
    /// <param name="arm">Its index in the rig, or <see cref="SensorRole.WholeRig"/>.</param>
    /// <param name="channel">What was measured.</param>
    /// <param name="value">In SI.</param>
    /// <param name="timeMicros">
    /// When it was measured, on the host's clock. Null where a stall has made that unknown: the sample is then used, and not logged.
    /// </param>
    /// <param name="suspect">The driver knows that it cannot be true. It is logged, and not used.</param>
    void Publish(int arm, Channel channel, double value, long? timeMicros, bool suspect = false);

    /// <summary>The device itself was heard just now, and says that it asked for this sample and got none.</summary>
    void Miss(int arm, Channel channel)
    {
    }
}
