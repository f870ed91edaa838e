namespace HilBench.Allocation;

/// <summary>What is broken on an arm. The caller detects a fault; the allocator works round it.</summary>
[Flags]
public enum ArmFaults
{
    /// <summary>The arm is sound.</summary>
    None = 0,

    /// <summary>The rotor gives no thrust, whatever its speed reads. It is commanded to stop.</summary>
    RotorLost = 1,

    /// <summary>The arm stays at its measured tilt.</summary>
    ServoStuck = 2,
}
