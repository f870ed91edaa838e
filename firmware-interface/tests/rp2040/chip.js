// An RP2040 from one reset to the next: rp2040js, mended where it differs from the datasheet, and strict where it forgives.
import { RP2040 } from 'rp2040js';
import { clockStateMachines } from './pio.js';
import { BOOT2_BYTES } from './uf2.js';

const RAM = 0x20000000;
const USB_RAM = 0x50100000;
const BOOT2_IN_RAM = 0x20041f00;
const SPARE_RAM = 0x20040000;
const BRANCH_TO_ITSELF = 0xe7fe;
const HARD_FAULT = 3;

// Each block by the top of its address, with its bit in RESETS.
const RESET_BITS = new Map([
  [0x4004c, 0], [0x50000, 2], [0x40014, 5], [0x4001c, 8], [0x50200, 10], [0x40028, 12],
  [0x4002c, 13], [0x40050, 14], [0x40054, 21], [0x40034, 22], [0x50110, 24],
]);
const ALL_BLOCKS = 0x1ffffff;
const RESETS = 0x4000c, PSM = 0x40010, TIMER = 0x40054, WATCHDOG = 0x40058;

/** Runs `after` once the peripheral has taken a write. */
export function onWrite(peripheral, after) {
  const write = peripheral.writeUint32.bind(peripheral);
  peripheral.writeUint32 = (offset, value) => {
    write(offset, value);
    after(offset, value);
  };
}

export function expect(holds, complaint) {
  if (!holds) {
    throw new Error(complaint);
  }
}

export class Chip {
  mcu = new RP2040();
  clock = this.mcu.clock;
  watchdog = this.mcu.peripherals[WATCHDOG];
  wasReset = false;
  longestAwakeUs = 0;
  awakeUs = 0;
  #hasSlept = false;
  #tickCycles = 0;

  /** `before` is the chip that its watchdog has just reset, if this is no power-up. */
  constructor(flash, before) {
    this.startedUs = before?.nowUs ?? 0;
    const fail = (block, message) => expect(false, `${block}: ${message}`);
    this.mcu.logger = { debug() {}, info() {}, warn: fail, error: fail };
    this.#holdBlocksInReset();
    this.#mendTimerAndAdc();
    this.#shortenPathsToRam();
    this.#watch(before);
    clockStateMachines(this);
    this.#standInForBootRom(flash);
  }

  get nowUs() {
    return this.startedUs + this.clock.nanos / 1000;
  }

  /** It stops early at a reset. Time asleep costs nothing. */
  runUntil(timeUs) {
    const { clock, mcu } = this, { core } = mcu;
    const end = (timeUs - this.startedUs) * 1000;
    while (clock.nanos < end && !this.wasReset) {
      if (core.waiting) {
        clock.tick(Math.min(clock.nanosToNextAlarm, end - clock.nanos));
        continue;
      }

      const woke = clock.nanos;
      while (!core.waiting && clock.nanos < end && !this.wasReset) {
        clock.tick((core.executeInstruction() * 1e9) / mcu.clkSys);
      }
      this.#countAwake((clock.nanos - woke) / 1000);
    }
  }

  /** 'loop', 'loop-without-interrupts' or 'fault'. */
  hang(kind) {
    const { core } = this.mcu;
    core.waiting = false;
    if (kind === 'fault') {
      core.exceptionEntry(HARD_FAULT);
    } else {
      this.mcu.writeUint16(SPARE_RAM, BRANCH_TO_ITSELF);
      core.PC = SPARE_RAM;
      core.PM = kind === 'loop-without-interrupts';
    }
  }

