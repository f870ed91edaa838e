// rp2040js steps PIO apart from the processor's time, and ignores its dividers and delays. Here each machine runs on the chip's clock.

// A pin's level passes two flip-flops before a machine sees it.
const INPUT_DELAY_CYCLES = 2;

export function clockStateMachines(chip) {
  const [pio] = chip.mcu.pio;
  pio.run = () => {};
  const clocks = pio.machines.map((machine) => new MachineClock(chip, pio, machine));
  const write = pio.writeUint32.bind(pio);
  pio.writeUint32 = (offset, value) => {
    write(offset, value);
    pio.checkChangedPins();
    clocks.forEach((clock) => clock.followEnable());
  };
}

class MachineClock {
  #enabled = false;

  /** The machine's count of cycles when it stalled, or null. A stalled machine costs nothing. */
  #stalledAt = null;

  constructor({ clock, mcu }, pio, machine) {
    Object.assign(this, { clock, mcu, pio, machine, alarm: clock.createAlarm(() => this.#step()) });

    const checkWait = machine.checkWait.bind(machine);
    machine.checkWait = () => {
      checkWait();
      if (this.#stalledAt !== null && !machine.waiting) {
        // The stalled instruction takes its own cycle now, and then its delay.
        this.#resume(1 + machine.cycles - this.#stalledAt);
      }
    };

    // For speed: the emulator gathers all thirty pins for each sample. A program that wants more than two would need that.
    const { gpio } = mcu;
    Object.defineProperty(machine, 'inPins', { get: () => gpio[machine.inBase].inputValue | (gpio[machine.inBase + 1].inputValue << 1) });
  }

  get #cycleNanos() {
    return ((this.machine.clockDivInt + this.machine.clockDivFrac / 256) * 1e9) / this.mcu.clkSys;
  }

  followEnable() {
    if (this.machine.enabled !== this.#enabled) {
      this.#enabled = this.machine.enabled;
      this.#stalledAt = null;
      this.#enabled ? this.#resume(0) : this.alarm.cancel();
    }
  }

  #resume(afterCycles) {
    const seenAt = this.clock.nanos + (INPUT_DELAY_CYCLES * 1e9) / this.mcu.clkSys;
    this.#stalledAt = null;
    this.alarm.schedule((Math.ceil(seenAt / this.#cycleNanos) + afterCycles) * this.#cycleNanos - this.clock.nanos);
  }

  #step() {
    const { machine } = this, before = machine.cycles;
    machine.step();
    this.pio.checkChangedPins();
    if (machine.waiting) {
      this.#stalledAt = machine.cycles;
    } else {
      // Linking it is quicker than scheduling it, which would first search the clock's list for it.
      this.clock.linkAlarm((machine.cycles - before) * this.#cycleNanos, this.alarm);
    }
  }
}
