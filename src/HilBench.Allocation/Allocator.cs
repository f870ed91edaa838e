using HilBench.Allocation.Geometry;
using HilBench.Allocation.Laws;
using HilBench.Allocation.Postures;

namespace HilBench.Allocation;

/// <summary>
/// Turns a wrench demand into a tilt and a rotor speed for each arm, once a control tick. Angles are in rad and speeds in rad/s.
/// Only the constructor allocates memory. An allocator remembers earlier steps, so use one for each flight, from one thread.
/// </summary>
public sealed class Allocator
{
    // Far beyond any airframe, and small enough that no product of inputs overflows.
    private const double Largest = 1e9;

    private readonly Joint[] joints;
    private readonly ArmChannel[] arms;
    private readonly AllocatorOptions options;
    private readonly ILaw law;

    // Trim works on a copy of the arms, which no step moves and no fault touches.
    private readonly ArmChannel[] soundArms;
    private readonly IPosture soundPosture;

    /// <summary>Sets up an allocator for a multirotor.</summary>
    /// <exception cref="ArgumentException">A parameter is impossible, the arms cannot lift and turn the body, or the method cannot serve them.</exception>
    public Allocator(IReadOnlyList<Arm> arms, AllocationMethod method = AllocationMethod.Bounded, AllocatorOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(arms);
        var layout = new ArmLayout(arms);
        Require.That(Enum.IsDefined(method), "There is no such allocation method.");
        layout.RequireServedBy(method);
        CanPushSideways = layout.CanPushSideways;
        this.options = options ?? new AllocatorOptions();
        this.options.Validate();
        joints = Joint.AllOf(arms, layout);
        this.arms = Joint.ArmsOf(joints);
        Joint[] soundJoints = Joint.AllOf(arms, layout);
        (soundArms, soundPosture) = (Joint.ArmsOf(soundJoints), PostureOf(soundJoints));
        law = method switch
        {
            AllocationMethod.Bounded => new BoundedLaw(joints, PostureOf(joints), banks: !CanPushSideways, this.options),
            AllocationMethod.Geometric => new GeometricLaw(joints, PostureOf(joints)),
            _ => new PseudoinverseLaw(joints, method, this.options),
        };
    }

    /// <summary>
    /// Whether the arms can give a sideways force while the body stays level. If not, the controller must bank: the allocator serves
    /// Fz and the three moments, gives up Mz first, and ignores the demand's Fx and Fy.
    /// </summary>
    public bool CanPushSideways { get; }

    /// <summary>
    /// What the last step could not meet. For the differential methods it is the missing jerk over the jerk gain, which becomes
    /// the missing wrench once the actuators have settled.
    /// </summary>
    public Wrench Unmet { get; private set; }

    /// <summary>Allocates one tick's demand. Each span has one entry for each arm.</summary>
    /// <param name="demand">The wrench that the controller asks for.</param>
    /// <param name="tilt">The measured tilts, counting whole turns.</param>
    /// <param name="speed">The measured rotor speeds. Each is taken as at least zero and at most twice its top speed.</param>
    /// <param name="tiltCommand">Receives the tilt setpoints, each within its travel.</param>
    /// <param name="speedCommand">Receives the speed setpoints, each from zero to its top speed.</param>
    /// <exception cref="ArgumentException">A span has the wrong length, or a number is NaN or beyond 1e9. Nothing has changed.</exception>
    public void Step(in Wrench demand, ReadOnlySpan<double> tilt, ReadOnlySpan<double> speed, Span<double> tiltCommand, Span<double> speedCommand)
    {
        Feed(demand, tilt, speed, tiltCommand, speedCommand);
        Unmet = law.Step(demand);
        Answer(tiltCommand, speedCommand);
    }

    /// <summary>As <see cref="Step"/>, for a controller that gives the wrench's rate of change itself.</summary>
    /// <exception cref="NotSupportedException">The method is geometric or bounded: these need the wrench.</exception>
    public void StepJerk(
        in Wrench jerk, ReadOnlySpan<double> tilt, ReadOnlySpan<double> speed, Span<double> tiltCommand, Span<double> speedCommand)
    {
        PseudoinverseLaw differential = law as PseudoinverseLaw ?? throw new NotSupportedException("This method needs a wrench. Call Step.");
        Feed(jerk, tilt, speed, tiltCommand, speedCommand);
        Unmet = differential.StepJerk(jerk);
        Answer(tiltCommand, speedCommand);
    }

