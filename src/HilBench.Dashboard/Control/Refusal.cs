namespace HilBench.Dashboard.Control;

/// <summary>A sound request that cannot be obeyed as things stand. The message gives the cause and the mend.</summary>
internal sealed class Refusal(string message) : Exception(message);
