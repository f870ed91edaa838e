import { createControls } from './controls.js';
import { $ } from './dom.js';
import { createFlight } from './flight.js';
import * as link from './link.js';
import { createPlots } from './plots.js';
import { createPoints } from './points.js';
import { createReadings } from './readings.js';
import { showRuns } from './runs.js';
import { showLost, showRig, showStatus } from './status.js';

let parts;
let latest;
let drawing = false;

async function stop() {
  const delivered = await link.stop().then(() => true, () => latest?.bench.state === 'tripped');
  $('undelivered').hidden = delivered;
}

// The press, not the release: a finger that slides off the button has still stopped the bench.
$('stop').addEventListener('pointerdown', stop);
$('stop').addEventListener('click', stop);
addEventListener('keydown', (event) => event.key === 'Escape' && stop(), { capture: true });

// Pasting the address of a new server changes only what follows the #.
addEventListener('hashchange', () => location.reload());
addEventListener('focus', () => parts && refreshRuns());

async function refreshRuns() {
  const past = await link.get('runs').catch(() => null);
  if (past) {
    showRuns(past);
    parts.controls.know(past);
  }
}

function draw() {
  drawing = false;
  parts.plots.draw();
  parts.flight.draw();
}

link.connect({
  onRig(rig) {
    showRig(rig);
    parts ??= {
      controls: createControls(rig), readings: createReadings(rig), points: createPoints(rig), plots: createPlots(rig), flight: createFlight(),
    };
    parts.plots.forget();
  },

  onFrame(frame) {
    const { bench } = frame;
    if (!latest || (latest.bench.job && latest.bench.job.label !== bench.job?.label)) {
      refreshRuns();
    }
    latest = frame;
    showStatus(frame);
    parts.controls.show(frame);
    parts.readings.show(bench.arms);
    parts.points.show(bench.points);
    parts.plots.add(frame.samples);
    parts.flight.add(frame);
    if (!drawing) {
      drawing = true;
      requestAnimationFrame(draw);
    }
    return { drive: parts.controls.drive() };
  },

  onLost(refused) {
    latest = undefined;
    showLost(refused);
    parts?.controls.show();
    parts?.readings.show();
  },
});
