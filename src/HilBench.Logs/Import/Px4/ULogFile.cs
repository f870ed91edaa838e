using System.Buffers.Binary;
using System.Globalization;
using System.Text;
using HilBench.Files;
using HilBench.Logs.RunLogs;

namespace HilBench.Logs.Import.Px4;

/// <summary>Any program's ULog. Fields are found by name in the log's own definitions, since PX4 moves them from release to release.</summary>
internal sealed class ULogFile
{
    private const int DeepestNesting = 8, FlagBytes = 40, IncompatibleFlags = 8, AppendedOffsets = 16;

    private static readonly Dictionary<string, int> Sizes = new()
    {
        ["int8_t"] = 1,
        ["uint8_t"] = 1,
        ["bool"] = 1,
        ["char"] = 1,
        ["int16_t"] = 2,
        ["uint16_t"] = 2,
        ["int32_t"] = 4,
        ["uint32_t"] = 4,
        ["float"] = 4,
        ["int64_t"] = 8,
        ["uint64_t"] = 8,
        ["double"] = 8,
    };

    private readonly byte[] file;
    private readonly Dictionary<string, (string Type, int Count, string Name)[]> formats = [];
    private readonly Dictionary<string, long> sizes = [];
    private readonly Dictionary<ushort, List<(int Start, int Size)>> byId = [];
    private readonly SortedDictionary<(string Topic, int Instance), List<(int Start, int Size)>> records = [];
    private readonly Dictionary<string, List<float>> parameters = [];
    private int end;

    public ULogFile(byte[] file, string path)
    {
        (this.file, Path, end) = (file, path, file.Length);
        int offset = ULog.FileHeaderBytes;
        while (Next(file.AsSpan(0, end), offset) is { } size)
        {
            Take(file[offset + 2], offset + ULog.MessageHeaderBytes, size);
            offset += ULog.MessageHeaderBytes + size;
        }

        UnreadBytes = Math.Max(end - offset, 0);
    }

    public string Path { get; }

    /// <summary>After the last whole message.</summary>
    public int UnreadBytes { get; }

    /// <summary>A run log states its version before it defines a topic.</summary>
    public static bool IsForeign(ReadOnlySpan<byte> start)
    {
        for (int offset = ULog.FileHeaderBytes; Next(start, offset) is { } size; offset += ULog.MessageHeaderBytes + size)
        {
            if (start[offset + 2] == ULog.Format)
            {
                return start[..offset].IndexOf(Encoding.ASCII.GetBytes(InfoKeys.FormatVersion)) < 0;
            }
        }

        return false;
    }

    /// <summary>Each value that a parameter of type float had, in order.</summary>
    public IReadOnlyList<float> Parameter(string name) => parameters.GetValueOrDefault(name, []);

    /// <summary>The instances of a topic that have records.</summary>
    public IEnumerable<int> Instances(string topic) =>
        records.Where(each => each.Key.Topic == topic && each.Value.Count > 0).Select(each => each.Key.Instance);

    /// <summary>A field such as <c>esc[2].esc_rpm</c>, from every record. Null where this log has no such field.</summary>
    public double[]? Column(string topic, int instance, string field)
    {
        if (!records.TryGetValue((topic, instance), out List<(int Start, int Size)>? all) || Locate(topic, field) is not (string type, long offset))
        {
            return null;
        }

        return [.. all.Select(record => offset + Sizes[type] <= record.Size ? Number(type, file.AsSpan(record.Start + (int)offset)) : double.NaN)];
    }

    // Every type of message is a capital letter. Anything else is damage, after which nothing can be trusted.
    private static int? Next(ReadOnlySpan<byte> bytes, int offset) =>
        offset + ULog.MessageHeaderBytes <= bytes.Length && char.IsAsciiLetterUpper((char)bytes[offset + 2])
        && BinaryPrimitives.ReadUInt16LittleEndian(bytes[offset..]) is var size && offset + ULog.MessageHeaderBytes + size <= bytes.Length
            ? size
            : null;

