namespace HilBench.Allocation.Laws;

/// <summary>One allocation method, working on the <see cref="Joint"/>s and rotors that it was built with.</summary>
internal interface ILaw
{
    /// <summary>Reads their feedback and sets their commands and bounds, without allocating memory.</summary>
    /// <returns>The part of the demand that the commands leave unmet.</returns>
    Wrench Step(in Wrench demand);
}
