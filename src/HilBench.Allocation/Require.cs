namespace HilBench.Allocation;

/// <summary>Argument checks that NaN cannot pass.</summary>
internal static class Require
{
    public static void That(bool holds, string causeAndMend)
    {
        if (!holds)
        {
            throw new ArgumentException(causeAndMend);
        }
    }

    public static double Positive(double value, string what) =>
        value > 0 && double.IsFinite(value) ? value : throw new ArgumentException($"The {what} must be finite and above zero.");

    public static double Negative(double value, string what) =>
        value < 0 && double.IsFinite(value) ? value : throw new ArgumentException($"The {what} must be finite and below zero.");

    public static double NotNegative(double value, string what) =>
        value >= 0 && double.IsFinite(value) ? value : throw new ArgumentException($"The {what} must be finite, and zero or more.");

    public static double Finite(double value, string what) =>
        double.IsFinite(value) ? value : throw new ArgumentException($"The {what} must be a finite number.");
}
