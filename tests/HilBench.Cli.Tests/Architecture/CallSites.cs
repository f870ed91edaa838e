using System.Reflection;
using System.Reflection.Emit;

namespace HilBench.Cli.Tests.Architecture;

/// <summary>Reads compiled code for every place where it calls a method, or takes one as a delegate.</summary>
internal static class CallSites
{
    private const BindingFlags Declared =
        BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.Instance | BindingFlags.Static | BindingFlags.DeclaredOnly;

    private static readonly Dictionary<short, OpCode> Codes =
        typeof(OpCodes).GetFields().Select(field => (OpCode)field.GetValue(null)).ToDictionary(code => code.Value);

    /// <returns>Lambdas, iterators and nested types count as the type that they are written in.</returns>
    public static IEnumerable<(Type Caller, MethodBase Callee)> In(IEnumerable<Type> types) =>
        from type in types
        from method in type.GetMethods(Declared).Concat<MethodBase>(type.GetConstructors(Declared))
        from token in MethodTokens(method.GetMethodBody()?.GetILAsByteArray() ?? [])
        select (Outermost(type),
            type.Module.ResolveMethod(token, type.GetGenericArguments(), method.IsGenericMethod ? method.GetGenericArguments() : null));

    private static Type Outermost(Type type) => type.DeclaringType is { } outer ? Outermost(outer) : type;

    private static IEnumerable<int> MethodTokens(byte[] il)
    {
        const byte TwoBytePrefix = 0xFE;
        for (int at = 0; at < il.Length;)
        {
            OpCode code = Codes[il[at] == TwoBytePrefix ? (short)((il[at] << 8) | il[at + 1]) : il[at]];
            at += code.Size;
            if (code.OperandType == OperandType.InlineMethod)
            {
                yield return BitConverter.ToInt32(il, at);
            }

            at += code.OperandType switch
            {
                OperandType.InlineNone => 0,
                OperandType.ShortInlineBrTarget or OperandType.ShortInlineI or OperandType.ShortInlineVar => 1,
                OperandType.InlineVar => 2,
                OperandType.InlineI8 or OperandType.InlineR => 8,
                OperandType.InlineSwitch => 4 + (4 * BitConverter.ToInt32(il, at)),
                _ => 4,
            };
        }
    }
}
