using System.Text;

namespace HilBench.Logs.Import.Tables;

/// <summary>An open file of a known encoding, which can be read from its start more than once.</summary>
internal sealed class TextFile(string path, Stream stream, Encoding encoding)
{
    public string Path => path;

    public long Bytes => stream.Length;

    public string EncodingName => encoding.WebName.ToUpperInvariant();

    public StreamReader Open()
    {
        stream.Position = 0;
        return new StreamReader(stream, encoding, detectEncodingFromByteOrderMarks: false, bufferSize: 1 << 16, leaveOpen: true);
    }
}
