using HilBench.Bench;
using HilBench.Bench.Plans;
using HilBench.Dashboard.Runs;
using HilBench.Flight;
using HilBench.Lab;
using HilBench.Lab.Checks;
using HilBench.Reports.Pages;

namespace HilBench.Dashboard;

/// <summary>What the page offers, and where it listens and writes. All of it is read before the server starts.</summary>
internal sealed record ServeOptions
{
    public const int DefaultPort = 8440;

    public static IEnumerable<Plan> ShippedPlans =>
        ShippedFiles.Names("plans").Select(name => PlanFile.Shipped(Path.GetFileNameWithoutExtension(name)));

    /// <summary>On 127.0.0.1. Zero takes any that is free.</summary>
    public int Port { get; init; } = DefaultPort;

    public string Workspace { get; init; } = RunFolder.DefaultWorkspace;

    /// <summary>Each under a name of its own.</summary>
    public IReadOnlyList<Plan> Plans { get; init; } = [.. ShippedPlans];

    public Airframe Airframe { get; init; } = Airframe.Parse(ShippedFiles.Text("airframes/reference-hexa.toml"), "reference-hexa.toml");

    /// <summary>Beside the built-in ones.</summary>
    public IReadOnlyList<Trajectory> Trajectories { get; init; } = [];

    /// <summary>One for all units, or one for each by its name. A unit with none takes its newest in the workspace.</summary>
    public IReadOnlyList<StoredCalibration> Calibrations { get; init; } = [];

    /// <summary>What a check holds each unit against. A unit with none takes its baseline in the workspace.</summary>
    public IReadOnlyList<Baseline> Baselines { get; init; } = [];

    /// <summary>Measures how long a page has been silent.</summary>
    public TimeProvider Time { get; init; } = TimeProvider.System;

    /// <summary>Told of each run's start, arming, trips and stop.</summary>
    public Action<string, Tone>? Events { get; init; }
}
