// The last 20 seconds of each channel, on a scale that its limits fix, so that the picture stays still.
import { brief, channelsOf, colourOf } from './channels.js';
import { $, html, say } from './dom.js';

const WINDOW_S = 20;
const GAP_S = 0.25;
const HEIGHT = 150;

// A servo that turns without end has limits far beyond what is worth plotting.
const WIDEST_TILT = 200;

// Thrust per power leaps while the power passes through zero. No propeller of a drone holds more than this.
const MOST_GRAMS_PER_WATT = 30;

const AXIS = { stroke: '#66727f', font: '11px system-ui, sans-serif', grid: { stroke: '#edf0f4', width: 1 }, ticks: { show: false }, gap: 4 };

export function createPlots(rig) {
  const plots = channelsOf(rig).filter((channel) => channel.fitted)
    .map((channel) => ({ channel, columns: rig.arms.map(() => []), chart: createChart(channel) }));
  const times = [];
  const columns = [times, ...plots.flatMap((plot) => plot.columns)];
  const drop = (count) => columns.forEach((column) => column.splice(0, count));

  function push(time, valueOf) {
    times.push(time);
    plots.forEach(({ channel, columns }) => columns.forEach((column, arm) => column.push(valueOf(arm, channel.key))));
  }

  return {
    forget: () => drop(times.length),

    add(samples) {
      samples.time_s.forEach((time, row) => {
        if (time - times.at(-1) > GAP_S) {
          push(time - GAP_S, () => null);
        }
        push(time, (arm, key) => samples.arms[arm][key][row]);
      });
      drop(times.findIndex((time) => time >= times.at(-1) - WINDOW_S));
    },

    draw() {
      const ages = times.map((time) => time - times.at(-1));
      plots.forEach(({ channel, chart, columns }) => chart.setData([ages, ...columns.map((column) => column.map(channel.convert))]));
    },
  };
}

function createChart(channel) {
  const area = html('div', { class: 'chart' });
  const note = channel.estimated.some(Boolean) ? ', dashed where estimated' : '';
  const unit = html('small', {}, channel.unit + note);
  addEventListener('unitchange', () => say(unit, channel.unit + note));
  $('plots').append(html('figure', { class: 'card' }, html('h2', {}, channel.title, unit), area));
  const chart = new uPlot({
    width: 300,
    height: HEIGHT,
    padding: [6, 12, 0, 0],
    legend: { show: false },
    cursor: { show: false },
    scales: { x: { time: false, range: [-WINDOW_S, 0] }, y: { range: (_, least, most) => rangeOf(channel, least, most) } },
    axes: [
      { ...AXIS, size: 22, incrs: [5], space: 30, values: (_, ages) => ages.map((age) => (age ? `${brief(age)} s` : 'now')) },
      { ...AXIS, size: 46, space: 22, values: (_, ticks) => ticks.map(brief) },
    ],
    series: [{}, ...channel.estimated.map((estimated, arm) => ({
      stroke: colourOf(arm), width: 1.5, dash: estimated ? [6, 4] : [], points: { show: false }, pxAlign: 0,
    }))],
    hooks: { drawAxes: [(self) => drawLimits(self, channel)] },
  }, [[], ...channel.estimated.map(() => [])], area);
  new ResizeObserver(() => chart.setSize({ width: area.clientWidth, height: HEIGHT })).observe(area);
  return chart;
}

function rangeOf({ name, low, high }, least, most) {
  if (name === 'thrust_per_power') return [0, Math.min(1.06 * (most || 1), MOST_GRAMS_PER_WATT)];
  const [bottom, top] = name === 'tilt' ? [Math.max(low, -WIDEST_TILT), Math.min(high, WIDEST_TILT)] : [low ?? 0, high ?? most ?? 1];
  const room = 0.06 * (top - bottom) || 1;
  return [Math.min(bottom, least ?? bottom) - room, Math.max(top, most ?? top) + room];
}

function drawLimits(chart, { low, high }) {
  if (high === null) return;
  const { ctx, bbox, scales } = chart;
  ctx.save();
  ctx.strokeStyle = '#d9776a';
  ctx.lineWidth = devicePixelRatio;
  ctx.setLineDash([3 * devicePixelRatio, 3 * devicePixelRatio]);
  ctx.beginPath();
  for (const limit of [low ?? -high, high].filter((each) => each >= scales.y.min && each <= scales.y.max)) {
    const y = Math.round(chart.valToPos(limit, 'y', true)) + 0.5;
    ctx.moveTo(bbox.left, y);
    ctx.lineTo(bbox.left + bbox.width, y);
  }
  ctx.stroke();
  ctx.restore();
}
