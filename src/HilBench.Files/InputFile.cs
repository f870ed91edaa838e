using System.Text;

namespace HilBench.Files;

/// <summary>Opens the files that users name, with errors that say what to do.</summary>
internal static class InputFile
{
    /// <summary>Opens a file that another program may still be writing.</summary>
    public static FileStream Open(string path, long maxBytes)
    {
        if (Directory.Exists(path))
        {
            throw new InputException(path, "is a folder. Name a file in it.");
        }

        FileStream stream;
        try
        {
            stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
        }
        catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException or ArgumentException)
        {
            throw new InputException(path, "no such file. Check the path.", error);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InputException(path, $"cannot be read ({error.Message}). Check its permissions.", error);
        }

        if (!stream.CanSeek || stream.Length > maxBytes)
        {
            string cause = stream.CanSeek
                ? $"is larger than the limit of {maxBytes >> 20} MiB for this kind of file. Check that it is the right file, or shorten it."
                : "is a pipe or a device. Save its contents to a file and name that.";
            stream.Dispose();
            throw new InputException(path, cause);
        }

        return stream;
    }

    public static byte[] ReadBytes(string path, long maxBytes)
    {
        using FileStream stream = Open(path, maxBytes);
        byte[] bytes = GC.AllocateUninitializedArray<byte>((int)stream.Length);
        int count = stream.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false);
        return count == bytes.Length ? bytes : bytes[..count];
    }

    /// <summary>Reads a small text file, by its byte-order mark or else as UTF-8. A code page is never guessed: it would garble a unit's name.</summary>
    /// <param name="path">The file.</param>
    /// <param name="maxBytes">Its largest size.</param>
    /// <param name="legacy">What to read it as where it is not UTF-8, instead of refusing it.</param>
    public static string ReadText(string path, long maxBytes = 1 << 20, Encoding? legacy = null)
    {
        byte[] bytes = ReadBytes(path, maxBytes);
        Encoding unmarked = System.Text.Unicode.Utf8.IsValid(bytes) ? Encoding.UTF8 : legacy ?? Encoding.UTF8;
        using var reader = new StreamReader(new MemoryStream(bytes), unmarked, detectEncodingFromByteOrderMarks: true);
        string text = reader.ReadToEnd();
        int bad = text.IndexOf('\uFFFD', StringComparison.Ordinal);
        return bad < 0 || legacy is not null || System.Text.Unicode.Utf8.IsValid(bytes)
            ? text
            : throw new InputException($"{path}:{text.AsSpan(0, bad).Count('\n') + 1}", "this line is not UTF-8. Save the file as UTF-8.");
    }
}
