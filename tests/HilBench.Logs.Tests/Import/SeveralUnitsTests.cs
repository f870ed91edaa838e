using System.Text;
using HilBench.Logs.Import;

namespace HilBench.Logs.Tests.Import;

internal sealed class SeveralUnitsTests
{
    private const string Small = "3000,1\n4500,2.25\n6000,4\n", Large = "3000,3\n4500,6.75\n6000,12\n";

    [TestCase("RPM,T_A(N),T_B(N),RPM_B", "thrust=col3", 200)]
    [TestCase("RPM,T_A(N),T_B(N),RPM_B", "thrust=col2", 100)]
    [TestCase("rpm_left,thrust_left_n,thrust_right_n,rpm_right", "thrust=col3", 200)]
    [TestCase("rpm1,Thrust 1 (N),Thrust 2 (N),rpm2", "speed=col4", 200)]
    public void A_mapped_column_brings_its_own_motor_s_columns(string names, string map, double rpm)
    {
        Recording read = Imported.One($"{names}\n100,1,2,200\n300,3,6,600\n", Imported.Map(map));

        Assert.That(read[Signal.Speed].Values[0], Is.EqualTo(rpm * Imported.RadPerSPerRpm).Within(1e-9));
        Assert.That(read[Signal.Thrust].Values[0], Is.EqualTo(rpm / 100));
    }

    [Test]
    public void Motors_on_one_cell_keep_a_throttle_only_if_they_share_it([Values] bool shared)
    {
        Recording read = Imported.One(
            $"throttle1 (%),throttle2 (%),rpm1,rpm2,thrust (N),current1 (A),current2 (A)\n"
            + $"20,{(shared ? 20 : 80)},2000,2100,1,1,3\n60,60,6000,6100,9,5,7\n");

        Assert.That(read[Signal.Throttle] is not null, Is.EqualTo(shared));
        Assert.That(read[Signal.Current].Values, Is.EqualTo(new[] { 2, 6 }));
    }

    [Test]
    public void A_command_is_preferred_to_the_duty_that_follows_it() =>
        Assert.That(Imported.One("duty (%),throttle,rpm\n10,0.4,4000\n40,0.6,6000\n")[Signal.Throttle].Values, Is.EqualTo(new[] { 0.4, 0.6 }));

    [Test]
    public void An_angle_without_its_command_says_so() =>
        Assert.That(Imported.Refusal("t (s),angle (deg)\n0,0\n0.1,20\n"), Does.Contain("the command is missing"));

    [TestCase($"Propeller: 9x5\nRPM,Thrust (N)\n{Small}\nPropeller: 9x6\nRPM,Thrust (N)\n{Small}", "9x5|9x6")]
    [TestCase("Prop,RPM,Thrust (N)\nred,3000,1\n,6000,4\nblue,3000,1\n,6000,4\n", "red|blue")]
    [TestCase($"RPM,Thrust (N)\n{Small}{Large}", "rows 1 to 3|rows 4 to 6")]
    [TestCase($"Run 1\nRPM,Thrust (N)\n{Small}Run 2\nRPM,Thrust (N)\n{Small}", "")]
    [TestCase($"Run 1\nRPM,Thrust (N)\n{Small}Run 2\nRPM,Thrust (N)\n{Large}", "Run 1|Run 2")]
    public void Rows_are_parted_by_their_propeller_s_name_or_where_they_cannot_be_of_one(string table, string names) =>
        Assert.That(string.Join('|', Imported.All(Encoding.UTF8.GetBytes(table)).Select(unit => unit.UnitName)), Is.EqualTo(names));

    [TestCase("15 inch")]
    [TestCase("15")]
    [TestCase("1")]
    public void A_propeller_is_chosen_by_name_word_or_place(string unit)
    {
        using var folder = new ScratchFolder();
        string path = folder.Write("two.csv", $"Prop: 9 inch\nRPM,Thrust (N)\n{Small}Prop: 15 inch\n{Large}");

        Assert.That(LogSet.Read([path], new ImportOptions(), unit)[0][Signal.Thrust].Values, Is.EqualTo(new[] { 3, 6.75, 12 }));
    }

    [TestCase("Thrust (N),RPM")]
    [TestCase("RPM,Thrust (gf)")]
    public void A_later_table_with_other_columns_is_not_read_under_the_first_one_s_names(string names)
    {
        Recording read = Imported.One($"RPM,Thrust (N)\n{Small}{names}\n{Large}");

        Assert.That(read[Signal.Speed].Count, Is.EqualTo(3));
        Assert.That(read.Warnings, Has.One.Contains("Line 5 begins a table with other columns or units, so its 3 rows"));
    }
}
