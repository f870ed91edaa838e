using System.Text.Json.Nodes;

namespace HilBench.Bench.Setup;

internal enum Health
{
    Ok,
    Warning,

    /// <summary>A run would be refused, would trip, or could not be trusted.</summary>
    Problem,
}

/// <summary>One thing that <see cref="Doctor"/> looked at. Unless it is well, the text ends with the mend.</summary>
internal sealed record Finding(Health Health, string Subject, string Text)
{
    /// <summary>The device could not be opened, or reports a fault of its own.</summary>
    public bool IsDeviceFault { get; init; }

    public string Status => Health.ToString().ToLowerInvariant();
}

/// <summary>All that <see cref="Doctor"/> found.</summary>
internal sealed record Checkup(IReadOnlyList<Finding> Findings, IReadOnlyList<PortInfo> Ports, bool IsVirtual)
{
    public bool IsReady => Findings.All(finding => finding.Health != Health.Problem);

    public JsonObject ToJson() => new()
    {
        ["verdict"] = IsReady ? "pass" : "fail",
        ["virtual"] = IsVirtual,
        ["findings"] = new JsonArray(
            [.. Findings.Select(
                finding => new JsonObject { ["status"] = finding.Status, ["subject"] = finding.Subject, ["text"] = finding.Text })]),
        ["ports"] = PortInfo.ToJson(Ports),
    };
}
