import type { Job } from '../../../../packages/contracts/job.js';
import { h, type Child } from '../core/dom.js';
import { clip, count, duration } from '../core/format.js';
import { changeSummary } from './changes.js';
import { table } from './table.js';
import { badge, bar, muted, when } from './widgets.js';

const STATE_TONES = { running: 'busy', paused: 'warn', completed: 'good', cancelled: 'calm' } as const;

export const stateBadge = ({ state }: Job): Child => badge(state, STATE_TONES[state]);

/** A spec's name, or else where it starts. */
export function nameOf({ name, urls, sitemaps }: Job['spec']): string {
  const [first] = [name, urls, sitemaps].flat().filter(Boolean);
  return typeof first === 'string' ? clip(first.replace(/^https?:\/\//, ''), 200) : 'Unnamed job';
}

export function ageMs({ createdAt, finishedAt }: Job): number {
  return Math.max((finishedAt ? Date.parse(finishedAt) : Date.now()) - Date.parse(createdAt), 0);
}

export function progressBar({ counts: { total, pending, succeeded, failed, skipped }, state }: Job): Child {
  const whole = Math.max(total, 1);
  return bar(
    [
      [succeeded / whole, state === 'completed' ? 'good' : 'busy'],
      [failed / whole, 'bad'],
      [skipped / whole, 'calm'],
    ],
    { role: 'progressbar', 'aria-label': 'Pages done', 'aria-valuemax': total, 'aria-valuenow': total - pending },
  );
}

export const pagesDone = ({ counts }: Job): string =>
  `${count(counts.total - counts.pending)} of ${count(counts.total)}`;

export function jobsTable(label: string, jobs: Job[]): Child {
  return table({
    label,
    rows: jobs,
    keyOf: ({ id }) => id,
    columns: [
      {
        title: 'Job',
        kind: 'lead',
        cell: (job) => [
          h('a', { href: `#/jobs/${job.id}`, class: 'title' }, nameOf(job.spec)),
          job.changes && h('small', { key: 'changes' }, changeSummary(job)),
          job.state === 'running' && job.waitingOn && h('small', {}, `Waiting: ${job.waitingOn}`),
        ],
      },
      { title: 'State', cell: stateBadge },
      { title: 'Progress', kind: 'progress', cell: (job) => h('div', {}, progressBar(job), muted(pagesDone(job))) },
      {
        title: 'Failed',
        kind: 'number',
        cell: ({ counts: { failed } }) => h('span', { class: failed > 0 ? 'bad' : 'muted' }, count(failed)),
      },
      { title: 'Took', kind: 'number', cell: (job) => (job.finishedAt ? duration(ageMs(job)) : muted('–')) },
      { title: 'Started', kind: 'number', cell: ({ createdAt }) => when(createdAt) },
    ],
  });
}
