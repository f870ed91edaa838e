using System.Text.Json.Nodes;
using HilBench.Allocation;
using HilBench.Files;
using HilBench.Flight.Programs;

namespace HilBench.Flight.Comparison;

/// <summary>One method on one trajectory.</summary>
/// <param name="Method">The allocator.</param>
/// <param name="Trajectory">What it flew.</param>
/// <param name="Flights">In the order of their seeds.</param>
/// <param name="Ticks">Pooled over the flights that completed.</param>
internal sealed record Cell(FlightMethod Method, Trajectory Trajectory, FlightMetrics[] Flights, TickDistributions Ticks)
{
    public int Completed => Flights.Count(flight => flight.Completed);

    public bool AlwaysCompleted => Completed == Flights.Length;

    public string Score => $"{Completed}/{Flights.Length}";

    /// <summary>A figure of each flight that completed. One that diverged flew less, so its figures do not compare.</summary>
    public double[] Samples(Func<FlightMetrics, double> figure) => [.. Flights.Where(flight => flight.Completed).Select(figure)];

    public double? Mean(Func<FlightMetrics, double?> figure) => Flights.Where(flight => flight.Completed).Average(figure);

    /// <summary>How the first flight that diverged did so; null if none did.</summary>
    public string? Divergence => Flights.Select(flight => flight.Divergence).FirstOrDefault(why => why is not null);
}

/// <summary>Welch's tests of <c>nda</c> against <c>pda</c>. A sample is one flight's RMS error, as its ticks are correlated.</summary>
internal sealed record NdaAgainstPda(Trajectory Trajectory, WelchTest? LinearVelocity, WelchTest? AngularVelocity);

internal sealed record CampaignResult(Campaign Campaign, IReadOnlyList<Cell> Cells)
{
    /// <summary>The method that power is compared with: <c>pda</c> as in the paper, or else the first.</summary>
    public FlightMethod PowerBaseline => Campaign.Methods.Contains(AllocationMethod.Power) ? AllocationMethod.Power : Campaign.Methods[0];

    /// <summary>For each trajectory on which at least one of the two tests can be made.</summary>
    public IEnumerable<NdaAgainstPda> Tests =>
        from nda in Cells
        where nda.Method == AllocationMethod.Normalized
        let pda = Find(AllocationMethod.Power, nda.Trajectory)
        where pda is not null
        let tests = new NdaAgainstPda(
            nda.Trajectory, Test(nda, pda, flight => flight.Rms.LinearVelocityMPerS), Test(nda, pda, flight => flight.Rms.AngularVelocityRadPerS))
        where (tests.LinearVelocity ?? tests.AngularVelocity) is not null
        select tests;

    public IEnumerable<ProgramMethod> Programs => Campaign.Methods.OfType<ProgramMethod>();

    /// <summary>For each program that ended a flight, how often, and the first cause.</summary>
    public IEnumerable<string> ProgramFailures =>
        from cell in Cells
        where cell.Method is ProgramMethod
        from flight in cell.Flights
        where flight.Status == FlightStatus.ControllerFailed
        group (cell.Trajectory, flight.Divergence) by cell.Method into failed
        select $"{failed.Key.Name()} failed in {failed.Count()} of its flights. On {failed.First().Trajectory.Name}, {failed.First().Divergence}.";

    /// <summary>The headings of a table made by <see cref="Rows"/>.</summary>
    public IEnumerable<string> Header => Campaign.Methods.Select(method => method.Name()).Prepend("trajectory");

    public Cell? Find(FlightMethod method, Trajectory trajectory) =>
        Cells.FirstOrDefault(cell => cell.Method == method && ReferenceEquals(cell.Trajectory, trajectory));

    /// <summary>A row for each trajectory, with a column for each method.</summary>
    public IEnumerable<IEnumerable<string>> Rows(Func<Cell, string> text) =>
        Cells.Chunk(Campaign.Methods.Count).Select(row => row.Select(text).Prepend(row[0].Trajectory.Name));

