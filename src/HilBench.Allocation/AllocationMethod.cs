namespace HilBench.Allocation;

/// <summary>How a wrench becomes setpoints. All but <see cref="Bounded"/> are those of Cuniato et al., arXiv 2412.16107.</summary>
public enum AllocationMethod
{
    /// <summary><c>bda</c>: an exact least-squares solve within each actuator's own rate bounds and travel.</summary>
    Bounded,

    /// <summary><c>ga</c>: the pseudoinverse of the geometry. It knows no dynamics.</summary>
    Geometric,

    /// <summary>
    /// <c>da</c>: a weighted pseudoinverse of a jerk that the caller's controller gives to <see cref="Allocator.StepJerk"/>.
    /// Given a wrench instead, it is <see cref="Augmented"/>.
    /// </summary>
    Differential,

    /// <summary><c>ada</c>: the same pseudoinverse, with the jerk made from the wrench demand and the actuators' feedback.</summary>
    Augmented,

    /// <summary><c>nda</c>: normalized by fixed rate limits, with a nullspace goal that balances the rotors' speeds.</summary>
    Normalized,

    /// <summary><c>nda-no-nullspace</c>: the same without the goal, so that speeds drift.</summary>
    NormalizedWithoutNullspace,

    /// <summary><c>pda</c>: normalized by the limit curves, which balance the speeds and leave the nullspace free.</summary>
    Power,
}
