// The emulator's UART sends in no time and has no FIFO levels. This gives it the PL011's, and a host at 1,000,000 baud.
import { expect } from './chip.js';

const DR = 0x00, FR = 0x18, IFLS = 0x34, IMSC = 0x38;
const RXFE = 1 << 4, TXFF = 1 << 5;
const RX_INTERRUPT = 1 << 4, TX_INTERRUPT = 1 << 5, TIMEOUT_INTERRUPT = 1 << 6;
const FIFO_BYTES = 32, LEVELS = [4, 8, 16, 24, 28];
const BYTE_NANOS = 10_000, TIMEOUT_NANOS = 32_000;
const FUNCTION_UART = 2;

export class Uart {
  #received = [];
  #sending = [];
  #shifting = null;
  #raised = 0;
  #mask = 0;
  #receiveLevel = 16;
  #sendLevel = 16;
  #arriving = false;

  constructor(chip, link) {
    const [uart] = chip.mcu.uart;
    Object.assign(this, { chip, link, uart });
    this.sent = chip.clock.createAlarm(() => this.#finishByte());
    this.arrived = chip.clock.createAlarm(() => this.#arrive());
    this.idle = chip.clock.createAlarm(() => this.#raise(this.#received.length > 0 ? TIMEOUT_INTERRUPT : 0));

    const [read, write] = [uart.readUint32.bind(uart), uart.writeUint32.bind(uart)];
    uart.readUint32 = (offset) => (offset === DR ? this.#take() : offset === FR ? this.#flags : read(offset));
    uart.writeUint32 = (offset, value) => {
      if (offset === DR) {
        this.#put(value);
      } else if (offset === IFLS) {
        [this.#receiveLevel, this.#sendLevel] = [LEVELS[value >> 3], LEVELS[value & 7]];
      } else if (offset === IMSC) {
        this.#mask = value;
        this.#raise(0);
      } else {
        write(offset, value);
      }
    };
  }

  /** After the host has written. */
  poke() {
    if (!this.#arriving && this.link.toBoard.length > 0) {
      this.#arriving = true;
      this.arrived.schedule(BYTE_NANOS);
    }
  }

  get #flags() {
    return (this.#received.length === 0 ? RXFE : 0) | (this.#sending.length === FIFO_BYTES ? TXFF : 0);
  }

  #isSetUp(pin) {
    const { uart } = this;
    const hasFormat = uart.baudRate === 1e6 && uart.wordLength === 8 && uart.fifosEnabled;
    return uart.enabled && hasFormat && this.chip.mcu.gpio[pin].functionSelect === FUNCTION_UART;
  }

  #raise(interrupts, cleared = 0) {
    this.#raised = (this.#raised | interrupts) & ~cleared;
    this.chip.mcu.setInterrupt(this.uart.irq, (this.#raised & this.#mask) !== 0);
  }

  #put(byte) {
    expect(this.#sending.length < FIFO_BYTES, "The UART's FIFO is written while it is full.");
    this.#sending.push(byte & 0xff);
    this.#raise(0, this.#sending.length > this.#sendLevel ? TX_INTERRUPT : 0);
    if (this.#shifting === null) {
      expect(this.#isSetUp(0), 'The UART sends, and is not set to 1,000,000 baud and 8 bits on GP0.');
      this.#startByte();
    }
  }

  // The interrupt comes as the FIFO passes its level, not because it is below it.
  #startByte() {
    this.#shifting = this.#sending.shift() ?? null;
    if (this.#shifting !== null) {
      this.chip.clock.linkAlarm(BYTE_NANOS, this.sent);
      this.#raise(this.#sending.length === this.#sendLevel ? TX_INTERRUPT : 0);
    }
  }

  #finishByte() {
    this.link.deliver(this.#shifting, this.chip.nowUs);
    this.#startByte();
  }

  #arrive() {
    const byte = this.link.toBoard.shift();
    this.link.lastByteUs = this.chip.nowUs;
    if (this.#received.length === FIFO_BYTES) {
      this.link.overruns++;
    } else if (this.#isSetUp(1)) {
      this.#received.push(byte);
      this.#raise(this.#received.length >= this.#receiveLevel ? RX_INTERRUPT : 0);
      this.idle.schedule(TIMEOUT_NANOS);
    }
    this.#arriving = false;
    this.poke();
  }

  #take() {
    const byte = this.#received.shift();
    const left = this.#received.length;
    this.#raise(0, (left < this.#receiveLevel ? RX_INTERRUPT : 0) | (left === 0 ? TIMEOUT_INTERRUPT : 0));
    return byte;
  }
}
