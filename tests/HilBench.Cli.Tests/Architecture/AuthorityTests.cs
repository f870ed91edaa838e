using System.Reflection;
using System.Runtime.CompilerServices;
using HilBench.Bench.Loop;
using HilBench.Bench.Safety;
using HilBench.Bench.Setup;
using HilBench.Devices;
using HilBench.Devices.BenchBoard;
using HilBench.Devices.Serial;
using HilBench.Lab;

namespace HilBench.Cli.Tests.Architecture;

/// <summary>Who may command a device, and who may arm. C# cannot say that of internals, so it is read from the compiled code.</summary>
internal sealed class AuthorityTests
{
    private static readonly Assembly Drivers = typeof(IDevice).Assembly;

    private static readonly Assembly[] Product =
    [
        .. Directory.GetDirectories(Checkout.File("src")).SelectMany(folder => Directory.GetFiles(folder, "*.csproj"))
            .Select(Path.GetFileNameWithoutExtension).Select(name => name == "HilBench.Cli" ? typeof(App).Assembly : Assembly.Load(name)),
    ];

    // Each rule covers the type that it names, and whatever derives from that or implements it.
    private static readonly Rule[] Rules =
    [
        new(typeof(IDevice), [nameof(IDevice.Arm), nameof(IDevice.Drive), nameof(IDevice.ClearFault)], Only(typeof(Supervisor))),
        new(typeof(IDevice), [nameof(IDevice.Stop)], Only(typeof(Supervisor), typeof(Listener))),
        new(typeof(DeviceSettings), [nameof(DeviceSettings.Open)], Only(typeof(TestBench), typeof(Listener))),

        // Nor may anything go round a driver, to its port or its pins. The virtual rig is the far end of those.
        new(typeof(IHardware), [nameof(IHardware.OpenSerial), nameof(IHardware.OpenGpio), nameof(IHardware.OpenI2c)], IsVirtualRig),
        new(typeof(IHardware), [nameof(IHardware.OpenPwm)], IsVirtualRig),
        new(typeof(ISerialLink), [nameof(ISerialLink.Write)], IsVirtualRig),

        new(typeof(Supervisor), [nameof(Supervisor.Arm)], Only(typeof(ArmedRun))),
        new(typeof(Supervisor), [nameof(Supervisor.Send), nameof(Supervisor.Disarm)], Only(typeof(ArmedRun), typeof(TestBench))),
        new(typeof(Supervisor), [nameof(Supervisor.Halt)], Only(typeof(ArmedRun), typeof(RigSession))),
        new(typeof(Supervisor), [nameof(Supervisor.Clear), $"set_{nameof(Supervisor.OnStandby)}"], Only(typeof(RigSession))),
        new(typeof(Supervisor), [$"set_{nameof(Supervisor.KeepGuard)}"], Only()),
        new(typeof(Supervisor), [ConstructorInfo.ConstructorName], Only(typeof(TestBench))),
        new(typeof(ArmedRun), [ConstructorInfo.ConstructorName], Only(typeof(TestBench))),
        new(typeof(TestBench), [nameof(TestBench.Connect), nameof(TestBench.Run)], Only(typeof(RigSession))),
        new(typeof(TestBench), [nameof(TestBench.Idle), nameof(TestBench.Tare)], Only(typeof(ArmedRun), typeof(RigSession), typeof(StandbyLoop))),
    ];

    [Test]
    public void Only_the_supervisor_commands_a_device_and_only_the_session_arms() =>
        Assert.That(Violations(Product.Where(assembly => assembly != Drivers).SelectMany(assembly => assembly.GetTypes())), Is.Empty);

    [Test]
    public void Each_way_round_the_rules_is_found_when_it_is_planted() => Assert.That(
        Violations([typeof(Planted), .. typeof(Planted).GetNestedTypes(BindingFlags.NonPublic)]).Select(violation => violation.Split(" calls ")[1]),
        Is.EquivalentTo(new[]
        {
            "IDevice.Drive", "SerialDevice.Arm", "IDevice.ClearFault", "Supervisor.Arm", "Supervisor.Clear", "TestBench.Run",
            "IHardware.OpenSerial", "ISerialLink.Write",
        }));

    [Test]
    public void An_assembly_shows_its_internals_only_to_those_that_use_them()
    {
        Dictionary<string, Assembly> byName = Product.ToDictionary(assembly => assembly.GetName().Name);
        IEnumerable<string> idle =
            from assembly in Product
            from grant in assembly.GetCustomAttributes<InternalsVisibleToAttribute>()
            where byName.TryGetValue(grant.AssemblyName, out Assembly friend)
                && !friend.GetReferencedAssemblies().Any(used => used.Name == assembly.GetName().Name)
            select $"{assembly.GetName().Name} to {grant.AssemblyName}";

        Assert.That(idle, Is.Empty);
    }

    private static bool IsVirtualRig(Type caller) => caller.Assembly == typeof(VirtualRig.VirtualWorld).Assembly;

    private static Func<Type, bool> Only(params Type[] callers) => callers.Contains;

    private static IEnumerable<string> Violations(IEnumerable<Type> types) =>
        from site in CallSites.In(types)
        let target = site.Callee.DeclaringType
        where site.Caller != target
        from rule in Rules
        where rule.Owner.IsAssignableFrom(target) && rule.Members.Contains(site.Callee.Name) && !rule.Allows(site.Caller)
        select $"{site.Caller.FullName} calls {target.Name}.{site.Callee.Name}";

    private sealed record Rule(Type Owner, string[] Members, Func<Type, bool> Allows);

    // Never run.
    internal static class Planted
    {
        public static void ThroughTheInterface(TestBench bench) => bench.Devices[0].Drive(0, []);

        public static void ThroughTheDriver(BenchBoardDevice board) => board.Arm(0);

        public static void InALambda(TestBench bench) => Array.ForEach(bench.Devices, device => device.ClearFault());

        public static Action<long> AsADelegate(TestBench bench) => bench.Supervisor.Arm;

        public static async Task AfterAnAwait(TestBench bench)
        {
            await Task.Yield();
            bench.Supervisor.Clear();
        }

        public static void WithoutConsent(TestBench bench) => bench.Run(null);

        public static void OnTheWire(TestBench bench) => bench.Hardware.OpenSerial(null).Write([1]);
    }
}
