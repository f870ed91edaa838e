using System.Security.Cryptography;
using System.Text;
using Microsoft.AspNetCore.Http;

namespace HilBench.Dashboard.Web;

/// <summary>Keeps other web pages, and other users of this machine, away from the propeller.</summary>
internal sealed class AccessControl
{
    public string Token { get; } = RandomNumberGenerator.GetHexString(32, lowercase: true);

    /// <summary>Why a request is foreign, or null if it is not.</summary>
    public static string? Objection(HttpRequest request)
    {
        // Any other name may be one that its owner has pointed at 127.0.0.1. The port may differ, as at the near end of an SSH tunnel.
        if (request.Host.Host.ToUpperInvariant() is not ("127.0.0.1" or "LOCALHOST" or "[::1]"))
        {
            return "The Host header is not this machine's loopback. Open the address that hilbench serve printed.";
        }

        // Browsers name the origin of every POST and WebSocket. Scripts name none.
        return request.Headers.Origin is { Count: > 0 } origin
            && !string.Equals(origin, $"http://{request.Host.Value}", StringComparison.OrdinalIgnoreCase)
            ? "The request comes from another web page. Open the address that hilbench serve printed."
            : null;
    }

    /// <summary>A link or a WebSocket cannot carry a header, so a GET may have the token in its query.</summary>
    public bool HasToken(HttpRequest request) =>
        Same(request.Headers.Authorization, $"Bearer {Token}") || (HttpMethods.IsGet(request.Method) && Same(request.Query["token"], Token));

    private static bool Same(string? given, string expected) =>
        CryptographicOperations.FixedTimeEquals(Encoding.UTF8.GetBytes(given ?? ""), Encoding.UTF8.GetBytes(expected));
}
