// The steady points of the manual drive that is running, or else of the last one.
import { brief, channelsOf, fixed } from './channels.js';
import { $, html, set } from './dom.js';
import { get, withToken } from './link.js';

export function createPoints(rig) {
  const channels = channelsOf(rig);
  let points = [];
  let known = 'null';

  function draw() {
    const columns = channels.filter(({ key }) => points.some(({ readings }) => readings[key]));
    const texts = [['Unit', 'unit', rig.arms.length > 1], ['Note', 'note', points.some(({ note }) => note)]].filter(([, , shown]) => shown);
    const head = (title, unit) => html('th', {}, title, html('small', {}, unit));
    $('points-card').hidden = points.length === 0;
    $('points').replaceChildren(
      html('tr', {}, head('Throttle', '%'), ...columns.map(({ title, unit }) => head(title, unit)),
        ...texts.map(([title]) => html('th', { class: 'text' }, title))),
      ...points.map((point) => html(
        'tr', {}, html('td', {}, brief(100 * point.throttle)), ...columns.map((channel) => cell(channel, point.readings[channel.key])),
        ...texts.map(([, key]) => html('td', { class: 'text' }, point[key])))));
  }

  async function fetchPoints(key) {
    const answer = await get('points').catch(() => null);
    if (key !== known) return;
    if (answer) {
      points = answer.points;
      draw();
      $('points').parentElement.scrollTop = $('points').offsetHeight;
    } else {
      known = undefined;
    }
  }

  set($('points-csv'), { href: withToken('/api/points.csv') });
  addEventListener('unitchange', draw);
  return {
    // A frame says only how many there are.
    show(summary) {
      const key = JSON.stringify(summary);
      if (key !== known) {
        known = key;
        fetchPoints(key);
      }
    },
  };
}

function cell(channel, reading) {
  const spread = reading ? html('small', {}, `± ${fixed(reading.spread * channel.scale, channel.meanDigits)}`) : '';
  return html('td', {}, fixed(channel.convert(reading?.mean), channel.meanDigits), spread);
}
