using HilBench.Files;
using HilBench.Identification;
using HilBench.Lab;
using HilBench.Lab.Starter;

namespace HilBench.Testing;

/// <summary>Parts that people put together, and whether the files that <c>init</c> writes for them work with no edit.</summary>
internal static class OrdinaryBuilds
{
    /// <summary>Common combinations of 3 to 22 inches, by propeller, cells and Kv.</summary>
    public static IReadOnlyList<(string Propeller, int Cells, double Kv)> Common { get; } =
    [
        ("5x4.3x3", 4, 2400), ("5x4.3x3", 6, 1750), ("3x3x3", 4, 3600), ("3x2", 2, 7000), ("3.5x2.8x3", 6, 2500), ("4x2.5", 4, 2800),
        ("6x4x3", 6, 1500), ("7x3.5x3", 6, 1300), ("8x4.5", 3, 1100), ("9.4x5", 4, 920), ("10x4.5", 3, 920), ("12x4.5", 6, 410),
        ("13x4.4", 4, 580), ("15x5", 6, 380), ("18x6.1", 6, 300), ("22x6.6", 12, 150),
    ];

    /// <summary>The first seeds are the common builds as they are. Later ones scatter their diameter, pitch and Kv.</summary>
    public static Build Draw(int seed)
    {
        (string propeller, int cells, double kv) = Common[seed % Common.Count];
        var random = new Random(BitConverter.ToInt32(System.Security.Cryptography.SHA256.HashData(BitConverter.GetBytes(seed))));
        double Scatter(double share) => seed < Common.Count ? 1 : 1 + (share * ((2 * random.NextDouble()) - 1));
        PropellerSize size = PropellerSize.Parse(propeller, "propeller");
        double diameterM = Math.Clamp(size.DiameterM * Scatter(0.1), 3 * PropellerSize.InchM, 22 * PropellerSize.InchM);
        return new Build(size with { DiameterM = diameterM, PitchM = size.PitchM * Scatter(0.2) }, cells, Rpm.ToRadPerS(kv * Scatter(0.15)))
        {
            HasServo = ((seed / Common.Count) + seed) % 2 == 1,
        };
    }

    /// <summary>Calibrates, checks with other noise, and flies in the loop: <c>roll:2</c> with a servo, and else <c>move</c>.</summary>
    /// <returns>All that went wrong, or that a user would be warned of.</returns>
    public static List<string> Try(Build build, int seed, string folder)
    {
        (string rigFile, string airframeFile) = (Path.Combine(folder, "rig.toml"), Path.Combine(folder, "airframe.toml"));
        OutputFile.WriteText(rigFile, StarterRig.Text(build));
        OutputFile.WriteText(airframeFile, StarterAirframe.Text(build));
        LabRig Open(int noise) => LabRig.Open(rigFile, new LabOptions { Workspace = Path.Combine(folder, "runs"), Seed = noise });
        var problems = new List<string>();
        try
        {
            using LabRig first = Open((2 * seed) + 1), second = Open((2 * seed) + 2);
            CalibrationRecord record = first.Calibrate();
            problems.AddRange(record.Warnings.Select(warning => $"warning: {warning}"));
            if (second.Check(record) is { Verdict: not CheckVerdict.Pass } check)
            {
                problems.Add($"check: {check}");
            }

            if (second.Fly(airframeFile, build.HasServo ? "roll:2" : "move", [record]) is { Completed: false } flight)
            {
                problems.Add($"flight: {flight}");
            }
        }
        catch (Exception error) when (error is SafetyStopException or InputException)
        {
            problems.Add($"stopped: {error.Message}");
        }

        return problems;
    }
}
