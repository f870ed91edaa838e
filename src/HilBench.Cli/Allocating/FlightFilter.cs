using HilBench.Allocation;
using HilBench.Flight;
using HilBench.Flight.Programs;

namespace HilBench.Cli.Allocating;

/// <summary>For the lines of <c>fly --allocator</c>, which also give the period, the IMU, what has broken and a task's orders.</summary>
internal sealed class FlightFilter : IFilter
{
    private const double ShortestPeriodS = 1e-4, LongestPeriodS = 1;

    private readonly BuiltInController controller;
    private readonly Airframe airframe;
    private readonly ArmFaults[] knownFaults;

    public FlightFilter(Airframe airframe, AllocationMethod method, ArmFaults[] knownFaults, InputLine first)
    {
        double periodS = first.Number(TickLine.PeriodKey);
        if (periodS is < ShortestPeriodS or > LongestPeriodS)
        {
            throw first.Error($"\"{TickLine.PeriodKey}\" is {periodS}. Send one from {ShortestPeriodS} to {LongestPeriodS}.");
        }

        this.airframe = periodS == 1 / airframe.LoopRateHz ? airframe : airframe with { LoopRateHz = 1 / periodS };
        (controller, this.knownFaults) = (new BuiltInController(this.airframe, method), knownFaults);
    }

    public static bool Suits(InputLine line) => line.Has(TickLine.PeriodKey) && line.Has(TickLine.StateKey) && line.Has(TickLine.TiltRateKey);

    public static ArmFaults FaultsOf(bool isLost, bool isStuck) => (isLost ? ArmFaults.RotorLost : 0) | (isStuck ? ArmFaults.ServoStuck : 0);

    public void Step(InputLine line, ControlOutput output)
    {
        int count = knownFaults.Length;
        InputLine state = line.Object(TickLine.StateKey);
        ArmFaults[] faults =
            [.. knownFaults.Select((known, arm) => known | FaultsOf(line.Lists(TickLine.LostKey, arm), line.Lists(TickLine.StuckKey, arm)))];
        ArmOrder[] orders =
        [
            .. line.NumbersOrNulls(TickLine.TiltRateKey, count)
                .Select((rate, arm) => new ArmOrder(line.Lists(TickLine.StopKey, arm), airframe.Arms[arm].IsFixed ? null : rate)),
        ];
        var input = new ControlInput
        {
            Demand = line.Wrench(TickLine.WrenchKey),
            TiltRad = line.Numbers(TickLine.TiltKey, count),
            SpeedRadPerS = line.Numbers(TickLine.SpeedKey, count),
            Estimate = default(BodyState) with { AngularVelocityRadPerS = state.Vector(TickLine.GyroKey) },
            AccelerometerMPerS2 = state.Vector(TickLine.AccelerometerKey),
            Faults = faults,
            Orders = orders,
        };
        controller.Step(input, output);
        if (output.Failure is { } failure)
        {
            throw line.Error($"{failure}. Send smaller numbers.");
        }
    }
}
