using HilBench.Devices;
using HilBench.Devices.Ads1115;
using HilBench.Devices.Adxl345;
using HilBench.Devices.BenchBoard;
using HilBench.Devices.Bme280;
using HilBench.Devices.Dynamixel;
using HilBench.Devices.Hx711;
using HilBench.Devices.Ina;
using HilBench.Devices.Interlocks;
using HilBench.Devices.Kiss;
using HilBench.Devices.Mlx90614;
using HilBench.Devices.PicoBoard;
using HilBench.Devices.Pulses;
using HilBench.Devices.Tachometer;
using HilBench.Devices.Vesc;
using HilBench.VirtualRig.Ads1115;
using HilBench.VirtualRig.Adxl345;
using HilBench.VirtualRig.BenchBoard;
using HilBench.VirtualRig.Bme280;
using HilBench.VirtualRig.Dynamixel;
using HilBench.VirtualRig.Hx711;
using HilBench.VirtualRig.Ina;
using HilBench.VirtualRig.Interlocks;
using HilBench.VirtualRig.Kiss;
using HilBench.VirtualRig.Mlx90614;
using HilBench.VirtualRig.PicoBoard;
using HilBench.VirtualRig.Pulses;
using HilBench.VirtualRig.Tachometer;
using HilBench.VirtualRig.Vesc;

namespace HilBench.VirtualRig;

/// <summary>The virtual twin of each device.</summary>
internal static class TwinCatalog
{
    public static ISteppable Create(DeviceSettings device, VirtualHardware rig) => device switch
    {
        BenchBoardSettings board => new BenchBoardTwin(board, rig.Plug(board.Serial), rig.World),
        PicoBoardSettings pico => new PicoBoardTwin(pico, rig.Plug(PicoBoardTwin.Line(pico, rig.World)), rig.World),
        VescSettings vesc => new VescTwin(vesc, rig.Plug(vesc.Serial), rig.World),
        DynamixelSettings bus => new DynamixelTwin(bus, rig.Plug(bus.Serial), rig.World),
        KissSettings kiss => new KissTwin(kiss, rig.Plug(kiss.Serial), rig.World),
        KernelPwmSettings pwm => new KernelPwmTwin(pwm, rig),
        Pca9685Settings pca => rig.Plug(new Pca9685Twin(pca, rig.World)),
        Hx711Settings cell => new Hx711Twin(cell, rig),
        InaSettings ina => rig.Plug(ina.Model == InaModel.Ina236 ? new Ina236Twin(ina, rig.World) : new Ina219Twin(ina, rig.World)),
        Ads1115Settings ads => rig.Plug(new Ads1115Twin(ads, rig.World)),
        TachometerSettings tachometer => new TachometerTwin(tachometer, rig),
        Bme280Settings air => rig.Plug(new Bme280Twin(air, rig.World)),
        Mlx90614Settings thermometer => rig.Plug(new Mlx90614Twin(thermometer, rig.World)),
        Adxl345Settings accelerometer => rig.Plug(accelerometer.Chip, new Adxl345Twin(accelerometer, rig.World)),
        EmergencyStopSettings stop => new EmergencyStopTwin(rig.Pins[stop.Pin], rig.World),
        RelaySettings relay => new RelayTwin(relay, rig),
        HeartbeatSettings heartbeat => new HeartbeatTwin(heartbeat, rig),
        _ => throw new DeviceException(device.Name, "has no virtual twin. Remove it, or remove [virtual] and use the real device."),
    };
}