    /// <summary>The posture of sound arms that holds a wrench with the least thrust, cut to their travel and top speed.</summary>
    public void Trim(in Wrench wrench, Span<double> tilt, Span<double> speed)
    {
        RequireUsable(wrench);
        RequireOnePerArm(tilt.Length, speed.Length);
        soundPosture.Solve(wrench);
        for (int i = 0; i < arms.Length; i++)
        {
            tilt[i] = soundArms[i].Joint.BestTilt;
            speed[i] = Math.Min(soundArms[i].BestSpeed, arms[i].Unit.MaxSpeedRadPerS);
        }
    }

    /// <summary>The wrench that the arms give at these tilts and speeds.</summary>
    public Wrench WrenchAt(ReadOnlySpan<double> tilt, ReadOnlySpan<double> speed)
    {
        RequireOnePerArm(tilt.Length, speed.Length);
        Wrench sum = default;
        for (int i = 0; i < arms.Length; i++)
        {
            sum += arms[i].Linearize(Math.SinCos(tilt[i]), Math.Max(0, speed[i]), out _, out _);
        }

        return sum;
    }

    /// <summary>The bounds on an arm's tilt rate in the last step.</summary>
    public RateBounds TiltRateBounds(int arm) => Channel(arm).Joint.TiltBounds;

    /// <summary>The bounds on a rotor's acceleration in the last step.</summary>
    public RateBounds AccelerationBounds(int arm) => Channel(arm).RotorBounds;

    /// <summary>Changes a rotor's limit curves, and with them its equilibrium speed, from the next step.</summary>
    public void SetCurves(int arm, LimitCurves curves) => Channel(arm).Curves = curves ?? throw new ArgumentNullException(nameof(curves));

    /// <summary>Brings a rotor to rest while the others take its load.</summary>
    public void StopRotor(int arm) => Channel(arm).IsStopping = true;

    /// <summary>Gives a stopped rotor its limits back, so that it takes up its share again.</summary>
    public void StartRotor(int arm) => Channel(arm).IsStopping = false;

    /// <summary>Turns an arm at a rate through the nullspace, with integral action. Stop its rotor first to get the whole rate.</summary>
    /// <exception cref="ArgumentException">The rotor is fixed, or the rate is not finite.</exception>
    public void DriveTilt(int arm, double rateRadPerS) => Channel(arm).Joint.Drive(Require.Finite(rateRadPerS, "tilt rate"));

    /// <summary>Ends <see cref="DriveTilt"/>.</summary>
    public void ReleaseTilt(int arm) => Channel(arm).Joint.Drive(null);

    /// <summary>Says what is broken on an arm, from the next step. A shared servo is stuck if any of its arms says so.</summary>
    public void SetFaults(int arm, ArmFaults faults) => Channel(arm).SetFaults(faults);

    private static void RequireUsable(in Wrench wrench) =>
        Require.That(wrench.Dot(wrench) <= Largest * Largest, "The demand must be finite, and at most 1e9.");

    private IPosture PostureOf(Joint[] of) => CanPushSideways ? new LeastThrustPosture(of) : new BankingPosture(of, options);

    private void Answer(Span<double> tiltCommand, Span<double> speedCommand)
    {
        for (int i = 0; i < arms.Length; i++)
        {
            (tiltCommand[i], speedCommand[i]) = (arms[i].Joint.TiltCommand, arms[i].SpeedCommand);
        }
    }

    private ArmChannel Channel(int arm) =>
        (uint)arm < arms.Length ? arms[arm] : throw new ArgumentOutOfRangeException(nameof(arm), arm, "There is no such arm.");

    private void RequireOnePerArm(int tilts, int speeds) =>
        Require.That(tilts == arms.Length && speeds == arms.Length, "There must be one tilt and one speed for each arm.");

    private void Feed(
        in Wrench demand, ReadOnlySpan<double> tilt, ReadOnlySpan<double> speed, Span<double> tiltCommand, Span<double> speedCommand)
    {
        RequireUsable(demand);
        RequireOnePerArm(tilt.Length, speed.Length);
        RequireOnePerArm(tiltCommand.Length, speedCommand.Length);
        for (int i = 0; i < arms.Length; i++)
        {
            Require.That(Math.Abs(tilt[i]) <= Largest && Math.Abs(speed[i]) <= Largest, "Tilts and speeds must be finite, and at most 1e9.");
        }

        foreach (Joint joint in joints)
        {
            joint.Feed(tilt[joint.Arms[0].Index], options);
        }

        for (int i = 0; i < arms.Length; i++)
        {
            arms[i].Feed(speed[i]);
        }
    }
}
