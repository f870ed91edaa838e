using HilBench.Allocation;
using HilBench.Flight;

namespace HilBench.Cli;

/// <summary>What each allocator is, for the help of every option that names one.</summary>
internal static class MethodHelp
{
    /// <summary>A line for each method, to follow an option's own description.</summary>
    public static string Lines => string.Concat(MethodNames.All.Select(name => $"\n{name}: {InWords(MethodNames.Parse(name))}"));

    private static string InWords(AllocationMethod method) => method switch
    {
        AllocationMethod.Geometric => "geometric; a plain mixer that ignores the actuators' lag.",
        AllocationMethod.Differential => "differential; commands rates of change, and needs an accelerometer.",
        AllocationMethod.Augmented => "augmented differential; uses tilt and speed feedback instead.",
        AllocationMethod.Normalized => "normalized differential; keeps within fixed rate limits.",
        AllocationMethod.NormalizedWithoutNullspace => "the same, without evening out the rotors' speeds.",
        AllocationMethod.Power => "power-aware differential; its limits change with the rotor's speed.",
        AllocationMethod.Bounded => "bounded differential; the best fit within each actuator's own limits.",
        _ => throw new ArgumentOutOfRangeException(nameof(method), method, "This method has no line of help."),
    };
}
