namespace HilBench.Lab;

/// <summary>How <see cref="LabRig.Open"/> opens a rig.</summary>
public sealed class LabOptions
{
    /// <summary>
    /// Your word that the rig is guarded, and that its propellers may turn without warning. Without it, a rig that is not virtual
    /// is refused.
    /// </summary>
    public bool ArmRealRig { get; init; }

    /// <summary>The folder that keeps every run's log and report, and the units' baselines.</summary>
    public string Workspace { get; init; } = RunFolder.DefaultWorkspace;

    /// <summary>Picks a virtual rig's noise. The same seed gives the same readings.</summary>
    public int? Seed { get; init; }

    /// <summary>Faults to inject into a virtual rig, each written as for <c>--fault</c>, such as <c>chipped-propeller=0.05</c>.</summary>
    public IReadOnlyList<string> Faults { get; init; } = [];

    /// <summary>Stops the motors, as a safety stop.</summary>
    public CancellationToken Cancellation { get; init; }
}
