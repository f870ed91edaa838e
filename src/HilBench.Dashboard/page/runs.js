import { $, html, say, sentence } from './dom.js';
import { withToken } from './link.js';

const FIRST_SHOWN = 6;

let shown;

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
    $('runs').replaceChildren(...runs.map(row));
    $('more-runs').hidden = runs.length <= FIRST_SHOWN || $('runs').classList.contains('all');
    say($('more-runs'), `Show ${runs.length - FIRST_SHOWN} more`);
  }
}

function row(run, index) {
  const when = new Date(run.written_at).toLocaleString([], { dateStyle: 'medium', timeStyle: 'short', hourCycle: 'h23' });
  return html(
    'li', { class: `${run.tone}${index < FIRST_SHOWN ? '' : ' older'}` },
    html(
      'div', {},
      html('a', { href: withToken(run.report), target: '_blank', rel: 'noopener' }, sentence(run.title)),
      run.points ? html('a', { href: withToken(run.points), download: '' }, 'Points as CSV') : '',
      run.virtual ? html('span', { class: 'tag' }, 'virtual') : '',
      html('p', {}, run.finding ?? '')),
    html('div', { class: 'where' }, html('time', {}, when), html('p', {}, run.folder)));
}
