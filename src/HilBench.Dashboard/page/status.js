// The header and the notices: what state the bench is in, and why.
import { $, html, say, sayOrHide, sentence } from './dom.js';

const PHASES = {
  idle: 'starting the ESC',
  tare: 'taring',
  staircase: 'staircase',
  steps: 'small steps',
  acceleration: 'full steps',
  servo_steps: 'servo steps',
  servo_chirp: 'servo chirp',
  probe: 'finding its idle and its surges',
  hold: 'holding',
  ramp: 'ramping',
  replay: 'replaying',
  spin_up: 'spinning up',
  ramp_down: 'ramping down',
};

// A run's events begin with the time on the bench's clock. The page shows the time of day instead.
const RUN_TIME = /^\d+\.\d\d s: /;

let rigName = 'HilBench';
let restSpeed = Infinity;
let shownEvents;

export function showRig(rig) {
  rigName = rig.name;
  restSpeed = 0.01 * rig.limits.max_speed_rad_s;
  say($('rig-name'), rig.name);
  $('virtual').hidden = !rig.virtual;
  $('bench').hidden = false;
}

export function showStatus({ bench, control }) {
  const starting = bench.state === 'disarmed' && bench.phase === 'idle' && bench.job && !['tare', 'clear'].includes(bench.job.name);
  headline(starting ? 'arming' : bench.state, starting ? 'Arming' : sentence(bench.state), starting ? 'Stand clear' : doing(bench));
  $('offline').hidden = true;
  $('trip').hidden = !bench.trip;
  if (bench.trip) {
    $('undelivered').hidden = true;
    say($('trip-cause'), causeOf(bench.trip));
    say($('trip-message'), bench.trip.message);
  }
  $('unconfirmed').hidden = !bench.stop_unconfirmed;
  sayOrHide($('faults'), bench.faults.filter((fault) => fault !== bench.trip?.message).join(' '));
  $('watching').hidden = control === 'yours';
  const holder = bench.job?.by_script ? 'A script' : control === 'free' ? 'No page' : 'Another page';
  say($('watching-why'), `${holder} has control. This page can watch, and stop.`);
  showEvents(bench.events);
}

export function showLost(refused) {
  headline('offline', refused ? 'No access' : 'Not connected', 'State unknown');
  $('trip').hidden = $('watching').hidden = $('faults').hidden = true;
  sayOrHide($('offline'), refused
    ? 'The token is missing or wrong, so this page can neither drive nor stop the bench. Open the whole address that hilbench serve printed.'
    : 'HilBench does not answer, so what the rig is doing is unknown. Look at it from a distance, and check that hilbench serve is running.');
}

const causeOf = (trip) => sentence(trip.cause.replaceAll('_', ' '));

function doing({ state, trip, phase, job, arms }) {
  if (phase === 'reporting') return 'Writing the report';
  if (phase === 'stopping') return 'Watching the rotor slow down';
  if (trip || !job) {
    const speeds = arms.map((arm) => arm.speed_rad_s);
    const rotors = speeds.some((speed) => speed >= restSpeed) ? 'Still turning' : speeds.includes(null) ? 'Speed unknown' : 'At rest';
    return trip ? `${causeOf(trip)}. ${rotors}` : rotors;
  }
  return state === 'armed' && PHASES[phase] ? `${job.label}: ${PHASES[phase]}` : job.label;
}

function headline(state, word, detail) {
  if (document.body.dataset.state !== state) {
    document.body.dataset.state = state;
  }
  say($('state'), word);
  say($('doing'), detail);
  say(document.querySelector('title'), `${word} · ${rigName}`);
}

function showEvents(events) {
  const key = JSON.stringify(events);
  if (key !== shownEvents) {
    shownEvents = key;
    $('events').replaceChildren(...events.map(({ at, text, tone }) => html(
      'li', { class: tone },
      html('time', {}, new Date(at).toLocaleTimeString([], { hourCycle: 'h23' })),
      html('span', {}, text.replace(RUN_TIME, '')))));
  }
}
