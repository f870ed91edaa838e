using System.Buffers.Binary;
using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using HilBench.Files;

namespace HilBench.Logs.RunLogs;

internal readonly record struct LogEvent(double TimeS, string Text, bool IsError);

/// <summary>A run log that has been read. A log cut at any byte opens with all its whole records.</summary>
internal sealed class RunLog
{
    public const long MaxBytes = 2000L << 20;
    public const string Format = "HilBench run log";

    private readonly byte[] file;
    private readonly Dictionary<string, byte[]> info = [];
    private readonly Dictionary<string, Topic> topics = [];
    private readonly Dictionary<ushort, LogTable> tables = [];
    private readonly List<LogEvent> events = [];

    private RunLog(byte[] file, string path)
    {
        this.file = file;
        Path = path;
    }

    public string Path { get; }

    /// <summary>Bytes at the end that are no whole record, as after a power cut.</summary>
    public int UnreadBytes { get; private set; }

    public IReadOnlyCollection<LogTable> Tables => tables.Values;

    public IReadOnlyList<LogEvent> Events => events;

    /// <summary>Whether its rig was virtual. Null where no rig took part.</summary>
    public bool? IsVirtual => bool.TryParse(Info(InfoKeys.Virtual), out bool stated) ? stated : null;

    public DateTimeOffset? StartedAt =>
        DateTimeOffset.TryParse(Info(InfoKeys.StartedAt), CultureInfo.InvariantCulture, out DateTimeOffset at) ? at : null;

    public LogSource Source =>
        field ??= new(System.IO.Path.GetFileName(Path), Convert.ToHexStringLower(SHA256.HashData(file)), Format);

    /// <summary>Whether a file that begins with these bytes is a ULog, or the beginning of one.</summary>
    public static bool Recognises(ReadOnlySpan<byte> start) => start.StartsWith(ULog.Magic) || ULog.Magic.StartsWith(start);

    public static RunLog Read(string path) => Parse(InputFile.ReadBytes(path, MaxBytes), path);

    public static RunLog Parse(byte[] file, string path)
    {
        if (!Recognises(file))
        {
            throw new InputException(path, "is not a run log. Name the run.ulg of a run's folder.");
        }

        var log = new RunLog(file, path);
        int offset = file.Length >= ULog.FileHeaderBytes ? ULog.FileHeaderBytes : 0;
        while (offset > 0 && offset + ULog.MessageHeaderBytes <= file.Length)
        {
            int start = offset + ULog.MessageHeaderBytes;
            int size = BinaryPrimitives.ReadUInt16LittleEndian(file.AsSpan(offset));
            if (start + size > file.Length || !log.Take(file[offset + 2], start, size))
            {
                break;
            }

            offset = start + size;
        }

        log.UnreadBytes = file.Length - offset;
        return log;
    }

    public string? Info(string key) => info.TryGetValue(key, out byte[]? value) ? Encoding.UTF8.GetString(value) : null;

    public double? Number(string key) => double.TryParse(Info(key), CultureInfo.InvariantCulture, out double value) ? value : null;

    /// <summary>Null where the log has no record of that instance of the topic.</summary>
    public LogTable? Table(Topic topic, int instance = 0) =>
        tables.Values.FirstOrDefault(table => table.Topic.Name == topic.Name && table.Instance == instance && table.Count > 0);

    // False for a message that cannot be one: nothing after it can be trusted.
    private bool Take(byte type, int start, int size)
    {
        ReadOnlySpan<byte> body = file.AsSpan(start, size);
        switch (type)
        {
            case ULog.Data when size >= 2 && tables.TryGetValue(BinaryPrimitives.ReadUInt16LittleEndian(body), out LogTable? table)
                && size == table.RecordBytes + 2:
                table.Add(start + 2);
                return true;
            case ULog.Subscription when size > 3 && topics.TryGetValue(Encoding.ASCII.GetString(body[3..]), out Topic? topic):
                return tables.TryAdd(BinaryPrimitives.ReadUInt16LittleEndian(body[1..]), new LogTable(file, topic, body[0]));
            case ULog.Format:
                return TakeFormat(Encoding.ASCII.GetString(body));
            case ULog.Info:
                return TakeInfo(body, continued: false);
            case ULog.MultiInfo when size > 0:
                return TakeInfo(body[1..], continued: body[0] != 0);
            case ULog.Text when size >= 9:
                events.Add(new LogEvent(BinaryPrimitives.ReadInt64LittleEndian(body[1..]) / 1e6, Encoding.UTF8.GetString(body[9..]), body[0] <= '3'));
                return true;
            default:
                return type == ULog.FlagBits;
        }
    }

    private bool TakeFormat(string format)
    {
        if (Number(InfoKeys.FormatVersion) is null)
        {
            throw new InputException(
                Path, "is a ULog that HilBench did not record. `hilbench fit` reads PX4's logs, and pyulog's ulog2csv turns any into CSV.");
        }

        string[] parts = format.Split([':', ';'], StringSplitOptions.RemoveEmptyEntries);
        return parts is [string name, "uint64_t timestamp", .. string[] fields]
            && fields.All(field => field.StartsWith("float ", StringComparison.Ordinal))
            && topics.TryAdd(name, new Topic(name, [.. fields.Select(field => field["float ".Length..])]));
    }

    private bool TakeInfo(ReadOnlySpan<byte> body, bool continued)
    {
        if (body.IsEmpty || body.Length <= body[0])
        {
            return false;
        }

        string key = Encoding.ASCII.GetString(body.Slice(1, body[0])).Split(' ')[^1];
        ReadOnlySpan<byte> value = body[(1 + body[0])..];
        info[key] = continued && info.TryGetValue(key, out byte[]? earlier) ? [.. earlier, .. value] : value.ToArray();

        // Checked at once: what follows in a newer log may not be readable enough to get any further.
        if (key == InfoKeys.FormatVersion && Number(key) is > ULog.RunLogVersion and double version)
        {
            throw new InputException(
                Path, $"has run log format {version}, and this HilBench reads up to {ULog.RunLogVersion}. Install a newer HilBench.");
        }

        return true;
    }
}
