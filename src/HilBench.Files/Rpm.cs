namespace HilBench.Files;

/// <summary>Revolutions per minute, which people read, to and from rad/s, which the code uses.</summary>
internal static class Rpm
{
    public static double From(double radPerS) => radPerS * (30 / Math.PI);

    public static double ToRadPerS(double rpm) => rpm * (Math.PI / 30);
}
