// What the page may ask for. Disabling a control is a courtesy: the server refuses what may not be done.
import { DEGREES, brief } from './channels.js';
import { $, say, sayOrHide, set } from './dom.js';
import { command, withToken } from './link.js';

const ARM_TEXT = { manual: 'Arm', calibrate: 'Arm and calibrate', check: 'Arm and check', fly: 'Arm and fly' };
const OSCILLATIONS = ['roll', 'pitch', 'yaw'];
const WEATHER = ['temperature', 'pressure', 'humidity'];
const UNWATCHED = 'It stops if no page is open for 5 s.';

export function createControls(rig) {
  let frame;
  let past;
  let jobId;

  const tab = (name) => document.querySelector(`[name=job][value="${name}"]`);
  const chosen = () => document.querySelector('[name=job]:checked').value;
  const isConfirmed = () => !rig.needs_confirmation || $('confirm').value.trim().toLowerCase() === 'arm';
  const isDriving = () => frame?.control === 'yours' && frame.bench.job?.name === 'manual';

  async function ask(name, body) {
    sayOrHide($('refusal'), await command(name, body).then(() => null, (error) => error.message));
  }

  function arm() {
    const trajectory = $('trajectory').value;
    const unit = $('unit').value || undefined;
    const weather = Object.fromEntries(WEATHER.map((id) => [id, $(id).value.trim() || undefined]));
    const choices = {
      manual: { unit },
      calibrate: { unit, plan: $('plan').value, ...weather },
      check: { unit, plan: $('plan').value, ...weather },
      fly: { method: $('method').value, trajectory: OSCILLATIONS.includes(trajectory) ? `${trajectory}:${$('period').value}` : trajectory },
    };
    ask(chosen(), { ...choices[chosen()], confirm: $('confirm').value });

    // A confirmation is good for one arming.
    $('confirm').value = '';
  }

  function hint(job) {
    if (job === 'manual') return 'The motor stops if this page is closed, hidden or silent for half a second.';
    if (job === 'calibrate') return `Runs the plan, fits the unit and writes a report. ${UNWATCHED}`;
    const units = (past?.units ?? []).filter(({ name }) => job === 'fly' || [name, ''].includes($('unit').value));
    const key = job === 'fly' ? 'calibration' : 'baseline';
    const lacking = units.filter((unit) => !unit[key]).map((unit) => unit.name).join(', ');
    const records = [...new Set(units.map((unit) => unit[key]))].join(', ');
    if (job === 'check') {
      return lacking
        ? `There is no baseline for ${lacking}. Calibrate, and give that run's folder to hilbench baseline.`
        : `Says whether it is fit to fly, against ${records}. ${UNWATCHED}`;
    }
    return lacking
      ? `Calibrate ${lacking} first: a flight is set up from the calibration.`
      : `Flies a simulated ${rig.airframe} with this rig in the loop, set up from ${records}. ${UNWATCHED}`;
  }

  // Manual drive takes one unit unless told otherwise, and a check leaves none out.
  function chooseDefaults() {
    $('unit').value = chosen() === 'check' ? '' : rig.arms[0].name;
    $('plan').selectedIndex = Math.max(0, rig.plans.findIndex((plan) => plan.name === chosen()));
    $('refusal').hidden = true;
  }

  function refresh() {
    const { bench, control } = frame ?? {};
    const job = bench?.job;
    const free = control === 'yours' && !job;
    const ready = free && !bench.trip;
    if (job?.id !== jobId) {
      // Every run begins with its sliders at zero.
      jobId = job?.id;
      $('throttle').value = $('tilt').value = 0;
      $('refusal').hidden = true;

      // The server keeps the air for an hour. Left in the form, it would be given afresh tomorrow.
      if (['calibrate', 'check'].includes(job?.name)) WEATHER.forEach((id) => ($(id).value = ''));
    }
    if (job && tab(job.name)?.checked === false) {
      tab(job.name).checked = true;
      chooseDefaults();
    }

    const name = chosen();
    const running = job?.name === name;
    const scripted = Boolean(job?.by_script);
    document.querySelectorAll('[data-for]').forEach((part) => (part.hidden = !part.dataset.for.split(' ').includes(name)));
    $('choice').disabled = !free;
    $('fields').hidden = running;
    $('unit-field').hidden = rig.arms.length < 2 || name === 'fly';
    $('period-field').hidden = name !== 'fly' || !OSCILLATIONS.includes($('trajectory').value);
    $('sliders').hidden ||= scripted;
    $('sliders').disabled = !(isDriving() && bench.phase === 'manual');
    say($('throttle-value'), $('sliders').disabled ? '' : `${$('throttle').value} %`);
    say($('tilt-value'), $('sliders').disabled ? '' : `${brief($('tilt').valueAsNumber)} deg`);
    say($('air'), describeAir(bench?.air));
    say($('hint'), scripted ? 'The motor stops if the script stops polling.' : running && name !== 'manual' ? UNWATCHED : hint(name));

    $('running').hidden = !running || name === 'manual';
    say($('job-label'), job?.label ?? '');
    say($('progress-value'), `${Math.round(100 * (job?.progress ?? 0))} %`);
    $('progress').value = job?.progress ?? 0;

    $('confirm-field').hidden = !(rig.needs_confirmation && ready);
    say($('arm'), ARM_TEXT[name]);
    $('arm').hidden = $('tare').hidden = running;
    $('arm').disabled = !(ready && isConfirmed());
    $('disarm').hidden = !isDriving();
    $('disarm').disabled = !['idle', 'manual'].includes(bench?.phase);
    $('point-field').hidden = !isDriving();
    $('take-point').disabled = !bench?.steady;
    say($('take-point'), bench?.steady ? 'Take point' : 'Not steady');
    $('tare').disabled = !ready || !rig.arms.some((each) => each.has_thrust);
    $('clear').disabled = !free;
    $('take-control').disabled = control === 'taken' && Boolean(job);
    showOutcome(bench?.outcome);
  }

  offer(rig);
  $('controls').addEventListener('input', refresh);
  document.querySelector('#choice .tabs').addEventListener('input', chooseDefaults);
  $('arm').addEventListener('click', arm);
  $('take-point').addEventListener('click', () => ask('point', { note: $('note').value }));
  for (const [id, name] of [['disarm', 'disarm'], ['tare', 'tare'], ['clear', 'clear'], ['take-control', 'control']]) {
    $(id).addEventListener('click', () => ask(name));
  }
  refresh();

  return {
    // Without a frame, the server is not answering.
    show(next) {
      frame = next;
      refresh();
    },

    know(runs) {
      past = runs;
      refresh();
    },

    // Nobody is watching a hidden page, and Escape would not reach it, so it does not keep a motor turning.
    drive: () => (isDriving() && !document.hidden
      ? { job: jobId, throttle: $('throttle').valueAsNumber / 100, tilt_rad: $('tilt').valueAsNumber / DEGREES }
      : undefined),
  };
}

