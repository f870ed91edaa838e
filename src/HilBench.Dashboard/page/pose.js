// The airframe in a parallel projection, with z up. Quaternions are [w, x, y, z], from the body to the world.
import { set, svg } from './dom.js';

const [AZIMUTH, ELEVATION] = [-0.6, 0.9];
const ARM_PIXELS = 78;
const TRAIL = 500;

const add = (a, b) => a.map((value, i) => value + b[i]);
const times = (factor, a) => a.map((value) => factor * value);
const cross = (a, b) => [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];

function turn([w, ...axis], vector) {
  const twice = times(2, cross(axis, vector));
  return add(add(vector, times(w, twice)), cross(axis, twice));
}

export const eulerOf = ([w, x, y, z]) => [
  Math.atan2(2 * (w * x + y * z), 1 - 2 * (x * x + y * y)),
  Math.asin(Math.min(1, Math.max(-1, 2 * (w * y - z * x)))),
  Math.atan2(2 * (w * z + x * y), 1 - 2 * (y * y + z * z)),
];

// The view follows the trajectory, so the floor moves under the airframe.
export function createPose(picture, arms) {
  const shapes = arms.map(({ root_m, azimuth_rad: azimuth, elevation_rad: elevation, cant_rad: cant, length_m }) => {
    const along = [Math.cos(azimuth) * Math.cos(elevation), Math.sin(azimuth) * Math.cos(elevation), Math.sin(elevation)];
    const side = [Math.sin(azimuth), -Math.cos(azimuth), 0];
    return { root: root_m, tip: add(root_m, times(length_m, along)), along, cant, side, up: cross(side, along) };
  });
  const size = Math.max(...shapes.map(({ tip }) => Math.hypot(...tip)));
  const [floor, path, ghost, frame, nose] = ['floor', 'path', 'ghost', 'frame', 'nose'].map((name) => svg('path', { class: name }));
  const discs = arms.map(({ on_rig }) => svg('path', { class: on_rig ? 'disc on-rig' : 'disc' }));
  const labels = arms.map((_, index) => svg('text', { 'text-anchor': 'middle', dy: 4 }, `${index}`));
  picture.replaceChildren(floor, path, ghost, frame, nose, ...discs, ...labels);
  const flown = [];

  return ({ pose, reference, rotors }) => {
    const project = (point) => {
      const [x, y, z] = times(ARM_PIXELS / size, add(point, times(-1, reference.position_m)));
      const away = y * Math.cos(AZIMUTH) - x * Math.sin(AZIMUTH);
      return [x * Math.cos(AZIMUTH) + y * Math.sin(AZIMUTH), -z * Math.cos(ELEVATION) - away * Math.sin(ELEVATION)].map((at) => at.toFixed(1));
    };
    const through = (points) => `M${points.map(project).join('L')}`;
    const on = ({ position_m, quaternion }) => (point) => add(position_m, turn(quaternion, point));
    const skeleton = (body) => shapes.map(({ root, tip }) => through([[0, 0, 0], root, tip].map(on(body)))).join('');

    flown.push(pose.position_m);
    flown.splice(0, flown.length - TRAIL);
    set(floor, { d: gridUnder(reference.position_m, size).map(through).join('') });
    set(path, { d: through(flown) });
    set(ghost, { d: skeleton(reference) });
    set(frame, { d: skeleton(pose) });
    set(nose, { d: `${through([[0.42, 0, 0], [0.2, 0.09, 0], [0.2, -0.09, 0]].map((point) => on(pose)(times(size, point))))}Z` });
    shapes.forEach((shape, index) => {
      set(discs[index], { d: rotorOf(shape, shape.cant + rotors[index].tilt_rad, size).map((points) => through(points.map(on(pose)))).join('') });
      const [x, y] = project(on(pose)(add(shape.tip, times((0.56 * size) / (Math.hypot(...shape.tip) || size), shape.tip))));
      set(labels[index], { x, y });
    });
  };
}

// The disc, and a stroke along its thrust. A positive tilt turns the thrust toward along × z.
function rotorOf({ tip, along, side, up }, tilt, size) {
  const thrust = add(times(Math.cos(tilt), up), times(Math.sin(tilt), side));
  const across = cross(thrust, along);
  const rim = Array.from({ length: 25 }, (_, i) => (i * Math.PI) / 12)
    .map((angle) => add(tip, times(0.36 * size, add(times(Math.cos(angle), along), times(Math.sin(angle), across)))));
  return [rim, [tip, add(tip, times(0.45 * size, thrust))]];
}

function gridUnder([x, y], step) {
  const [i, j, z, reach] = [Math.round(x / step), Math.round(y / step), -step, 5];
  return Array.from({ length: 2 * reach + 1 }, (_, k) => k - reach).flatMap((k) => [
    [[(i + k) * step, (j - reach) * step, z], [(i + k) * step, (j + reach) * step, z]],
    [[(i - reach) * step, (j + k) * step, z], [(i + reach) * step, (j + k) * step, z]],
  ]);
}
