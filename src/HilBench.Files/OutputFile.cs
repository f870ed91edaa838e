using System.Text;

namespace HilBench.Files;

/// <summary>Writes a file under a temporary name and renames it, so that a reader never sees half of one.</summary>
internal static class OutputFile
{
    public static void WriteText(string path, string text) => Write(path, stream => stream.Write(Encoding.UTF8.GetBytes(text)));

    public static void Write(string path, Action<Stream> write)
    {
        // A rename would replace a symbolic link, and not the file that it names.
        string target = FilePath.Real(path);
        string temporary = $"{target}.{Guid.NewGuid():N}.tmp";
        try
        {
            Directory.CreateDirectory(Path.GetDirectoryName(target) ?? ".");
            using (var stream = new FileStream(temporary, FileMode.CreateNew, FileAccess.Write))
            {
                write(stream);
            }

            File.Move(temporary, target, overwrite: true);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw CannotWrite(path, error);
        }
        finally
        {
            if (File.Exists(temporary))
            {
                File.Delete(temporary);
            }
        }
    }

    public static InputException CannotWrite(string path, Exception error) =>
        new(path, $"cannot be written ({error.Message}). Choose a folder that you may write to and that has room.", error);
}
