using HilBench.Lab.Checks;

namespace HilBench.Lab;

/// <summary>Where a job is to put its run. Making one proves the choice good, and changes nothing on the disk.</summary>
internal sealed class Destination
{
    /// <param name="workspace">Takes a new folder, unless the user chose one.</param>
    /// <param name="chosen">The folder that the user named.</param>
    /// <param name="inputs">The files that the job reads.</param>
    /// <exception cref="Files.InputException">A run in the chosen folder would displace an input.</exception>
    public Destination(Workspace workspace, string? chosen = null, IEnumerable<string>? inputs = null)
    {
        Workspace = workspace;
        Chosen = chosen is null ? null : new RunFolder(chosen);
        Chosen?.RequireApartFrom(inputs ?? []);
    }

    public Workspace Workspace { get; }

    public RunFolder? Chosen { get; }

    /// <summary>A folder that holds no run.</summary>
    public RunFolder Begin(string job) => Chosen?.TakeOver() ?? RunFolder.NewIn(Workspace.Path, job);
}
