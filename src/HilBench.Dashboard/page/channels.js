// The plotted channels, in the units that people read.

export const RPM = 30 / Math.PI;
export const DEGREES = 180 / Math.PI;

// The reports' palette, which colour-blind readers can tell apart.
const COLOURS = ['#0072b2', '#d55e00', '#009e73', '#cc79a7', '#e69f00', '#56b4e9', '#1c2530', '#8b97a5'];

export const colourOf = (arm) => COLOURS[arm % COLOURS.length];

// A missing reading is a dash, never a zero.
export const fixed = (value, digits) => (value == null ? '–' : value.toFixed(digits).replace(/^-(?=[0.]+$)/, '').replace('-', '−'));

export const brief = (value) => `${Number(value.toPrecision(5))}`.replace('-', '−');

export function channelsOf({ channels, arms }) {
  return channels.map(({ name, key, display, low, high, measured }) => {
    const convert = (value) => (value == null ? null : value * display.scale + display.offset);
    const estimated = arms.map((arm) => name === 'tilt' && arm.tilt === 'estimated');
    return {
      name,
      title: name.replaceAll('_', ' '),
      key,
      unit: display.unit,
      digits: display.decimals,
      // A channel with no lower limit is held to its upper one either way. One with no upper limit has no gauge.
      low: high == null ? null : convert(low),
      high: convert(high),
      fitted: measured || estimated.some(Boolean),
      estimated,
      convert,
    };
  });
}
