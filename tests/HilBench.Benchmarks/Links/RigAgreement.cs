using HilBench.Identification;
using HilBench.Logs.RunLogs;

namespace HilBench.Benchmarks.Links;

/// <summary>Calibrates one virtual unit behind three sets of devices, again and again, with other noise on each rig.</summary>
internal sealed class RigAgreement() : Measurement("rig-agreement", "How often three rigs' intervals for kf, d and J share a value.")
{
    private const int Rounds = 20;

    private static readonly string[] Rigs = ["virtual", "virtual-vesc-dynamixel", "virtual-raspberry-pi"];

    public override void Run(string[] args)
    {
        CalibrationRecord[][] rounds = [.. Enumerable.Range(0, Rounds)
            .Select(round => Rigs.Select((rig, index) => Calibrate(rig, seed: (Rigs.Length * round) + index + 1)).ToArray())];
        using var reference = VirtualBench.Open();
        VirtualRig.Physics.UnitTruth unit = reference.World.Units[0].Truth;
        (Figure Figure, double Truth)[] figures =
        [
            (Figure.ThrustCoefficient, unit.ThrustCoefficient),
            (Figure.DragCoefficient, unit.DragCoefficient),
            (Figure.Inertia, unit.InertiaKgM2),
        ];
        foreach ((Figure figure, double truth) in figures)
        {
            int agreed = rounds.Count(round => round.Max(record => record[figure].Low) <= round.Min(record => record[figure].High));
            Console.WriteLine($"{figure.Label}: all three intervals share a value in {agreed} of {Rounds} rounds");
            for (int rig = 0; rig < Rigs.Length; rig++)
            {
                Estimate[] found = [.. rounds.Select(round => round[rig][figure])];
                Console.WriteLine(
                    $"  {Rigs[rig],-24} mean error {100 * ((found.Average(each => each.Value) / truth) - 1):F2} %, "
                    + $"interval ±{100 * found.Average(each => each.RelativeHalfWidth):F2} %, "
                    + $"holds the truth in {found.Count(each => each.Holds(truth))}");
            }
        }
    }

    private static CalibrationRecord Calibrate(string name, int seed)
    {
        using var rig = VirtualBench.Open(name, seed);
        return Calibrator.Fit([rig.Run().Log.Recordings()[0]], new FitOptions()).Record;
    }
}
