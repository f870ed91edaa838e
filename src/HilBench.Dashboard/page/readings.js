// The present value of each channel, and how near it is to its limit.
import { brief, channelsOf, chooseThrustUnit, colourOf, fixed, thrustUnit } from './channels.js';
import { $, html, say, set } from './dom.js';

const NEAR = 0.85;

// Noise alone must not make a tile flit between arms.
const ALIKE = 0.01;

// Digits that change with every frame cannot be read.
const REDRAW_MS = 200;

export function createReadings(rig) {
  const channels = channelsOf(rig).filter((channel) => channel.fitted);
  const views = channels.map((channel) => createTile(channel, rig.arms));
  if (rig.arms.length > 1) {
    views.push(createTable(channels, rig.arms));
  }

  let shownAt = -Infinity;
  addEventListener('unitchange', () => (shownAt = -Infinity));
  return {
    show(arms) {
      if (!arms || performance.now() - shownAt >= REDRAW_MS) {
        shownAt = performance.now();
        views.forEach((show) => show(arms ?? rig.arms.map(() => ({}))));
      }
    },
  };
}

// 1 at a limit. 0 at zero, or midway between two limits.
function nearness({ low, high }, value) {
  if (value === null) return -1;
  if (high === null) return 0;
  return low === null ? Math.abs(value) / high : Math.abs(2 * value - low - high) / (high - low || Infinity);
}

const toneOf = (near) => (near > 1 ? 'bad' : near >= NEAR ? 'warning' : 'plain');

function margin(channel, value) {
  const { low, high, unit, digits } = channel;
  if (value === null) return channel.name === 'thrust_per_power' ? 'only while driven' : 'no reading';
  if (high === null) return 'no limit';
  if (low === null) return `${Math.round(100 * nearness(channel, value))} % of ${brief(Number(high.toFixed(digits)))} ${unit}`;
  const limit = value - low < high - value ? low : high;
  return `${fixed(Math.abs(value - limit), unit === 'deg' ? 0 : digits)} ${unit} ${value < low || value > high ? 'past' : 'from'} limit`;
}

function createUnitSwitch() {
  const choices = ['N', 'g'].map((unit) => {
    const input = html('input', { type: 'radio', name: 'thrust-unit', value: unit });
    input.checked = unit === thrustUnit();
    input.addEventListener('input', () => chooseThrustUnit(unit));
    return html('label', {}, input, unit);
  });
  return html('span', { class: 'tabs small', role: 'radiogroup', 'aria-label': 'Unit of thrust' }, ...choices);
}

function createTile(channel, arms) {
  const number = html('output', { id: `reading-${channel.name}`, 'aria-live': 'off' });
  const whose = html('i', { class: 'swatch' });
  const estimated = html('span', { class: 'tag', title: 'Nothing measures this angle: it is a model of the command.' }, 'estimated');
  const note = html('p', { class: 'margin' });
  const unit = html('span', {});
  const marks = arms.map(() => html('i', {}));
  const tile = html(
    'div', { id: `tile-${channel.name}` },
    html('h2', {}, html('span', {}, channel.title), estimated, channel.name === 'thrust' ? createUnitSwitch() : '', whose),
    html('p', { class: 'value' }, number, unit),
    html('div', { class: `gauge${channel.low === null ? '' : ' window'}` }, ...marks.map((mark) => html('span', {}, mark))),
    note);
  tile.querySelector('.gauge').style.visibility = channel.high === null ? 'hidden' : '';
  $('readings').append(tile);

  let worst = 0;
  return (readings) => {
    const values = readings.map((reading) => channel.convert(reading[channel.key]));
    const near = values.map((value) => nearness(channel, value));
    worst = Math.max(...near) > near[worst] + ALIKE ? near.indexOf(Math.max(...near)) : worst;
    say(number, fixed(values[worst], channel.digits));
    say(unit, ` ${channel.unit}`);
    whose.hidden = arms.length < 2 || values[worst] === null;
    whose.style.background = colourOf(worst);
    set(whose, { title: arms[worst].name });
    say(note, margin(channel, values[worst]));
    estimated.hidden = !channel.estimated[worst];
    set(tile, { class: `card tile ${toneOf(near[worst])}` });
    marks.forEach((mark, arm) => {
      const share = channel.low === null ? near[arm] : (values[arm] - channel.low) / (channel.high - channel.low || Infinity);
      mark.hidden = values[arm] === null;
      mark.style.setProperty('--share', Math.min(1, Math.max(0, share)));
      mark.style.setProperty('--colour', colourOf(arm));
    });
  };
}

// With several arms a tile shows the one nearest its limit. This shows them all, and is the plots' legend.
function createTable(channels, arms) {
  const cells = arms.map(() => channels.map(() => html('td', {})));
  const rows = arms.map((arm, index) => {
    const swatch = html('i', { class: 'swatch' });
    swatch.style.background = colourOf(index);
    return html('tr', {}, html('th', { scope: 'row' }, swatch, arm.name), ...cells[index]);
  });
  const heads = channels.map((channel) => html('th', { title: channel.title }));
  $('units').append(html('tr', {}, html('th', {}, 'Unit'), ...heads), ...rows);
  $('units-card').hidden = false;

  return (readings) => cells.forEach((row, arm) => row.forEach((cell, column) => {
    const channel = channels[column];
    say(heads[column], channel.name.endsWith('_temperature') ? `${channel.title.split(' ')[0]} ${channel.unit}` : channel.unit);
    const value = channel.convert(readings[arm][channel.key]);
    say(cell, `${channel.estimated[arm] ? 'est. ' : ''}${fixed(value, channel.digits)}`);
    set(cell, { class: toneOf(nearness(channel, value)) });
  }));
}
