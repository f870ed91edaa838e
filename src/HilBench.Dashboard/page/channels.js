// The five plotted channels, in the units that people read.

export const RPM = 30 / Math.PI;
export const DEGREES = 180 / Math.PI;

// The reports' palette, which colour-blind readers can tell apart.
const COLOURS = ['#0072b2', '#d55e00', '#009e73', '#cc79a7', '#e69f00', '#56b4e9', '#1c2530', '#8b97a5'];

export const colourOf = (arm) => COLOURS[arm % COLOURS.length];

// A missing reading is a dash, never a zero.
export const fixed = (value, digits) => (value == null ? '–' : value.toFixed(digits).replace(/^-(?=[0.]+$)/, '').replace('-', '−'));

export const brief = (value) => `${Number(value.toPrecision(5))}`.replace('-', '−');

export function channelsOf({ limits, arms }) {
  const everywhere = () => true;
  return [
    ['speed', 'speed_rad_s', 'rpm', RPM, 0, null, limits.max_speed_rad_s, everywhere],
    ['thrust', 'thrust_n', 'N', 1, 2, null, limits.max_thrust_n, (arm) => arm.has_thrust],
    ['current', 'current_a', 'A', 1, 1, null, limits.max_current_a, everywhere],
    ['voltage', 'voltage_v', 'V', 1, 1, limits.min_voltage_v, limits.max_voltage_v, everywhere],
    ['tilt', 'tilt_rad', 'deg', DEGREES, 1, limits.min_tilt_rad, limits.max_tilt_rad, (arm) => arm.tilt !== null],
  ].map(([name, key, unit, scale, digits, low, high, isOn]) => ({
    name,
    key,
    unit,
    digits,
    // A channel with no lower limit is held to its upper one either way.
    low: low === null ? null : low * scale,
    high: high * scale,
    fitted: arms.some(isOn),
    estimated: arms.map((arm) => name === 'tilt' && arm.tilt === 'estimated'),
    convert: (value) => (value == null ? null : value * scale),
  }));
}
