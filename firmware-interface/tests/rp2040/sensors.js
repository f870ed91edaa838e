// An HX711 and a tachometer, at their pins.
import { expect } from './chip.js';

const HX711_BITS = 24;
const SHORTEST_CLOCK_US = 0.2;
const LONGEST_CLOCK_US = 50;

export class Hx711 {
  #counts = 0;
  #pulses = null;
  #edgeUs = 0;

  constructor(chip, data, clock) {
    this.data = data;
    clock.onEdge((high) => {
      const lastedUs = chip.nowUs - this.#edgeUs;
      expect(lastedUs >= SHORTEST_CLOCK_US && (high || lastedUs <= LONGEST_CLOCK_US), 'An HX711 gets a clock pulse that it cannot follow.');
      this.#edgeUs = chip.nowUs;
      if (high) {
        this.#shift();
      }
    });
  }

  /** One that is being read keeps the value that it has. */
  finishConversion(counts) {
    if (!this.#pulses) {
      [this.#counts, this.#pulses] = [counts, 0];
      this.data.drive(false);
    }
  }

  #shift() {
    expect(this.#pulses !== null, 'An HX711 gets a clock pulse with no sample ready, which would change its gain.');
    const done = ++this.#pulses > HX711_BITS;
    this.data.drive(done || ((this.#counts >> (HX711_BITS - this.#pulses)) & 1) === 1);
    this.#pulses = done ? null : this.#pulses;
  }
}

/** Its output is an open collector. */
export class Tachometer {
  #hertz = 0;
  #pulling = false;

  constructor(chip, wire) {
    this.alarm = chip.clock.createAlarm(() => {
      this.#pulling = !this.#pulling;
      wire.drive(this.#pulling ? false : null);
      this.#plan();
    });
  }

  set hertz(value) {
    const wasStill = this.#hertz === 0;
    this.#hertz = value;
    if (wasStill || value === 0) {
      this.#plan();
    }
  }

  #plan() {
    this.#hertz > 0 ? this.alarm.schedule(0.5e9 / this.#hertz) : this.alarm.cancel();
  }
}
