using HilBench.Allocation;
using HilBench.Files;

namespace HilBench.Flight;

/// <summary>The names by which users choose an allocation method.</summary>
internal static class MethodNames
{
    public const string Default = "bda";

    private static readonly OrderedDictionary<string, AllocationMethod> Methods = new()
    {
        ["ga"] = AllocationMethod.Geometric,
        ["da"] = AllocationMethod.Differential,
        ["ada"] = AllocationMethod.Augmented,
        ["nda"] = AllocationMethod.Normalized,
        ["nda-no-nullspace"] = AllocationMethod.NormalizedWithoutNullspace,
        ["pda"] = AllocationMethod.Power,
        ["bda"] = AllocationMethod.Bounded,
    };

    /// <summary>In the paper's order, then ours.</summary>
    public static IReadOnlyList<string> All => Methods.Keys;

    public static AllocationMethod Parse(string name, string place = "--method") => Methods.TryGetValue(name, out AllocationMethod method)
        ? method
        : throw new InputException(place, $"unknown method \"{name}\". Use one of: {string.Join(", ", All)}.");

    public static string Name(this AllocationMethod method) => Methods.First(pair => pair.Value == method).Key;
}
