using BenchmarkDotNet.Attributes;
using HilBench.Identification;
using HilBench.Logs;

namespace HilBench.Benchmarks.Identification;

/// <summary>The whole fit of one run of the default plan, and the same without its servo.</summary>
[MemoryDiagnoser]
public class FitBenchmarks
{
    private Recording whole, rotor;

    [GlobalSetup]
    public void Record()
    {
        whole = AccuracyStudy.Record(AccuracyStudy.Unit(1), seed: 1);
        rotor = whole with { Signals = whole.Signals.Where(each => each.Key != Signal.Tilt).ToDictionary() };
    }

    [Benchmark(Baseline = true)]
    public CalibrationRecord RotorAndServo() => Calibrator.Fit([whole], new FitOptions()).Record;

    [Benchmark]
    public CalibrationRecord RotorAlone() => Calibrator.Fit([rotor], new FitOptions()).Record;
}
