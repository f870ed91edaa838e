using System.Security.Cryptography;

namespace HilBench.Cli.Tests.Results;

/// <summary>A scratch folder with a rig, and copies of two runs that are made once: <c>good</c>, a calibration, and <c>failed</c>, a check.</summary>
internal sealed class Runs : IDisposable
{
    private static readonly Lazy<Dictionary<string, byte[]>> Made = new(() =>
    {
        using var runs = new Runs([]);
        runs.Run("calibrate @rig.toml --out @good --workspace @unused");
        runs.Run("check @rig.toml --baseline @good --fault chipped-propeller=0.15 --out @failed --workspace @unused");
        Directory.Delete(runs["unused"], recursive: true);
        return runs.Files().ToDictionary(name => name, name => File.ReadAllBytes(runs[name]));
    });

    private readonly ScratchFolder scratch = new();

    public Runs()
        : this(Made.Value)
    {
    }

    private Runs(Dictionary<string, byte[]> files)
    {
        File.Copy(Checkout.File("benches/rigs/virtual.toml"), this["rig.toml"]);
        File.Copy(Checkout.File("benches/airframes/reference-hexa.toml"), this["airframe.toml"]);
        foreach ((string name, byte[] bytes) in files)
        {
            Directory.CreateDirectory(Path.GetDirectoryName(this[name]));
            File.WriteAllBytes(this[name], bytes);
        }
    }

    public string this[string name] => scratch.File(name);

    /// <summary>A word that starts with @ is a path in the folder, and one with ~ the same path from the current directory.</summary>
    public ToolResult Run(string commandLine)
    {
        string[] words =
        [
            .. commandLine.Split(' ').Select(word => word[0] switch
            {
                '@' => this[word[1..]],
                '~' => Path.GetRelativePath(".", this[word[1..]]),
                _ => word,
            }),
        ];
        bool needsWorkspace = words[0] is not ("export" or "report" or "demo") && !words.Contains("--workspace");
        return Tool.Run(needsWorkspace ? [.. words, "--workspace", this["runs"]] : words);
    }

    /// <summary>Each file below a folder, by its path from there, with a hash of its bytes.</summary>
    public Dictionary<string, string> Snapshot(string folder = "") => Files(folder)
        .ToDictionary(name => name, name => Convert.ToHexString(SHA256.HashData(File.ReadAllBytes(Path.Combine(this[folder], name)))));

    public void Dispose() => scratch.Dispose();

    private IEnumerable<string> Files(string folder = "") =>
        Directory.GetFiles(this[folder], "*", SearchOption.AllDirectories).Select(file => Path.GetRelativePath(this[folder], file));
}
