namespace HilBench.Reports.Pages;

/// <summary>The sentence under a report's title that says what is virtual and what is untried.</summary>
internal static class Provenance
{
    public const string Simulation = "Simulation only. The airframe and its actuators are models; no hardware took part.";

    /// <param name="isVirtual">Null for a file from another stand, which does not say.</param>
    public static string OfRig(bool? isVirtual) => isVirtual switch
    {
        true => "Virtual rig. Every figure here comes from simulated devices; no hardware took part, and HilBench's drivers are untried on hardware.",
        false => "Recorded from devices that did not declare themselves virtual. HilBench's drivers were developed against virtual devices only: "
            + "check these figures against a known mass and a meter.",
        null => "Fitted from a file that another tool recorded. HilBench drove no hardware, and cannot vouch for that tool's sensors.",
    };
}
