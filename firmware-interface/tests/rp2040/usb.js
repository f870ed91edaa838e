// A USB host, and the controller's part in each transaction. The emulator's own takes every packet at once and checks nothing.
// This one minds addresses, data toggles, stalls, the order in which a buffer is handed over, and erratum RP2040-E15.
import { expect } from './chip.js';

const BUFFER_CONTROL = 0x80, CONTROL_BUFFER = 0x100;
const LENGTH = 0x3ff, AVAILABLE = 1 << 10, STALL = 1 << 11, PID = 1 << 13, FULL = 1 << 15;
const SOF_RD = 0x48, SOF_INTERRUPT = 1 << 17, PULLUP_EN = 1 << 16, BUS_RESET = 1 << 19;

// A pipe is twice its endpoint's number, plus 1 for OUT.
const CONTROL_IN = 0, CONTROL_OUT = 1, DATA_IN = 4, DATA_OUT = 5;
const PACKET_BYTES = 64;
const PACKET_NANOS = 55_000;

// Linux hands a serial port's bytes on after a short packet, or after this many.
const READ_BYTES = 128;

// A little long, so that the bus's frames drift through the board's ticks within a short test.
const FRAME_NANOS = 1_004_000;
const LATE_IN_FRAME_NANOS = 800_000;

const STALLED = Symbol('stalled');

export class Usb {
  #address = 0;
  #configured = false;
  #nextIsData1 = [];
  #lastWritten = [];
  #frameBegan = null;

  constructor(chip, link) {
    const controller = chip.mcu.usbCtrl;
    Object.assign(this, { chip, link, controller, ram: chip.mcu.usbDPRAM, view: chip.mcu.usbDPRAMView });
    this.control = this.#task(this.#serveRequests());
    this.reader = this.#task(this.#read());
    this.writer = this.#task(this.#write());
    this.frames = chip.clock.createAlarm(() => this.#beginFrame());

    controller.DPRAMUpdated = (offset, value) => this.#written((offset - BUFFER_CONTROL) / 4, value);
    const read = controller.readUint32.bind(controller);
    controller.readUint32 = (offset) => {
      if (offset === SOF_RD) {
        controller.intRaw &= ~SOF_INTERRUPT;
        controller.checkInterrupts();
      }
      return read(offset);
    };
  }

  /** After the test has asked for something. */
  poke() {
    [this.control, this.reader, this.writer].forEach((wake) => wake());
  }

  // A task yields when it has to wait. Once woken, it goes on after the time that a packet takes.
  #task(steps) {
    let due = false;
    const alarm = this.chip.clock.createAlarm(() => {
      due = false;
      steps.next();
    });
    return () => {
      if (!due) {
        due = true;
        alarm.schedule(PACKET_NANOS);
      }
    };
  }