    private static double Number(string type, ReadOnlySpan<byte> bytes) => type switch
    {
        "float" => BinaryPrimitives.ReadSingleLittleEndian(bytes),
        "double" => BinaryPrimitives.ReadDoubleLittleEndian(bytes),
        "int8_t" => (sbyte)bytes[0],
        "int16_t" => BinaryPrimitives.ReadInt16LittleEndian(bytes),
        "uint16_t" => BinaryPrimitives.ReadUInt16LittleEndian(bytes),
        "int32_t" => BinaryPrimitives.ReadInt32LittleEndian(bytes),
        "uint32_t" => BinaryPrimitives.ReadUInt32LittleEndian(bytes),
        "int64_t" => BinaryPrimitives.ReadInt64LittleEndian(bytes),
        "uint64_t" => BinaryPrimitives.ReadUInt64LittleEndian(bytes),
        _ => bytes[0],
    };

    /// <summary>Parts <c>float[12]</c> or <c>esc[2]</c> into its name and its number.</summary>
    private static (string Name, int? Number) Indexed(string text) =>
        text.Split('[', ']') is [var name, var digits, ""] && ushort.TryParse(digits, CultureInfo.InvariantCulture, out ushort number)
            ? (name, number)
            : (text, null);

    private void Take(byte type, int start, int size)
    {
        ReadOnlySpan<byte> body = file.AsSpan(start, size);
        switch (type)
        {
            case ULog.Data when size >= 2 && byId.TryGetValue(BinaryPrimitives.ReadUInt16LittleEndian(body), out List<(int, int)>? known):
                known.Add((start + 2, size - 2));
                break;
            case ULog.Subscription when size > 3:
                (string, int) key = (Encoding.ASCII.GetString(body[3..]), body[0]);
                records.TryAdd(key, []);
                byId[BinaryPrimitives.ReadUInt16LittleEndian(body[1..])] = records[key];
                break;
            case ULog.Format when Encoding.ASCII.GetString(body).Split(':', 2) is [var name, var fields]:
                formats[name] = [.. fields.Split(';', StringSplitOptions.RemoveEmptyEntries).Select(field => field.Split(' '))
                    .Select(words => (Indexed(words[0]).Name, Indexed(words[0]).Number ?? 1, words[^1]))];
                break;
            case ULog.Parameter when size > 0 && size == 1 + body[0] + sizeof(float)
                && Encoding.ASCII.GetString(body.Slice(1, body[0])).Split(' ') is ["float", var parameter]:
                parameters.TryAdd(parameter, []);
                parameters[parameter].Add(BinaryPrimitives.ReadSingleLittleEndian(body[^sizeof(float)..]));
                break;
            case ULog.FlagBits when size >= FlagBytes:
                TakeFlags(body);
                break;
        }
    }

    // The one incompatible flag that is defined says that a crash dump was appended, perhaps in the middle of a message.
    private void TakeFlags(ReadOnlySpan<byte> body)
    {
        if (BinaryPrimitives.ReadUInt64LittleEndian(body[IncompatibleFlags..]) > 1)
        {
            throw new InputException(Path, "uses a part of ULog that is newer than this HilBench. Convert it to CSV with pyulog's ulog2csv.");
        }

        ulong appended = BinaryPrimitives.ReadUInt64LittleEndian(body[AppendedOffsets..]);
        end = appended > 0 && appended < (ulong)end ? (int)appended : end;
    }

    private (string Type, long Offset)? Locate(string type, string path)
    {
        long offset = 0;
        foreach ((string name, int? index) in path.Split('.').Select(Indexed))
        {
            (string Type, int Count, string Name)[] fields = formats.GetValueOrDefault(type, []);
            int place = Array.FindIndex(fields, field => field.Name == name);
            if (place < 0 || index >= fields[place].Count)
            {
                return null;
            }

            type = fields[place].Type;
            offset += fields[..place].Sum(field => field.Count * SizeOf(field.Type, 0)) + ((index ?? 0) * SizeOf(type, 0));
        }

        return Sizes.ContainsKey(type) ? (type, offset) : null;
    }

    private long SizeOf(string type, int depth)
    {
        if (Sizes.TryGetValue(type, out int plain))
        {
            return plain;
        }

        if (!sizes.TryGetValue(type, out long size))
        {
            size = depth < DeepestNesting && formats.TryGetValue(type, out (string Type, int Count, string Name)[]? fields)
                ? fields.Sum(field => field.Count * SizeOf(field.Type, depth + 1))
                : long.MaxValue;
            sizes[type] = size <= ushort.MaxValue
                ? size
                : throw new InputException(Path, "its definitions of topics are damaged. Download the log from the vehicle again.");
        }

        return size;
    }
}
