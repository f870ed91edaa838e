using HilBench.Allocation;

namespace HilBench.Identification.Exports;

/// <summary>One of ArduCopter's frames. It takes no geometry, so an airframe has to match one of these.</summary>
/// <param name="Name">For people.</param>
/// <param name="Class">FRAME_CLASS.</param>
/// <param name="Type">FRAME_TYPE.</param>
/// <param name="Motors">In ArduPilot's order.</param>
internal sealed record ArduPilotFrame(string Name, int Class, int Type, IReadOnlyList<ArduPilotFrame.Motor> Motors)
{
    public const int TricopterClass = 7;

    private const double MostBearingErrorDeg = 20;

    // From AP_MotorsMatrix.cpp and AP_MotorsTri.cpp. Frames that differ from these only in their motors' order are left out.
    private static readonly ArduPilotFrame[] All =
    [
        Matrix("quad X", 1, 1, [45, -135, -45, 135], "ccw ccw cw cw"),
        Matrix("quad H", 1, 3, [45, -135, -45, 135], "cw cw ccw ccw"),
        Matrix("quad +", 1, 0, [90, -90, 0, 180], "ccw ccw cw cw"),
        Matrix("quad + reversed", 1, 6, [90, -90, 0, 180], "cw cw ccw ccw"),
        Matrix("hexa X", 2, 1, [90, -90, -30, 150, 30, -150], "cw ccw cw ccw ccw cw"),
        Matrix("hexa +", 2, 0, [0, 180, -120, 60, -60, 120], "cw ccw cw ccw ccw cw"),
        Matrix("octa X", 3, 1, [22.5, -157.5, 67.5, 157.5, -22.5, -112.5, -67.5, 112.5], "cw cw ccw ccw ccw ccw cw cw"),
        Matrix("octa +", 3, 0, [0, 180, 45, 135, -45, -135, -90, 90], "cw cw ccw ccw ccw ccw cw cw"),
        Matrix("coaxial quad X", 4, 1, [45, -45, -135, 135, -45, 45, 135, -135], "ccw cw ccw cw ccw cw ccw cw"),
        Matrix("coaxial quad +", 4, 0, [0, -90, 180, 90, -90, 0, 90, 180], "ccw cw ccw cw ccw cw ccw cw"),
        Matrix("Y6B", 5, 10, [60, 60, 180, 180, -60, -60], "cw ccw cw ccw cw ccw"),
        Matrix("coaxial hexa X", 12, 1, [30, 30, 90, 90, 150, 150, -150, -150, -90, -90, -30, -30], "ccw cw cw ccw ccw cw cw ccw ccw cw cw ccw"),
        Matrix("coaxial hexa +", 12, 0, [0, 0, 60, 60, 120, 120, 180, 180, -120, -120, -60, -60], "ccw cw cw ccw ccw cw cw ccw ccw cw cw ccw"),
        new("tricopter", TricopterClass, 1, [new(1, 60, null), new(2, -60, null), new(4, 180, null)]),
        new("reversed tricopter", TricopterClass, 6, [new(1, 120, null), new(2, -120, null), new(4, 0, null)]),
    ];

    /// <summary>The frame that lies nearest to the rotors, or null if none has their number and spins at about their bearings.</summary>
    public static Match? Nearest(IReadOnlyList<VehicleRotor> rotors) =>
        All.Select(frame => frame.Fit(rotors)).OfType<Match>().MinBy(match => match.WorstBearingErrorDeg);

    private static ArduPilotFrame Matrix(string name, int frameClass, int type, double[] bearingsDeg, string spins) => new(
        name, frameClass, type,
        [.. spins.Split(' ').Select((spin, i) => new Motor(i + 1, bearingsDeg[i], spin == "cw" ? Spin.Clockwise : Spin.CounterClockwise))]);

    private Match? Fit(IReadOnlyList<VehicleRotor> rotors)
    {
        List<Motor> free = [.. Motors];
        var numbers = new List<int>();
        double worstDeg = 0;
        foreach (VehicleRotor rotor in rotors)
        {
            double ErrorDeg(Motor motor) => Math.Abs(Math.IEEERemainder(motor.BearingDeg - rotor.PositionM.BearingDeg, 360));
            if (free.Where(motor => (motor.Spin ?? rotor.Spin) == rotor.Spin).MinBy(ErrorDeg) is not { } nearest)
            {
                return null;
            }

            free.Remove(nearest);
            numbers.Add(nearest.Number);
            worstDeg = Math.Max(worstDeg, ErrorDeg(nearest));
        }

        return free.Count == 0 && worstDeg <= MostBearingErrorDeg ? new Match(this, numbers, worstDeg) : null;
    }

    /// <param name="Number">ArduPilot's, from 1.</param>
    /// <param name="BearingDeg">Clockwise from the nose.</param>
    /// <param name="Spin">Null where either will do.</param>
    internal sealed record Motor(int Number, double BearingDeg, Spin? Spin);

    /// <param name="Frame">What fits.</param>
    /// <param name="MotorNumbers">ArduPilot's number for each rotor of the airframe.</param>
    /// <param name="WorstBearingErrorDeg">How far a rotor stands from where the frame has it.</param>
    internal sealed record Match(ArduPilotFrame Frame, IReadOnlyList<int> MotorNumbers, double WorstBearingErrorDeg);
}
