namespace HilBench.Logs.RunLogs;

/// <summary>The constants of PX4's ULog format that run logs use.</summary>
internal static class ULog
{
    /// <summary>The version of HilBench's own topics and keys, not of ULog.</summary>
    public const int RunLogVersion = 1;
    public const int FileHeaderBytes = 16;
    public const int MessageHeaderBytes = 3;

    public const byte FlagBits = (byte)'B';
    public const byte Format = (byte)'F';
    public const byte Info = (byte)'I';
    public const byte MultiInfo = (byte)'M';
    public const byte Parameter = (byte)'P';
    public const byte Subscription = (byte)'A';
    public const byte Data = (byte)'D';
    public const byte Text = (byte)'L';

    public static ReadOnlySpan<byte> Magic => [0x55, 0x4C, 0x6F, 0x67, 0x01, 0x12, 0x35];
}
