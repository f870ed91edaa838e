namespace HilBench.Testing;

/// <summary>Finds the files of the checkout, and the reference data that may lie beside it.</summary>
internal static class Checkout
{
    public static string Root { get; } = FindRoot();

    public static string File(string relativePath) => Path.GetFullPath(Path.Combine(Root, relativePath));

    /// <summary>A file of <c>../shared</c>. Skips the test where that folder is absent.</summary>
    public static string Shared(string relativePath)
    {
        string path = File(Path.Combine("..", "shared", relativePath));
        if (!Path.Exists(path))
        {
            Assert.Ignore($"Needs ../shared/{relativePath}: reference data that is not part of the repository.");
        }

        return path;
    }

    private static string FindRoot()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (folder is not null && !Path.Exists(Path.Combine(folder.FullName, "HilBench.sln")))
        {
            folder = folder.Parent;
        }

        return folder?.FullName ?? throw new InvalidOperationException("The tests must run inside the checkout.");
    }
}