  #beginFrame() {
    this.#frameBegan = this.chip.clock.nanos;
    this.controller.intRaw |= SOF_INTERRUPT;
    this.controller.checkInterrupts();
    this.frames.schedule(FRAME_NANOS);
  }

  #written(pipe, value) {
    if (pipe < CONTROL_IN || pipe > DATA_OUT) {
      return;
    }

    const { nanos } = this.chip.clock, before = this.#lastWritten[pipe];
    if (value & AVAILABLE) {
      const settled = before.value === (value & ~AVAILABLE) && nanos - before.nanos >= 1e9 / 48e6;
      expect(settled, 'A USB buffer is marked available before the controller can have seen the rest of its control word.');
      expect(pipe !== DATA_IN || nanos - this.#frameBegan < LATE_IN_FRAME_NANOS, 'A bulk packet is offered late in a USB frame.');
    }
    this.#lastWritten[pipe] = { value, nanos };
    (pipe === DATA_IN ? this.reader : pipe === DATA_OUT ? this.writer : this.control)();
  }

  #bufferOf(pipe) {
    const ENABLED_BULK_WITH_STATUS = 0xa800;
    if (pipe <= CONTROL_OUT) {
      return CONTROL_BUFFER;
    }
    const endpoint = this.view.getUint32(4 * pipe, true);
    expect(endpoint >>> 16 === ENABLED_BULK_WITH_STATUS && (endpoint & 0x3f) === 0, 'A data endpoint is not set up for bulk transfers.');
    return endpoint & 0xffff;
  }

  // One packet. Without `bytes` it is an IN, and returns what came.
  *#transact(pipe, bytes, isWanted = () => true) {
    const at = BUFFER_CONTROL + 4 * pipe;
    let control;
    while (!isWanted() || !((control = this.view.getUint32(at, true)) & (AVAILABLE | STALL))) {
      yield;
    }
    expect(this.controller.addrEndp === this.#address, 'The device does not have the address that the host uses.');
    if (control & STALL) {
      expect(pipe > CONTROL_OUT || this.controller.epStallArm & (1 << pipe), 'Endpoint 0 is stalled without EP_STALL_ARM.');
      return STALLED;
    }

    expect(Boolean(control & PID) === this.#nextIsData1[pipe], `USB pipe ${pipe} has the wrong data toggle.`);
    expect(Boolean(control & FULL) === !bytes && (bytes?.length ?? 0) <= (control & LENGTH), `USB pipe ${pipe} has the wrong kind of buffer.`);
    this.#nextIsData1[pipe] = !this.#nextIsData1[pipe];
    const buffer = this.#bufferOf(pipe);
    this.ram.set(bytes ?? [], buffer);
    this.view.setUint32(at, (control & PID) | (bytes ? FULL | bytes.length : control & LENGTH), true);
    this.controller.indicateBufferReady(pipe >> 1, Boolean(bytes));
    return bytes ?? [...this.ram.subarray(buffer, buffer + (control & LENGTH))];
  }

  *#pause() {
    const until = this.chip.clock.nanos + FRAME_NANOS;
    while (this.chip.clock.nanos < until) {
      this.control();
      yield;
    }
  }

  *#resetBus() {
    expect(this.controller.sieCtrl & PULLUP_EN && this.controller.mainCtrl === 1, 'No device shows on the bus.');
    [this.#address, this.#configured] = [0, false];
    this.controller.sieStatus |= BUS_RESET;
    this.controller.sieStatusUpdated();
    this.#beginFrame();
    return [];
  }

  *#transfer({ type, request, value, index, length, data }) {
    this.#nextIsData1[CONTROL_IN] = this.#nextIsData1[CONTROL_OUT] = true;
    this.controller.epStallArm = 0;
    this.controller.sendSetupPacket(Uint8Array.of(type, request, value, value >> 8, index, index >> 8, length, length >> 8));
    yield* this.#pause();
    if (!(type & 0x80)) {
      const sent = length > 0 ? yield* this.#transact(CONTROL_OUT, [...Buffer.from(data, 'base64')]) : [];
      return sent === STALLED ? STALLED : yield* this.#transact(CONTROL_IN);
    }

    const answer = [];
    for (let packet; answer.length < length && !(packet?.length < PACKET_BYTES); answer.push(...packet)) {
      if ((packet = yield* this.#transact(CONTROL_IN)) === STALLED) {
        return STALLED;
      }
    }
    yield* this.#transact(CONTROL_OUT, []);
    return answer;
  }

  // What a host's own state does after a request that worked.
  #follow({ type, request, value, index }) {
    const CLEAR_HALT = 0x0201, SET_ADDRESS = 0x0005, SET_CONFIGURATION = 0x0009;
    const code = (type << 8) | request;
    if (code === SET_ADDRESS) {
      this.#address = value;
    } else if (code === SET_CONFIGURATION) {
      this.#configured = value === 1;
      this.#nextIsData1[DATA_IN] = this.#nextIsData1[DATA_OUT] = false;
    } else if (code === CLEAR_HALT) {
      this.#nextIsData1[index & 0x80 ? DATA_IN : DATA_OUT] = false;
    }
  }

  *#serveRequests() {
    for (;;) {
      const request = this.link.requests.shift();
      if (!request) {
        yield;
        continue;
      }

      // The data pipes rest meanwhile, as they do while a host changes their state.
      this.busy = true;
      const answer = yield* (request.resetsBus ? this.#resetBus() : this.#transfer(request));
      if (answer !== STALLED) {
        this.#follow(request);
      }
      yield* this.#pause();
      this.busy = false;
      this.link.answers.push(answer === STALLED ? null : Buffer.from(answer).toString('base64'));
      this.poke();
    }
  }

  *#read() {
    for (let held = []; ; ) {
      const packet = yield* this.#transact(DATA_IN, null, () => this.#configured && !this.busy && this.link.isRead);
      if (packet === STALLED) {
        yield;
        continue;
      }
      held.push(...packet);
      if (packet.length < PACKET_BYTES || held.length === READ_BYTES) {
        held.splice(0).forEach((byte) => this.link.deliver(byte, this.chip.nowUs));
      }
    }
  }

  *#write() {
    for (;;) {
      const packet = this.link.toBoard.splice(0, PACKET_BYTES);
      if (packet.length === 0 || (yield* this.#transact(DATA_OUT, packet, () => this.#configured && !this.busy)) === STALLED) {
        yield;
      } else {
        this.link.lastByteUs = this.chip.nowUs;
      }
    }
  }
}
