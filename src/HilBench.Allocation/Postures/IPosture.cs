namespace HilBench.Allocation.Postures;

/// <summary>Finds the tilts and speeds that hold a wrench once the actuators have settled.</summary>
internal interface IPosture
{
    /// <summary>Sets the best tilt of each joint and the best speed of each rotor that it was built with, without allocating memory.</summary>
    void Solve(in Wrench demand);
}
