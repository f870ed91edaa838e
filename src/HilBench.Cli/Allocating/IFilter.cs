using HilBench.Flight;

namespace HilBench.Cli.Allocating;

/// <summary>Answers the lines of <c>allocate</c>.</summary>
internal interface IFilter
{
    void Step(InputLine line, ControlOutput output);
}
