using HilBench.Allocation.Geometry;
using HilBench.Bench.ClosedLoop;
using HilBench.Bench.Plans;
using HilBench.Bench.Rigs;
using HilBench.Files;
using HilBench.Files.Toml;
using HilBench.Flight;
using HilBench.Identification;
using HilBench.Verdicts.Checks;

namespace HilBench.Lab.Checks;

/// <summary>All that a check is to do. Building one proves the input good, so that no mistake in it comes to light with a rotor turning.</summary>
/// <param name="Rig">As its file describes it.</param>
/// <param name="Plan">What each unit is taken through.</param>
/// <param name="Units">In the order of their turns.</param>
/// <param name="Workspace">Keeps the runs.</param>
internal sealed record CheckRequest(RigSpec Rig, Plan Plan, IReadOnlyList<(int Arm, Baseline Baseline)> Units, Workspace Workspace)
{
    /// <summary>The plan's, unless some of its measurements were switched off.</summary>
    public CheckSettings Settings { get; init; } = CheckSettings.Of(Plan.Check);

    public string? JUnitPath { get; init; }

    /// <summary>With the airframe as its allocator believes it.</summary>
    public (Mission Mission, Airframe Believed)? Mission { get; private init; }

    /// <summary>What to fly with the rig in the loop, once all else has passed.</summary>
    public Trajectory? Flight { get; private init; }

    /// <param name="airframe">As its file describes it.</param>
    /// <param name="method">Its allocator.</param>
    /// <param name="trajectories">None for the plan's.</param>
    /// <param name="inTheLoop">Ends with the plan's flight on the rig.</param>
    public CheckRequest WithMission(Airframe airframe, FlightMethod method, IReadOnlyList<string> trajectories, bool inTheLoop)
    {
        RigFlight.RequireArms(Rig, airframe);
        if (inTheLoop && Units.Count < Rig.Arms.Count)
        {
            throw new InputException("--fly", "drives every arm of the rig, so all must be checked first. Leave out --unit.");
        }

        if (trajectories.Count > MissionSettings.MaxTrajectories)
        {
            throw new InputException("--trajectory", $"was given more than {MissionSettings.MaxTrajectories} times. Give fewer.");
        }

        ArmLayout layout = airframe.Layout();
        Trajectory[] flown = trajectories.Count > 0
            ? [.. trajectories.Select(text => Trajectory.Parse(text))]
            : [.. Settings.Mission.Trajectories.Select(value => OfPlan(value, layout)).DistinctBy(trajectory => trajectory.Name)];
        Array.ForEach(flown, trajectory => new FlightSetup(airframe, method, trajectory).RequireSuited(layout));

        var mission = new Mission(Verdicts.Checks.Mission.Conditioned(airframe), method, flown, Settings.Mission);
        Airframe believed = mission.Fitted(OnAirframe(Units.Select(unit => unit.Baseline.Record))).Airframe;
        return this with { Mission = (mission, believed), Flight = inTheLoop ? OfPlan(Settings.Mission.Flight, layout) : null };
    }

    /// <summary>One record for each of <see cref="Units"/>, with the airframe's arm that it stands for.</summary>
    public IReadOnlyList<(int Arm, CalibrationRecord Record)> OnAirframe(IEnumerable<CalibrationRecord> records) =>
        [.. Units.Zip(records, (unit, record) => (Rig.Arms[unit.Arm].AirframeArm, record))];

    // A file that a plan names is looked for beside the plan first. One plan serves every airframe, so one that banks moves in place of rolling.
    private Trajectory OfPlan(TomlValue value, ArmLayout layout)
    {
        string beside = Path.Combine(Path.GetDirectoryName(Plan.Check.FileName) ?? "", value.Text());
        Trajectory named = Trajectory.Parse(File.Exists(beside) ? beside : value.Text(), value.Place);
        return layout.WhyNot(named) is null ? named : Trajectory.Parse("move");
    }
}
