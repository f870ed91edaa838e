using HilBench.Bench.Sensing;
using HilBench.Devices;

namespace HilBench.Bench.Safety;

/// <summary>Trips when a sensor has given nothing believable for too long. A limit cannot be held blind.</summary>
internal sealed class StaleGuard(SensorSet sensors) : IGuard
{
    private const string UsualMend = "Check the sensor's wiring, and its rate in the rig file.";

    public Trip? Check(long nowMicros, bool started)
    {
        foreach (Sensor sensor in sensors.All)
        {
            if (started && sensor.IsNeeded && IsBlind(sensor, nowMicros))
            {
                return Explain(sensor, nowMicros);
            }
        }

        return null;
    }

    // Two wild samples running are only bad luck, even where they fill the whole time allowed, as at 10 samples a second.
    private static bool IsBlind(Sensor sensor, long nowMicros)
    {
        bool isSilent = !(nowMicros - sensor.HeardAt <= sensor.StaleAfterMicros);
        return !sensor.IsFresh(nowMicros) && (isSilent || sensor.SuspectRun >= Sensor.SamplesToConfirm);
    }

    private Trip Explain(Sensor stale, long nowMicros)
    {
        string place = $"{stale.Source.Name}: ", span = $"for {stale.StaleAfterMicros / 1000} ms",
            what = $"the {stale.Channel.Word()} of {sensors.Owner}";
        if (stale.SuspectRun >= Sensor.SamplesToConfirm)
        {
            return new Trip(TripCause.ImpossibleData, $"{place}{what} has been saturated or impossible {span}. Check the sensor's wiring and range.");
        }

        // When several fall silent together, chance decides which is stale first. A whole serial device says more than one sensor.
        return Array.Find(sensors.All, sensor => sensor.IsNeeded && IsSilentSerialDevice(sensor.Source, nowMicros)) is { } lost
            ? new Trip(TripCause.LinkLost, $"{lost.Source.Name}: nothing has come {SilenceOf(lost, nowMicros)}. Check its cable and its supply.")
            : new Trip(TripCause.StaleData, $"{place}{what} has not come {span}. {stale.Role.SilenceMend ?? UsualMend}");
    }

    private static string SilenceOf(Sensor sensor, long nowMicros) =>
        $"for {Math.Min(sensor.StaleAfterMicros, nowMicros - sensor.ReceivedAt ?? long.MaxValue) / 1000} ms";

    private bool IsSilentSerialDevice(DeviceSettings device, long nowMicros)
    {
        Sensor[] own = Array.FindAll(sensors.All, sensor => ReferenceEquals(sensor.Source, device));
        long silenceMicros = own.Min(sensor => sensor.StaleAfterMicros) / 2;
        bool ShowsLife(Sensor sensor) => nowMicros - sensor.ReceivedAt < silenceMicros || sensor.IsReportedMissing(nowMicros);
        return device is SerialDeviceSettings && !Array.Exists(own, ShowsLife);
    }
}
