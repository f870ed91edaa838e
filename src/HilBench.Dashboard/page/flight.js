// During a flight: the airframe's pose, and each rotor between its limit curves.
import { DEGREES, RPM, fixed } from './channels.js';
import { $, html, say, set, svg } from './dom.js';
import { createPose, eulerOf } from './pose.js';

const TRAIL = 30;
const FIGURES_MS = 200;
const [LEFT, RIGHT, TOP, BOTTOM] = [30, 146, 6, 94];

export function createFlight() {
  const figures = ['Position (m)', 'Roll, pitch, yaw (deg)', 'Off the trajectory by'].map((name) => [html('dt', {}, name), html('dd', {})]);
  $('pose-figures').append(...figures.flat());
  let flight;
  let views = [];
  let figuresAt = 0;

  function showFigures({ time_s, pose, position_error_m, attitude_error_rad }) {
    say($('flight-note'), time_s > 0 ? `simulated, ${time_s.toFixed(1)} s in the air` : 'simulated, held until the rig hovers');
    say(figures[0][1], pose.position_m.map((metres) => fixed(metres, 2)).join(', '));
    say(figures[1][1], eulerOf(pose.quaternion).map((angle) => fixed(angle * DEGREES, 0)).join(', '));
    say(figures[2][1], `${fixed(1000 * position_error_m, 0)} mm, ${fixed(attitude_error_rad * DEGREES, 1)} deg`);
  }

  return {
    // The airframe comes once, with a flight's first frame.
    add({ airframe, bench }) {
      if (airframe) {
        $('rotors').replaceChildren();
        views = [createPose($('pose'), airframe.arms), ...airframe.arms.map(createRotor)];
      }
      flight = bench.flight;
      $('flight').hidden = !flight;
    },

    draw() {
      if (flight) {
        views.forEach((show) => show(flight));
        if (performance.now() - figuresAt >= FIGURES_MS) {
          figuresAt = performance.now();
          showFigures(flight);
        }
      }
    },
  };
}

function createRotor({ curves, on_rig }, index) {
  const fastest = curves.speed_rad_s.at(-1);
  const reach = Math.max(...curves.max_rad_s2, ...curves.min_rad_s2.map(Math.abs));
  const between = (from, to, share) => (from + (to - from) * Math.min(1, Math.max(0, share))).toFixed(1);
  const x = (speed) => between(LEFT, RIGHT, speed / (1.04 * fastest));
  const y = (acceleration) => between(BOTTOM, TOP, 0.5 + acceleration / (2.1 * reach));
  const line = (values) => values.map((value, i) => `${x(curves.speed_rad_s[i])},${y(value)}`);
  const thousands = (radPerS) => `${fixed(radPerS * RPM / 1000, radPerS * RPM > 0 && radPerS * RPM < 9950 ? 1 : 0)}k`;

  const [trail, bar, dot] = [svg('polyline', { class: 'trail' }), svg('line', { class: 'bounds' }), svg('circle', { class: 'dot', r: 3.5 })];
  const picture = svg(
    'svg', { viewBox: '0 0 150 108', role: 'img', 'aria-label': `Rotor ${index} between its limit curves` },
    svg('polygon', { class: 'allowed', points: [...line(curves.max_rad_s2), ...line(curves.min_rad_s2).reverse()].join(' ') }),
    svg('path', { class: 'axis', d: `M${LEFT} ${TOP}V${BOTTOM}M${LEFT} ${y(0)}H${RIGHT}` }),
    ...[reach, 0, -reach].map((at) => svg('text', { x: LEFT - 4, y: y(at), dy: 3, 'text-anchor': 'end' }, at ? thousands(at) : '0')),
    svg('text', { x: LEFT, y: 105 }, '0'),
    svg('text', { x: x(fastest), y: 105, 'text-anchor': 'end' }, thousands(fastest)),
    bar, trail, dot);
  const caption = html('figcaption', {}, `Arm ${index}`, html('small', {}, on_rig ? 'on the rig' : 'modelled'));
  $('rotors').append(html('figure', { class: on_rig ? 'on-rig' : '' }, caption, picture));

  const points = [];
  return ({ rotors }) => {
    const rotor = rotors[index];
    const [cx, cy] = [x(rotor.speed_rad_s), y(rotor.acceleration_rad_s2)];
    points.push(`${cx},${cy}`);
    points.splice(0, points.length - TRAIL);
    set(trail, { points: points.join(' ') });
    set(dot, { cx, cy });

    // Some allocators have no bounds, and then the bar has no length.
    set(bar, { x1: cx, x2: cx, y1: y(rotor.min_acceleration_rad_s2 ?? 0), y2: y(rotor.max_acceleration_rad_s2 ?? 0) });
  };
}
