namespace HilBench.Allocation.Laws;

/// <summary>One allocation method, working on the <see cref="ArmChannel"/>s that it was built with.</summary>
internal interface ILaw
{
    /// <summary>Reads each channel's feedback and sets its command and bounds, without allocating memory.</summary>
    /// <returns>The part of the demand that the commands leave unmet.</returns>
    Wrench Step(in Wrench demand);
}
