using System.Buffers.Binary;

namespace HilBench.Logs.RunLogs;

/// <summary>The records of one instance of a topic. It points into the file's bytes, and copies a column when asked for it.</summary>
internal sealed class LogTable(byte[] file, Topic topic, int instance)
{
    private readonly List<int> offsets = [];

    public Topic Topic => topic;

    public int Instance => instance;

    public int Count => offsets.Count;

    internal int RecordBytes => sizeof(long) + (sizeof(float) * topic.Fields.Length);

    public double[] TimesS() => [.. offsets.Select(offset => BinaryPrimitives.ReadInt64LittleEndian(file.AsSpan(offset)) / 1e6)];

    /// <summary>A field's values; all NaN for a field that this log is too old to have.</summary>
    public double[] Column(string field)
    {
        int index = Array.IndexOf(topic.Fields, field);
        int within = sizeof(long) + (sizeof(float) * index);
        return [.. offsets.Select(offset => index < 0 ? double.NaN : BinaryPrimitives.ReadSingleLittleEndian(file.AsSpan(offset + within)))];
    }

    internal void Add(int offset) => offsets.Add(offset);
}