    public double? PowerRatio(Cell cell) =>
        Find(PowerBaseline, cell.Trajectory)?.Mean(flight => flight.MeanPowerW) is > 0 and double baseline
            ? cell.Mean(flight => flight.MeanPowerW) / baseline
            : null;

    /// <summary>The document of <c>compare --json</c>.</summary>
    public JsonObject ToJson() => new()
    {
        ["format_version"] = 1,
        ["airframe"] = Campaign.Airframe.Name,
        ["conditions"] = new JsonArray([.. Campaign.Airframe.Conditions.Describe().Select(phrase => JsonValue.Create(phrase))]),
        ["first_seed"] = Campaign.FirstSeed,
        ["seeds"] = Campaign.Seeds,
        ["power_baseline"] = PowerBaseline.Name(),
        ["programs"] = new JsonObject(Programs.Select(program => KeyValuePair.Create<string, JsonNode?>(program.Name(), program.Command.Text))),
        ["results"] = new JsonArray([.. Cells.Select(ToJson)]),
        ["nda_against_pda"] = new JsonArray([.. Tests.Select(tests => new JsonObject
        {
            ["trajectory"] = tests.Trajectory.Name,
            ["linear_velocity"] = ToJson(tests.LinearVelocity),
            ["angular_velocity"] = ToJson(tests.AngularVelocity),
        })]),
    };

    private static WelchTest? Test(Cell first, Cell second, Func<FlightMetrics, double> figure) =>
        WelchTest.Of(first.Samples(figure), second.Samples(figure));

    private static JsonObject? ToJson(WelchTest? test) => test is null ? null : new()
    {
        ["nda_mean"] = test.FirstMean,
        ["pda_mean"] = test.SecondMean,
        ["t"] = test.T,
        ["degrees_of_freedom"] = test.DegreesOfFreedom,
        ["p"] = test.P,
    };

    private static JsonArray Quantiles(Histogram histogram, double factor = 1) =>
        [.. ((double[])[0.05, 0.25, 0.5, 0.75, 0.95]).Select(share => JsonValue.Create(factor * histogram.Quantile(share)))];

    private JsonObject ToJson(Cell cell) => new()
    {
        ["method"] = cell.Method.Name(),
        ["trajectory"] = cell.Trajectory.Name,
        ["flights_completed"] = cell.Completed,
        ["linear_velocity_rms_m_s"] = cell.Mean(flight => flight.Rms.LinearVelocityMPerS),
        ["angular_velocity_rms_rad_s"] = cell.Mean(flight => flight.Rms.AngularVelocityRadPerS),
        ["position_rms_m"] = cell.Mean(flight => flight.Rms.PositionM),
        ["attitude_rms_rad"] = cell.Mean(flight => flight.Rms.AttitudeRad),
        ["peak_speed_rpm"] = cell.Mean(flight => Rpm.From(flight.PeakSpeedRadPerS)),
        ["mean_power_w"] = cell.Mean(flight => flight.MeanPowerW),
        ["servo_travel_rad_s"] = cell.Mean(flight => flight.ServoTravelRadPerS),
        ["rotor_travel_rad_s2"] = cell.Mean(flight => flight.RotorTravelRadPerS2),
        ["divergence"] = cell.Divergence,
        ["power_ratio"] = PowerRatio(cell),
        ["quantiles"] = cell.Completed == 0 ? null : new JsonObject
        {
            ["linear_velocity_m_s"] = Quantiles(cell.Ticks.LinearVelocityMPerS),
            ["angular_velocity_rad_s"] = Quantiles(cell.Ticks.AngularVelocityRadPerS),
            ["position_m"] = Quantiles(cell.Ticks.PositionM),
            ["attitude_rad"] = Quantiles(cell.Ticks.AttitudeRad),
            ["speed_rpm"] = Quantiles(cell.Ticks.SpeedRadPerS, Rpm.From(1)),
        },
    };
}
