using System.Buffers.Binary;
using System.Runtime.InteropServices;
using System.Text;
using HilBench.Files;

namespace HilBench.Logs.RunLogs;

/// <summary>One instance of a topic in a log that is being written.</summary>
internal readonly record struct LogChannel(ushort Id, int FieldCount);

/// <summary>
/// Appends to a ULog. Writing only copies into memory, so the control loop may do it;
/// another thread calls <see cref="Flush"/> to move that to the disk.
/// </summary>
internal sealed class RunLogWriter : IDisposable
{
    // Six arms at 1 kHz write about 1 MB a second.
    private const int BufferBytes = 4 << 20;
    private const int InfoChunkBytes = 30_000;

    private readonly Stream stream;
    private readonly HashSet<Topic> topics;
    private readonly Lock fillLock = new();
    private readonly Lock flushLock = new();
    private byte[] filling = GC.AllocateUninitializedArray<byte>(BufferBytes);
    private byte[] flushing = GC.AllocateUninitializedArray<byte>(BufferBytes);
    private int filled;
    private ushort nextId;
    private volatile string? failure;

    /// <param name="stream">Owned from here on. It should not buffer.</param>
    /// <param name="topics">Every topic that may be subscribed; ULog declares them all first.</param>
    /// <param name="info">What is known at the start.</param>
    public RunLogWriter(Stream stream, IEnumerable<Topic> topics, IEnumerable<KeyValuePair<string, string>> info)
    {
        this.stream = stream;
        this.topics = [.. topics];
        filling.AsSpan(0, ULog.FileHeaderBytes).Clear();
        ULog.Magic.CopyTo(filling);
        filling[ULog.Magic.Length] = 1;
        filled = ULog.FileHeaderBytes;
        Append(ULog.FlagBits, new byte[40], []);
        Info(InfoKeys.FormatVersion, $"{ULog.RunLogVersion}");
        Info("sys_name", "HilBench");
        Info(InfoKeys.ToolVersion, Product.Version);
        foreach ((string key, string value) in info)
        {
            Info(key, value);
        }

        foreach (Topic topic in this.topics)
        {
            string fields = string.Concat(topic.Fields.Select(field => $"float {field};"));
            Append(ULog.Format, [], Encoding.ASCII.GetBytes($"{topic.Name}:uint64_t timestamp;{fields}"));
        }
    }

    /// <summary>Why records are being lost, once they are. A run must stop then.</summary>
    public string? Failure => failure;

    /// <summary>Makes the file of a new log. A log is never overwritten.</summary>
    public static FileStream CreateFile(string path)
    {
        try
        {
            return new FileStream(path, FileMode.CreateNew, FileAccess.Write, FileShare.Read, bufferSize: 0);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw OutputFile.CannotWrite(path, error);
        }
    }

    public LogChannel Subscribe(Topic topic, int instance = 0)
    {
        if (!topics.Contains(topic))
        {
            throw new ArgumentException($"The topic {topic.Name} was not declared when the log began.", nameof(topic));
        }

        ushort id = nextId++;
        Append(ULog.Subscription, [checked((byte)instance), (byte)id, (byte)(id >> 8)], Encoding.ASCII.GetBytes(topic.Name));
        return new LogChannel(id, topic.Fields.Length);
    }

    public void Write(LogChannel channel, long timeMicros, params ReadOnlySpan<double> values)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(values.Length, channel.FieldCount);
        Span<byte> head = stackalloc byte[10];
        BinaryPrimitives.WriteUInt16LittleEndian(head, channel.Id);
        BinaryPrimitives.WriteInt64LittleEndian(head[2..], Math.Max(0, timeMicros));
        Span<float> fields = stackalloc float[values.Length];
        for (int i = 0; i < values.Length; i++)
        {
            fields[i] = (float)values[i];
        }

        Append(ULog.Data, head, MemoryMarshal.AsBytes(fields));
    }

    public void Info(string key, string value)
    {
        byte[] bytes = Encoding.UTF8.GetBytes(value);
        if (bytes.Length <= InfoChunkBytes)
        {
            Append(ULog.Info, TypedKey(key, bytes.Length), bytes);
            return;
        }

        for (int start = 0; start < bytes.Length; start += InfoChunkBytes)
        {
            ReadOnlySpan<byte> chunk = bytes.AsSpan(start, Math.Min(InfoChunkBytes, bytes.Length - start));
            Append(ULog.MultiInfo, [(byte)(start > 0 ? 1 : 0), .. TypedKey(key, chunk.Length)], chunk);
        }
    }

    /// <summary>A line of text, which log viewers show on their time axis.</summary>
    public void Event(long timeMicros, string text, bool isError = false)
    {
        Span<byte> head = stackalloc byte[9];
        head[0] = (byte)(isError ? '3' : '6');
        BinaryPrimitives.WriteInt64LittleEndian(head[1..], Math.Max(0, timeMicros));
        Append(ULog.Text, head, Encoding.UTF8.GetBytes(text[..Math.Min(text.Length, 2000)]));
    }

    /// <summary>Hands what was written to the operating system, which keeps it even if this process is killed.</summary>
    public void Flush()
    {
        lock (flushLock)
        {
            int count;
            lock (fillLock)
            {
                (filling, flushing, count, filled) = (flushing, filling, filled, 0);
            }

            try
            {
                stream.Write(flushing, 0, count);
            }
            catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentOutOfRangeException)
            {
                // The last of these is a file that has grown past its file system's limit.
                // A write may have stopped inside a record, so nothing can follow it.
                lock (fillLock)
                {
                    failure ??= error.Message;
                    filled = 0;
                }
            }
        }
    }

    public void Dispose()
    {
        Flush();
        stream.Dispose();
    }

    private static byte[] TypedKey(string key, int valueBytes)
    {
        byte[] typed = Encoding.ASCII.GetBytes($"char[{valueBytes}] {key}");
        return [checked((byte)typed.Length), .. typed];
    }

    private void Append(byte type, ReadOnlySpan<byte> head, ReadOnlySpan<byte> body)
    {
        int size = head.Length + body.Length;
        lock (fillLock)
        {
            if (filled + ULog.MessageHeaderBytes + size > filling.Length)
            {
                failure ??= "the disk is not keeping up";
            }

            if (failure is not null)
            {
                return;
            }

            Span<byte> message = filling.AsSpan(filled);
            BinaryPrimitives.WriteUInt16LittleEndian(message, checked((ushort)size));
            message[2] = type;
            head.CopyTo(message[ULog.MessageHeaderBytes..]);
            body.CopyTo(message[(ULog.MessageHeaderBytes + head.Length)..]);
            filled += ULog.MessageHeaderBytes + size;
        }
    }
}
