import type { Job } from '../../../../packages/contracts/job.js';
import { clip, count, dateTime, duration } from '../core/format.js';
import { changeSummary } from './changes.js';
import { Table, type Column } from './table.js';
import { isRecord } from './values.js';
import { Badge, Bar, Muted, When, type View } from './widgets.js';

const STATE_TONES = { running: 'busy', paused: 'warn', completed: 'good', cancelled: 'calm' } as const;

export const stateBadge = ({ state }: Job): View => <Badge tone={STATE_TONES[state]}>{state}</Badge>;

/** A spec's name, or else where it starts. */
export function nameOf({ name, urls, sitemaps, template }: Job['spec']): string {
  const [first] = [name, urls, sitemaps, template].flat().filter(Boolean);
  const text = isRecord(first) ? first.url : first;
  return typeof text === 'string' ? clip(text.replace(/^https?:\/\//, ''), 200) : 'Unnamed job';
}

/** The runs of a schedule share a name, so each has its time too. */
export const titleOf = ({ spec, scheduleId, createdAt }: Job): string =>
  scheduleId ? `${nameOf(spec)}, ${dateTime(createdAt)}` : nameOf(spec);

export function ageMs({ createdAt, finishedAt }: Job): number {
  return Math.max((finishedAt ? Date.parse(finishedAt) : Date.now()) - Date.parse(createdAt), 0);
}

export function ProgressBar({ job: { counts, state } }: { job: Job }): View {
  const { total, pending, succeeded, failed, skipped } = counts;
  const whole = Math.max(total, 1);
  return (
    <Bar
      parts={[
        [succeeded / whole, state === 'completed' ? 'good' : 'busy'],
        [failed / whole, 'bad'],
        [skipped / whole, 'calm'],
      ]}
      role="progressbar"
      aria-label="Pages done"
      aria-valuemax={total}
      aria-valuenow={total - pending}
    />
  );
}

export const pagesDone = ({ counts }: Job): string =>
  `${count(counts.total - counts.pending)} of ${count(counts.total)}`;

const COLUMNS: Column<Job>[] = [
  {
    title: 'Job',
    kind: 'lead',
    cell: (job) => [
      <a href={`#/jobs/${job.id}`} class="title">
        {titleOf(job)}
      </a>,
      job.changes && <small>{changeSummary(job)}</small>,
      job.state === 'running' && job.waitingOn && <small>Waiting: {job.waitingOn}</small>,
    ],
  },
  { title: 'State', cell: stateBadge },
  {
    title: 'Progress',
    kind: 'progress',
    cell: (job) => (
      <div>
        <ProgressBar job={job} />
        <Muted>{pagesDone(job)}</Muted>
      </div>
    ),
  },
  {
    title: 'Failed',
    kind: 'number',
    cell: ({ counts: { failed } }) => <span class={failed > 0 ? 'bad' : 'muted'}>{count(failed)}</span>,
  },
  { title: 'Took', kind: 'number', cell: (job) => (job.finishedAt ? duration(ageMs(job)) : <Muted>–</Muted>) },
  { title: 'Started', kind: 'number', cell: ({ createdAt }) => <When time={createdAt} /> },
];

export const JobsTable = ({ label, jobs }: { label: string; jobs: Job[] }): View => (
  <Table label={label} rows={jobs} keyOf={({ id }) => id} columns={COLUMNS} />
);
