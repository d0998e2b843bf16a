import type { Job } from '../../../../packages/contracts/job.js';
import type { Schedule } from '../../../../packages/contracts/schedule.js';
import { get, isMissing, post, remove } from '../core/api.js';
import { confirmed, toast } from '../core/dialogs.js';
import { h, type Child } from '../core/dom.js';
import { counted, exactDuration } from '../core/format.js';
import { keepFresh, setTitle, type Screen } from '../core/screen.js';
import { jobsTable, nameOf } from '../parts/job-parts.js';
import { Pager, table, type Column } from '../parts/table.js';
import { specDetails } from '../parts/values.js';
import { badge, button, card, empty, linkButton, muted, notice, pageHead, when } from '../parts/widgets.js';

const SCHEDULES_A_PAGE = 20;
const RUNS_A_PAGE = 10;

const stateBadge = ({ state }: Schedule): Child => badge(state, state === 'active' ? 'good' : 'warn');

function cadenceOf({ cron, timezone, everyMs }: Schedule): Child {
  return cron ? [h('code', {}, cron), ` ${timezone ?? 'UTC'}`] : `Every ${exactDuration(everyMs ?? 0)}`;
}

const COLUMNS: Column<Schedule>[] = [
  {
    title: 'Schedule',
    kind: 'lead',
    cell: ({ id, job, problem }) => [
      h('a', { href: `#/schedules/${id}`, class: 'title' }, nameOf(job)),
      problem && h('small', {}, problem),
    ],
  },
  { title: 'State', cell: stateBadge },
  { title: 'When', kind: 'long', cell: cadenceOf },
  { title: 'Last run', cell: ({ runs: [id] }) => (id ? h('a', { href: `#/jobs/${id}` }, 'Open') : muted('None yet')) },
  { title: 'Next run', kind: 'number', cell: ({ nextRunAt }) => when(nextRunAt) },
];

export function schedulesPage(screen: Screen): void {
  const pager = new Pager('', keepFresh(screen, load));

  async function load(): Promise<Child> {
    const { schedules, nextCursor } = await get<{ schedules: Schedule[]; nextCursor: string | null }>('schedules', {
      limit: SCHEDULES_A_PAGE,
      cursor: pager.place,
    });
    const list = table({ label: 'Schedules', rows: schedules, keyOf: ({ id }) => id, columns: COLUMNS });
    const about = 'A schedule runs a job again and again, and says what has changed.';
    return [
      pageHead('Schedules', about, linkButton('New schedule', '#/schedules/new')),
      h('div', { class: 'card' }, schedules.length > 0 ? list : empty('No schedules.'), pager.view(nextCursor)),
    ];
  }
}

function controls({ id, state }: Schedule, refresh: () => Promise<void>): Child {
  const act = (action: string) => (): Promise<void> => post(`schedules/${id}/${action}`).then(refresh);
  async function erase(): Promise<void> {
    if (!(await confirmed('Delete the schedule', 'It makes no more runs. Those it has made stay as jobs.'))) return;
    await remove(`schedules/${id}`);
    toast('The schedule is deleted.');
    location.replace('#/schedules');
  }
  return [
    button('Run now', act('run')),
    state === 'active'
      ? button('Pause', act('pause'), { key: 'pace' })
      : button('Resume', act('resume'), { key: 'pace' }),
    button('Delete', erase, { class: 'button danger' }),
  ];
}

async function readRuns(ids: string[]): Promise<Job[]> {
  const unlessDeleted = (error: unknown): [] | Promise<never> => (isMissing(error) ? [] : Promise.reject(error));
  return (await Promise.all(ids.map((id) => get<Job>(`jobs/${id}`).catch(unlessDeleted)))).flat();
}

export function schedulePage(screen: Screen): void {
  const refresh = keepFresh(screen, load);
  const pager = new Pager(0, refresh);

  async function load(): Promise<Child> {
    const schedule = await get<Schedule>(`schedules/${screen.id}`);
    const { job, nextRunAt, problem, skippedTicks } = schedule;
    const end = pager.place + RUNS_A_PAGE;
    const runs = await readRuns(schedule.runs.slice(pager.place, end));
    const about = [cadenceOf(schedule), nextRunAt && [' · next run ', when(nextRunAt)]];
    setTitle(screen, nameOf(job));
    return [
      pageHead([h('bdi', {}, nameOf(job)), ' ', stateBadge(schedule)], about, controls(schedule, refresh)),
      problem && notice('bad', 'No run was made:', problem),
      skippedTicks > 0 && notice('calm', 'Skipped:', `${counted(skippedTicks, 'run')}, as the last had not ended.`),
      card(
        'Runs',
        null,
        runs.length > 0 ? jobsTable('Runs', runs) : empty('No runs yet.'),
        pager.view(end < schedule.runs.length ? end : null),
      ),
      specDetails(job),
    ];
  }
}