  #countAwake(micros) {
    if (this.#hasSlept) {
      this.awakeUs += micros;
      this.longestAwakeUs = Math.max(this.longestAwakeUs, micros);
    } else if (this.mcu.core.waiting) {
      this.#hasSlept = true;
      this.#checkClocks();
    }
  }

  // The emulator runs these blocks at their usual rates, however their clocks are set.
  #checkClocks() {
    const { clocks, pllSys, pllUsb } = this.mcu;
    const ENABLED_FROM_USB_PLL = 1 << 11, POWERED_DOWN = 0b101001;
    for (const pll of [pllSys, pllUsb]) {
      const vcoMhz = (12 * pll.fbdiv) / pll.refdiv;
      expect(!(pll.pwr & POWERED_DOWN) && vcoMhz >= 750 && vcoMhz <= 1600, `${pll.name} is off, or out of its range.`);
    }
    expect(this.mcu.clkSys <= 133e6, 'The processor runs too fast.');
    expect(pllUsb.frequency === 48e6, 'The USB PLL does not give 48 MHz.');
    expect(clocks.usbCtrl === ENABLED_FROM_USB_PLL && clocks.adcCtrl === ENABLED_FROM_USB_PLL, 'USB or the ADC has no clock.');
    expect(clocks.refFreq / this.#tickCycles === 1e6, 'The tick of the timer and the watchdog is no microsecond.');
  }

  #holdBlocksInReset() {
    const { mcu } = this, resets = mcu.peripherals[RESETS];
    resets.reset = ALL_BLOCKS;
    resets.reset_done = 0;
    onWrite(resets, () => (resets.reset_done = ~resets.reset & ALL_BLOCKS));

    const blocks = new Map(Object.entries(mcu.peripherals).map(([key, block]) => [+key, block]));
    mcu.findPeripheral = (address) => {
      const key = (address >>> 14) << 2, bit = RESET_BITS.get(key);
      if (bit !== undefined && resets.reset & (1 << bit)) {
        throw new Error(`${blocks.get(key).name} is used while it is held in reset.`);
      }
      return blocks.get(key);
    };
  }

  #mendTimerAndAdc() {
    // The emulator's alarm comes up to a microsecond early.
    const ALARM0 = 0x10, timer = this.mcu.peripherals[TIMER];
    onWrite(timer, (offset, value) => {
      const aheadNanos = (value >>> 0) * 1000 - this.clock.nanos;
      if (offset === ALARM0 && aheadNanos > 0) {
        timer.alarms[0].clockAlarm.schedule(aheadNanos);
      }
    });

    // Its ADC never gets past the first input of a round.
    const AINSEL = 12, { adc } = this.mcu;
    Object.defineProperty(adc, 'activeChannel', {
      get: () => (adc.cs >> AINSEL) & 7,
      set: (input) => (adc.cs = (adc.cs & ~(7 << AINSEL)) | (input << AINSEL)),
    });
  }

  // For speed alone, except that the real processor faults on a word that is not aligned.
  #shortenPathsToRam() {
    const { mcu } = this, { core, sram, usbDPRAM } = mcu;
    const halfWords = new Uint16Array(sram.buffer), words = new Uint32Array(sram.buffer), size = sram.length;
    const inRam = (address, alignment) => address >= RAM && address < RAM + size && isAligned(address, alignment);
    const isAligned = (address, alignment) => (address & (alignment - 1)) === 0 || expect(false, `Unaligned access at ${address.toString(16)}.`);
    core.readUint16 = (address) => (inRam(address, 2) ? halfWords[(address - RAM) >> 1] : mcu.readUint16(address));
    core.readUint32 = (address) => (inRam(address, 4) ? words[(address - RAM) >> 2] : mcu.readUint32(address));
    core.writeUint32 = (address, value) => (inRam(address, 4) ? (words[(address - RAM) >> 2] = value) : mcu.writeUint32(address, value));
    core.writeUint8 = (address, value) =>
      address >= USB_RAM && address < USB_RAM + usbDPRAM.length ? (usbDPRAM[address - USB_RAM] = value) : mcu.writeUint8(address, value);
  }

  #watch(before) {
    const TICK = 0x2c, WDSEL = 0x08, PROCESSOR_AND_RESETS = (1 << 15) | (1 << 3);
    if (before) {
      this.watchdog.scratchData.set(before.watchdog.scratchData);
      this.watchdog.reason = before.watchdog.reason;
    }
    onWrite(this.watchdog, (offset, value) => (this.#tickCycles = offset === TICK ? value & 0x1ff : this.#tickCycles));
    this.watchdog.onWatchdogTrigger = () => {
      const selected = this.mcu.peripherals[PSM].readUint32(WDSEL);
      expect((selected & PROCESSOR_AND_RESETS) === PROCESSOR_AND_RESETS, 'The watchdog is not set to reset the processor and the pins.');
      this.wasReset = true;

      // Left on, the emulator's alarm would fire again and again at this same moment.
      this.watchdog.alarm.enable = false;
    };
  }

  // The package has no boot ROM. RAM holds no zeros at power-up, and the chip starts on its ring oscillator.
  #standInForBootRom(flash) {
    const { mcu } = this;
    mcu.flash.set(flash);
    mcu.sram.fill(0xa5);
    mcu.usbDPRAM.fill(0xa5);
    mcu.sram.set(flash.subarray(0, BOOT2_BYTES), BOOT2_IN_RAM - RAM);
    mcu.core.PC = mcu.core.SP = BOOT2_IN_RAM;
    mcu.updateClocks();
  }
}
