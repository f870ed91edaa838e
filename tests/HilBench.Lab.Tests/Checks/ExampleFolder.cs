namespace MyLab;

/// <summary>Runs the docs' example beside its rig and airframe files, and removes the runs that it leaves.</summary>
[SetUpFixture]
internal sealed class ExampleFolder
{
    [OneTimeSetUp]
    public void Enter() => Environment.CurrentDirectory = TestContext.CurrentContext.TestDirectory;

    [OneTimeTearDown]
    public void Tidy() => Directory.Delete(Directory.CreateDirectory("arm-test-runs").FullName, recursive: true);
}
