using System.Globalization;
using HilBench.Identification;
using HilBench.VirtualRig.Physics;

namespace HilBench.Benchmarks.Identification;

internal sealed class FitAccuracy() : Measurement("fit-accuracy",
    "Errors and interval coverage over virtual units. Takes [UNITS [FIRST_SEED]]; 200 from 1.")
{
    public override void Run(string[] args)
    {
        int Argument(int index, int otherwise) => args.Length > index ? int.Parse(args[index], CultureInfo.InvariantCulture) : otherwise;
        (UnitTruth Unit, CalibrationRecord Record)[] units =
            [.. Enumerable.Range(Argument(1, 1), Argument(0, 200)).AsParallel().Select(AccuracyStudy.Calibrate)];

        Console.WriteLine(
            $"{units.Length} virtual units, 3 to 22 inches; {units.Count(each => each.Record.Warnings.Count > 0)} with a warning");
        Console.WriteLine($"{"figure",-26}{"missing",8}{"median error",14}{"bias",10}{"half-width",12}{"holds truth",13}");
        foreach (Score score in AccuracyStudy.Scores(units))
        {
            Console.WriteLine($"{score.Figure.Key,-26}{score.Missing,8}{score.MedianError,14:P3}"
                + $"{score.Bias,10:P3}{score.MedianHalfWidth,12:P3}{score.Coverage,13:P1}");
        }
    }
}
