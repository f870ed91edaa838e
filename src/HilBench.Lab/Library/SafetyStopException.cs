namespace HilBench.Lab;

/// <summary>The supervisor stopped the rig. What was recorded is kept, and the rig stays stopped until it is opened again.</summary>
public sealed class SafetyStopException : Exception
{
    internal SafetyStopException(string message)
        : base(message)
    {
    }
}
