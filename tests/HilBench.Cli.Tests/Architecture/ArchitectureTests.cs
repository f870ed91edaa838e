using System.Reflection;
using System.Xml.Linq;

namespace HilBench.Cli.Tests.Architecture;

public sealed class ArchitectureTests
{
    // Everything that each project may know of, directly or through another.
    private static readonly Dictionary<string, string> MayUse = new()
    {
        ["Files"] = "",
        ["Allocation"] = "",
        ["Flight"] = "Allocation Files Logs",
        ["Logs"] = "Files",
        ["Identification"] = "Allocation Files Logs",
        ["Verdicts"] = "Allocation Files Flight Identification Logs",
        ["Devices"] = "Files",
        ["VirtualRig"] = "Devices Files",
        ["Bench"] = "Allocation Devices Files Flight Identification Logs Verdicts",
        ["Autopilots"] = "Allocation Bench Devices Files Flight Identification Logs Verdicts",
        ["Reports"] = "Allocation Files Flight Identification Logs Verdicts",
        ["Lab"] = "Allocation Autopilots Bench Devices Files Flight Identification Logs Reports Verdicts VirtualRig",
        ["Dashboard"] = "Allocation Autopilots Bench Devices Files Flight Identification Lab Logs Reports Verdicts VirtualRig",
        ["Cli"] = "Allocation Autopilots Bench Dashboard Devices Files Flight Identification Lab Logs Reports Verdicts VirtualRig",
    };

    [Test]
    public void Projects_depend_only_in_the_documented_directions()
    {
        Dictionary<string,
            string[]> references = Directory.GetDirectories(Checkout.File("src")).SelectMany(folder => Directory.GetFiles(folder, "*.csproj"))
            .ToDictionary(Short, project => XElement.Load(project).Descendants("ProjectReference")
                .Select(reference => Short((string)reference.Attribute("Include"))).ToArray());

        Assert.That(references.Keys, Is.EquivalentTo(MayUse.Keys));
        foreach ((string project, string[] used) in references)
        {
            Assert.That(used, Is.SubsetOf(MayUse[project].Split(' ')), project);
        }
    }

    [Test]
    public void The_allocation_library_has_no_way_to_a_console_a_network_or_another_project() =>
        Assert.That(
            Assembly.Load("HilBench.Allocation").GetReferencedAssemblies().Select(name => name.Name),
            Is.Not.Empty.And.None.Match(@"^(HilBench|System\.(Console|IO|Net))"));

    private static string Short(string projectFile) => Path.GetFileNameWithoutExtension(projectFile)["HilBench.".Length..];
}
