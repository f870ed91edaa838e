// The plotted channels, in the units that people read.

export const RPM = 30 / Math.PI;
export const DEGREES = 180 / Math.PI;

// The reports' palette, which colour-blind readers can tell apart.
const COLOURS = ['#0072b2', '#d55e00', '#009e73', '#cc79a7', '#e69f00', '#56b4e9', '#1c2530', '#8b97a5'];

export const colourOf = (arm) => COLOURS[arm % COLOURS.length];

// A missing reading is a dash, never a zero.
export const fixed = (value, digits) => (value == null ? '–' : value.toFixed(digits).replace(/^-(?=[0.]+$)/, '').replace('-', '−'));

export const brief = (value) => `${Number(value.toPrecision(5))}`.replace('-', '−');

const GRAMS = { unit: 'g', decimals: 0, scale: 1000 / 9.80665, offset: 0 };
const THRUST_UNIT = 'hilbench-thrust-unit';

// A browser may refuse a page its storage. The choice then lasts until the next reload.
const remembering = (use) => {
  try {
    return use(localStorage);
  } catch {
    return null;
  }
};

let inGrams = remembering((storage) => storage.getItem(THRUST_UNIT)) === 'g';

export const thrustUnit = () => (inGrams ? 'g' : 'N');

export function chooseThrustUnit(unit) {
  inGrams = unit === 'g';
  remembering((storage) => storage.setItem(THRUST_UNIT, unit));
  dispatchEvent(new Event('unitchange'));
}

export function channelsOf({ channels, arms }) {
  return channels.map(({ name, title, key, display, decimals_of_mean, low, high, measured }) => {
    const shown = () => (name === 'thrust' && inGrams ? GRAMS : display);
    const convert = (value) => (value == null ? null : value * shown().scale + shown().offset);
    const estimated = arms.map((arm) => name === 'tilt' && arm.tilt === 'estimated');
    return {
      name,
      title,
      key,
      get unit() { return shown().unit; },
      get digits() { return shown().decimals; },
      get meanDigits() { return shown().decimals + decimals_of_mean - display.decimals; },
      get scale() { return shown().scale; },
      // A channel with no lower limit is held to its upper one either way. One with no upper limit has no gauge.
      get low() { return high == null ? null : convert(low); },
      get high() { return convert(high); },
      fitted: measured || estimated.some(Boolean),
      estimated,
      convert,
    };
  });
}
