using System.Text;
using System.Text.Json;
using CsCheck;
using HilBench.Flight.Programs;

namespace HilBench.Flight.Tests.Programs;

public sealed class AnswerLineTests
{
    private const string Tilts = "\"tilt_command_rad\":[0,0,0,0,0,0]", Speeds = "\"speed_command_rad_s\":[600,600,600,600,600,600]";

    // 8800 rpm, as the reference airframe's file says.
    private const double TopRadPerS = 8800 * Math.Tau / 60;

    [Test]
    public void Any_setpoints_in_range_come_through_exactly() =>
        Gen.Select(Gen.Double[-50, 50].Array[6], Gen.Double[0, 900].Array[6], Gen.Bool).Check(drawn =>
        {
            var answer = new { note = new { deep = drawn.Item1 }, speed_command_rad_s = drawn.Item2, tilt_command_rad = drawn.Item1 };
            string line = JsonSerializer.Serialize(answer);

            (string problem, ControlOutput output) = Read(drawn.Item3 ? $"\uFEFF{line} \r" : line);

            Assert.That(problem, Is.Null);
            Assert.That(output.TiltRad, Is.EqualTo(drawn.Item1));
            Assert.That(output.SpeedRadPerS, Is.EqualTo(drawn.Item2));
        });

    [Test]
    public void A_damaged_answer_is_refused_whole_or_stays_within_the_limits() =>
        Gen.Select(Gen.Int[0, 83], Gen.Byte).Array[1, 4].Check(
            damages =>
            {
                byte[] line = Encoding.UTF8.GetBytes($"{{{Tilts},{Speeds}}}".PadRight(84));
                Array.ForEach(damages, damage => line[damage.Item1] = damage.Item2);
                var output = new ControlOutput(6);

                string problem = new AnswerLine(Flights.Hexa).Read(line, output);

                Assert.That(output.SpeedRadPerS, problem is null ? Is.All.InRange(0, TopRadPerS + 1e-6) : Is.All.Zero);
            },
            cases: 2000);

    [TestCase("starting up", "no JSON object")]
    [TestCase("[1,2]", "no JSON object")]
    [TestCase($"{{{Tilts},{Speeds}}} again", "no JSON object")]
    [TestCase($"{{{Tilts},{Speeds}", "no JSON object")]
    [TestCase($"{{{Tilts}}}", "without \"speed_command_rad_s\"")]
    [TestCase($"{{{Speeds}}}", "without \"tilt_command_rad\"")]
    [TestCase($"{{{Tilts},\"speed_command_rad_s\":[1,2,3]}}", "not a list of 6")]
    [TestCase($"{{{Tilts},\"speed_command_rad_s\":[1,2,3,4,5,6,7]}}", "not a list of 6")]
    [TestCase($"{{{Tilts},\"speed_command_rad_s\":[NaN,1,1,1,1,1]}}", "NaN")]
    [TestCase($"{{{Tilts},\"speed_command_rad_s\":[null,1,1,1,1,1]}}", "no usable number")]
    [TestCase($"{{{Tilts},\"speed_command_rad_s\":[1e999,1,1,1,1,1]}}", "no usable number")]
    [TestCase($"{{{Tilts},\"speed_command_rad_s\":[1,1,5800,1,1,1]}}", "not rpm")]
    [TestCase($"{{{Tilts},\"speed_command_rad_s\":[1,1,-600,1,1,1]}}", "rotor 2")]
    public void Nonsense_is_named(string line, string named) => Assert.That(Read(line).Problem, Does.Contain(named));

    [Test]
    public void A_speed_a_little_out_of_range_is_cut_to_it()
    {
        (_, ControlOutput output) = Read($"{{{Tilts},\"speed_command_rad_s\":[-1e-9,1200,1,1,1,1]}}");

        Assert.That(output.SpeedRadPerS[..2], Is.EqualTo([0, TopRadPerS]).Within(1e-6));
    }

    private static (string Problem, ControlOutput Output) Read(string line)
    {
        var output = new ControlOutput(6);
        return (new AnswerLine(Flights.Hexa).Read(Encoding.UTF8.GetBytes(line), output), output);
    }
}