function offer({ arms, plans, trajectories, methods, limits }) {
  $('unit').append(...arms.map(({ name }) => new Option(name, name)), new Option('All units', ''));
  $('plan').append(...plans.map(({ name, duration_s }) => new Option(`${name} (${Math.round(duration_s)} s)`, name)));
  $('trajectory').append(...trajectories.map((name) => new Option(name, name)));
  $('method').append(...methods.map((name) => new Option(name, name)));
  $('tilt-field').hidden = !arms.some((arm) => arm.has_servo);
  set($('throttle'), { max: Math.round(100 * limits.max_throttle) });
  set($('tilt'), {
    min: Math.max(-360, Math.round(limits.min_tilt_rad * DEGREES)),
    max: Math.min(360, Math.round(limits.max_tilt_rad * DEGREES)),
  });
  $('tilt').value = 0;
}

function describeAir(air) {
  if (!air) return "Today's air has not been given, so a check cannot allow for it.";
  if (air.density_kg_m3 === null) return 'The air was given more than an hour ago, and no longer counts. Give it again.';
  const until = new Date(air.expires_at).toLocaleTimeString([], { hour: '2-digit', minute: '2-digit' });
  return `Air of ${air.density_kg_m3.toFixed(3)} kg/m³ counts as today's until ${until}.`;
}

function showOutcome(outcome) {
  $('outcome').hidden = !outcome;
  if (outcome) {
    set($('outcome'), { class: `notice ${outcome.tone}` });
    say($('outcome-text'), outcome.text);
    $('outcome-report').hidden = !outcome.report;
    set($('outcome-report'), { href: withToken(outcome.report ?? '/') });
  }
}
