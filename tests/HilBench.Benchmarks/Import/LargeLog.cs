using System.Diagnostics;
using HilBench.Identification;
using HilBench.Logs;
using HilBench.Logs.Import;
using nietras.SeparatedValues;

namespace HilBench.Benchmarks.Import;

/// <summary>
/// Reads and fits a long thrust stand log, against Sep parsing every number in it. The jobs are timed in turn, several times,
/// and the best of each counts. Memory is the whole process's peak after its first fit, before anything else has run.
/// </summary>
internal sealed class LargeLog() : Measurement("large-log", "Import and fit a million-row CSV, against Sep alone. [narrow]")
{
    private const int Rows = 1_000_000, Rounds = 5;
    private const double Kf = 4.5e-6;

    public override void Run(string[] args)
    {
        bool narrow = args.Contains("narrow");
        DirectoryInfo folder = Directory.CreateTempSubdirectory("hilbench-");
        try
        {
            string large = Write(Path.Combine(folder.FullName, "large.csv"), Rows, narrow);
            string small = Write(Path.Combine(folder.FullName, "small.csv"), Rows / 10, narrow);
            CalibrationRecord record = Calibrator.Fit(Read(large), new FitOptions()).Record;
            using var self = Process.GetCurrentProcess();
            Console.WriteLine($"{Rows} rows, {new FileInfo(large).Length / 1e6:F0} MB; kf {record.ThrustCoefficient} for a true {Kf:G4}");
            Console.WriteLine($"peak memory    {self.PeakWorkingSet64 / 1e6:F0} MB");

            Action[] jobs =
            [
                () => ParseAll(large),
                () => Read(large),
                () => Calibrator.Fit(Read(large), new FitOptions()),
                () => Calibrator.Fit(Read(small), new FitOptions()),
            ];
            double[][] rounds = [.. Enumerable.Range(0, Rounds).Select(_ => jobs.Select(Seconds).ToArray())];
            double[] best = [.. jobs.Select((_, job) => rounds.Min(round => round[job]))];
            Console.WriteLine($"Sep alone      {best[0]:F3} s");
            Console.WriteLine($"read           {best[1]:F3} s, {best[1] / best[0]:F2} times Sep");
            Console.WriteLine($"read and fit   {best[2]:F3} s, {best[2] / best[0]:F2} times Sep");
            Console.WriteLine($"a tenth of it  {best[3]:F3} s, so ten times the rows cost {best[2] / best[3]:F1} times the time");
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    private static IReadOnlyList<Recording> Read(string path) => LogImport.Read(path, new ImportOptions());

    // Processor time of all threads, which other work on the machine disturbs far less than it does the wall clock.
    private static double Seconds(Action job)
    {
        GC.Collect();
        TimeSpan start = Environment.CpuUsage.TotalTime;
        job();
        return (Environment.CpuUsage.TotalTime - start).TotalSeconds;
    }

    private static double ParseAll(string path)
    {
        using SepReader reader = Sep.New(',').Reader().FromFile(path);
        double sum = 0;
        foreach (SepReader.Row row in reader)
        {
            for (int i = 0; i < row.ColCount; i++)
            {
                sum += row[i].Span.IsEmpty ? 0 : row[i].Parse<double>();
            }
        }

        return sum;
    }

    // Throttle steps of two seconds at 500 Hz. The narrow form is the hard case: short numbers, and every column is used.
    private static string Write(string path, int rows, bool narrow)
    {
        using var file = new StreamWriter(path);
        file.WriteLine("Time (s),ESC signal (µs),Torque (N·m),Thrust (gf),Voltage (V),Current (A),Motor Electrical Speed (RPM)" + (narrow ? ""
            : ",Motor Optical Speed (RPM),Servo 1 (µs),AccX (g),AccY (g),AccZ (g),Electrical Power (W),Mechanical Power (W),Vibration "
                + "(g),App message,"));
        var random = new Random(1);
        double Noise(double size) => size * (random.NextDouble() - 0.5);
        double speed = 0;
        for (int row = 0; row < rows; row++)
        {
            double throttle = Math.Abs((((row / 1000) + 10) % 20) - 10) / 10.0;
            double acceleration = ((1800 * throttle) - speed) / 0.05;
            speed += acceleration * 0.002;
            double torque = (6e-8 * speed * speed) + (1e-5 * acceleration), watts = Math.Max(0, torque * speed / 0.7) + 1;
            double volts = 16 - (0.002 * watts) + Noise(0.02), amps = (watts / volts) + Noise(0.05),
                rpm = Math.Round(speed * (1 + Noise(0.004)) * 30 / Math.PI);
            double grams = (Kf * speed * speed / 0.00980665) + Noise(4);
            file.WriteLine(narrow
                ? $"{row * 0.002:F3},{1000 + (1000 * throttle):F0},{torque + Noise(0.001):F5},{grams:F1},{volts:F2},{amps:F2},{rpm}"
                : $"{row * 0.002},{1000 + (1000 * throttle):F0},{torque + Noise(0.001)},{grams},{volts},{amps},{rpm},0,,{random.Next(-99, 99) / 512.0},"
                    + $"{random.Next(-99, 99) / 512.0},{random.Next(-600, -400) / 512.0},{volts * amps},{torque * speed},{random.Next(99) / 512.0},,");
        }

        return path;
    }
}
