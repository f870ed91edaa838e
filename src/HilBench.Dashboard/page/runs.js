import { thrustUnit } from './channels.js';
import { $, html, say, sentence, set } from './dom.js';
import { withToken } from './link.js';

const FIRST_SHOWN = 6;
const MOST_COMPARED = 8;

let shown;
let chosen = new Set();

addEventListener('unitchange', showComparison);

$('more-runs').addEventListener('click', () => {
  $('runs').classList.add('all');
  $('more-runs').hidden = true;
});

export function showRuns({ workspace, runs }) {
  // The list is asked for when the window gains focus. Making it anew then would swallow the click that gave it focus.
  const key = JSON.stringify(runs);
  if (key !== shown) {
    shown = key;
    say($('workspace'), `in ${workspace}`);
    chosen = new Set(runs.map((run) => run.folder).filter((folder) => chosen.has(folder)));
    $('runs').replaceChildren(...runs.map(row));
    $('compare-field').hidden = runs.filter((run) => run.comparable).length < 2;
    showComparison();
    $('more-runs').hidden = runs.length <= FIRST_SHOWN || $('runs').classList.contains('all');
    say($('more-runs'), `Show ${runs.length - FIRST_SHOWN} more`);
  }
}

function showComparison() {
  const ready = chosen.size >= 2 && chosen.size <= MOST_COMPARED;
  const query = new URLSearchParams([...[...chosen].map((folder) => ['run', folder]), ['thrust', thrustUnit()]]);
  $('compare').hidden = !ready;
  say($('compare'), `Compare these ${chosen.size} runs`);
  say($('compare-hint'), ready ? '' : `Tick 2 to ${MOST_COMPARED} runs to lay their curves over one another.`);
  set($('compare'), { href: `${withToken('/compare')}&${query}` });
}

function tickBox({ folder, comparable }) {
  const box = html('input', { type: 'checkbox', 'aria-label': `Compare ${folder}` });
  box.checked = chosen.has(folder);
  box.disabled = !comparable;
  box.addEventListener('input', () => {
    chosen[box.checked ? 'add' : 'delete'](folder);
    showComparison();
  });
  return box;
}

function row(run, index) {
  const when = new Date(run.written_at).toLocaleString([], { dateStyle: 'medium', timeStyle: 'short', hourCycle: 'h23' });
  return html(
    'li', { class: `${run.tone}${index < FIRST_SHOWN ? '' : ' older'}` },
    tickBox(run),
    html(
      'div', {},
      html('a', { href: withToken(run.report), target: '_blank', rel: 'noopener' }, sentence(run.title)),
      run.points ? html('a', { href: withToken(run.points), download: '' }, 'Points as CSV') : '',
      run.virtual ? html('span', { class: 'tag' }, 'virtual') : '',
      html('p', {}, run.finding ?? '')),
    html('div', { class: 'where' }, html('time', {}, when), html('p', {}, run.folder)));
}
