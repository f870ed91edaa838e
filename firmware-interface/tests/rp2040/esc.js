// The far end of an ESC's wire. It reads DShot frames by their pulses alone, and plays back the levels that the test gives it.
const FRAME_BITS = 16;
const LONGEST_BIT_US = 5;
const BITS_US = [1 / 0.3, 1 / 0.6];

export class Esc {
  #falls = [];
  #lows = [];
  #levels = '';
  #next = 0;
  #bitNanos = 0;

  /** `nextReply` gives { levels, bitLength, delayUs } or null, where `bitLength` is 1 for an exact clock. */
  constructor(chip, wire, nextReply, onFrame) {
    Object.assign(this, { chip, wire, nextReply, onFrame, alarm: chip.clock.createAlarm(() => this.#play()) });
    wire.onEdge((high, chipDrives) => chipDrives && (high ? this.#rise() : this.#fall()));
  }

  #fall() {
    if (!(this.chip.nowUs - this.#falls.at(-1) < LONGEST_BIT_US)) {
      this.#falls = [];
      this.#lows = [];
    }
    this.#falls.push(this.chip.nowUs);
  }

  #rise() {
    this.#lows.push(this.chip.nowUs - this.#falls.at(-1));
    if (this.#lows.length !== FRAME_BITS || this.#falls.length !== FRAME_BITS) {
      return;
    }

    const measuredUs = (this.#falls.at(-1) - this.#falls[0]) / (FRAME_BITS - 1);
    const bitUs = BITS_US.find((usual) => Math.abs(measuredUs / usual - 1) < 0.1) ?? NaN;
    const word = this.#lows.reduce((bits, low) => 2 * bits + (low > bitUs / 2), 0);
    const endUs = this.#falls.at(-1) + bitUs;
    const reply = this.nextReply();
    let replyEndUs = 0;
    if (reply) {
      [this.#levels, this.#next, this.#bitNanos] = [reply.levels, 0, 800 * bitUs * reply.bitLength];
      this.alarm.schedule((endUs + reply.delayUs - this.chip.nowUs) * 1000);
      replyEndUs = endUs + reply.delayUs + (reply.levels.length * this.#bitNanos) / 1000;
    }
    this.onFrame({ startUs: this.#falls[0], endUs, word, replyEndUs });
  }

  #play() {
    const level = this.#levels[this.#next], began = this.#next;
    this.wire.drive(level === undefined ? null : level === '1');
    if (level !== undefined) {
      while (this.#levels[this.#next] === level) {
        this.#next++;
      }
      this.chip.clock.linkAlarm((this.#next - began) * this.#bitNanos, this.alarm);
    }
  }
}
