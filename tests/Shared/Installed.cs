namespace HilBench.Testing;

/// <summary>Programs that only some tests need.</summary>
internal static class Installed
{
    /// <summary>Its full path. Skips the test where it is absent.</summary>
    public static string Program(string name)
    {
        string found = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
            .Select(folder => Path.Combine(folder, name)).FirstOrDefault(File.Exists);
        if (found is null)
        {
            Assert.Ignore($"Needs {name} on PATH.");
        }

        return found;
    }
}
