namespace HilBench.Devices;

/// <summary>A device cannot be used. The message is one line that names the device, the cause and the mend.</summary>
public sealed class DeviceException : Exception
{
    internal DeviceException(string device, string causeAndMend, Exception? inner = null)
        : base($"{device}: {causeAndMend}".ReplaceLineEndings(" "), inner)
    {
    }
}
