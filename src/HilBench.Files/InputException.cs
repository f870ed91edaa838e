namespace HilBench.Files;

/// <summary>A mistake in what the user gave. The message is one line that names the place, the cause and the mend.</summary>
public sealed class InputException : Exception
{
    internal InputException(string place, string causeAndMend, Exception? inner = null)
        : base($"{place}: {causeAndMend}".ReplaceLineEndings(" "), inner)
    {
    }
}
