// A pin's wire. Its level comes from the chip, else from outside, else from the pad's pull. With no pull it reads low.
import { GPIOPinState } from 'rp2040js';
import { expect } from './chip.js';

export class Wire {
  high = false;
  #outside = null;
  #listeners = [];

  constructor(chip, number) {
    this.pin = chip.mcu.gpio[number];
    this.pin.addListener(() => this.#settle());
  }

  /** The listener gets the new level, and whether the chip drives it. */
  onEdge(listener) {
    this.#listeners.push(listener);
  }

  /** True, false, or null to let go. */
  drive(high) {
    if (high !== this.#outside) {
      this.#outside = high;
      this.#settle();
    }
  }

  #settle() {
    const state = this.pin.value;
    const chipDrives = state === GPIOPinState.High || state === GPIOPinState.Low;
    if (chipDrives && this.#outside !== null) {
      expect(false, `The chip drives GP${this.pin.index} while something else does.`);
    }

    const high = this.#outside ?? (state === GPIOPinState.High || state === GPIOPinState.InputPullUp);
    if (high !== this.high) {
      this.high = high;
      this.pin.setInputValue(high);
      for (const listener of this.#listeners) {
        listener(high, chipDrives);
      }
    }
  }
}
