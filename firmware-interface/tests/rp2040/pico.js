// A Pico with everything of protocol.md on its pins. What is outside the chip lasts over a reset.
import { Chip } from './chip.js';
import { Esc } from './esc.js';
import { Hx711, Tachometer } from './sensors.js';
import { Uart } from './uart.js';
import { Usb } from './usb.js';
import { Wire } from './wire.js';

const ESC_PINS = [2, 4, 6, 8], TACHOMETER_PINS = [3, 5, 7, 9], SERVO_PINS = [10, 12, 14, 16];
const CELL_PINS = [[18, 19], [20, 21]], RELAY_PIN = 15, ESTOP_PIN = 22;
const FUNCTION_PIO = 6;

/** The host's end of a link. */
class Link {
  toBoard = [];
  lastByteUs = 0;
  overruns = 0;
  #bytes = [];
  #zerosUs = [];

  // For USB.
  isRead = true;
  requests = [];
  answers = [];

  write(base64) {
    Buffer.from(base64, 'base64').forEach((byte) => this.toBoard.push(byte));
  }

  deliver(byte, nowUs) {
    this.#bytes.push(byte);
    if (byte === 0) {
      this.#zerosUs.push(nowUs);
    }
  }

  take() {
    const { lastByteUs, overruns } = this;
    const bytes = Buffer.from(this.#bytes.splice(0)).toString('base64');
    return { bytes, zerosUs: this.#zerosUs.splice(0), answers: this.answers.splice(0), lastByteUs, overruns };
  }
}

export class Pico {
  uart = new Link();
  usb = new Link();
  #replies = ESC_PINS.map(() => []);
  #frames = [];
  #edges = [];
  #resets = 0;

  constructor(flash) {
    this.flash = flash;
    this.#boot();
  }

  /** The fields are those of PicoOrder and PicoNews in tests/HilBench.Firmware.Tests. */
  run(order) {
    this.inputs = order.inputs;
    this.uart.write(order.uart);
    this.usb.write(order.usb);
    this.usb.isRead = order.inputs.usbIsRead;
    this.usb.requests.push(...order.usbRequests);
    order.replies.forEach((replies, arm) => this.#replies[arm].push(...replies));
    order.conversions?.forEach((counts, cell) => counts !== null && this.cells[cell].finishConversion(counts));
    if (order.hang) {
      this.chip.hang(order.hang);
    }

    for (;;) {
      this.#setInputs();
      this.chip.runUntil(order.untilUs);
      if (!this.chip.wasReset) {
        return this.#takeNews();
      }
      this.#resets++;
      this.outputs.filter((wire) => wire.high).forEach((wire) => this.#record(wire, false));
      this.#boot();
    }
  }

  #boot() {
    const chip = (this.chip = new Chip(this.flash, this.chip));
    const wire = (pin) => new Wire(chip, pin);
    const escWires = ESC_PINS.map(wire);
    escWires.forEach((escWire, arm) => {
      const nextReply = () => (this.#replies[arm].length > 0 ? this.#replies[arm].shift() : this.inputs.usualReplies[arm]);
      new Esc(chip, escWire, nextReply, (frame) => this.#frames.push({ arm, ...frame }));
    });

    this.outputs = [...escWires, ...SERVO_PINS.map(wire), wire(RELAY_PIN)];
    for (const output of this.outputs) {
      output.onEdge((high) => (this.inputs.recordsDshotEdges || output.pin.functionSelect !== FUNCTION_PIO) && this.#record(output, high));
    }

    this.estop = wire(ESTOP_PIN);
    this.cells = CELL_PINS.map(([data, clock]) => new Hx711(chip, wire(data), wire(clock)));
    this.tachometers = TACHOMETER_PINS.map((pin) => new Tachometer(chip, wire(pin)));
    this.ports = [new Uart(chip, this.uart), new Usb(chip, this.usb)];
  }

  #record(wire, high) {
    this.#edges.push({ pin: wire.pin.index, high, timeUs: this.chip.nowUs });
  }

  #setInputs() {
    const { inputs } = this;
    this.estop.drive(inputs.emergencyStopOpen ? null : false);
    inputs.adcCodes.forEach((code, input) => (this.chip.mcu.adc.channelValues[input] = code));
    inputs.tachometerHertz.forEach((hertz, arm) => (this.tachometers[arm].hertz = hertz));
    this.ports.forEach((port) => port.poke());
  }

  #takeNews() {
    const { nowUs, awakeUs, longestAwakeUs } = this.chip;
    const [frames, edges] = [this.#frames.splice(0), this.#edges.splice(0)];
    return { nowUs, awakeUs, longestAwakeUs, resets: this.#resets, uart: this.uart.take(), usb: this.usb.take(), frames, edges };
  }
}
