import type { Job } from '../../../../packages/contracts/job.js';
import type { Schedule } from '../../../../packages/contracts/schedule.js';
import { useTitle } from '../core/address.js';
import { get, isMissing, post, remove } from '../core/api.js';
import { confirmed, toast } from '../core/dialogs.js';
import { counted, exactDuration } from '../core/format.js';
import { useFresh } from '../core/fresh.js';
import { JobsTable, nameOf } from '../parts/job-parts.js';
import { Pager, Table, useTrail, type Column } from '../parts/table.js';
import { SpecDetails } from '../parts/values.js';
import {
  Badge,
  Button,
  Card,
  Empty,
  LinkButton,
  Muted,
  NotFound,
  Notice,
  PageHead,
  When,
  type View,
} from '../parts/widgets.js';

const SCHEDULES_A_PAGE = 20;
const RUNS_A_PAGE = 10;

const stateBadge = ({ state }: Schedule): View => <Badge tone={state === 'active' ? 'good' : 'warn'}>{state}</Badge>;

function cadenceOf({ cron, timezone, everyMs }: Schedule): View {
  return cron ? [<code>{cron}</code>, ` ${timezone ?? 'UTC'}`] : `Every ${exactDuration(everyMs ?? 0)}`;
}

const COLUMNS: Column<Schedule>[] = [
  {
    title: 'Schedule',
    kind: 'lead',
    cell: ({ id, job, problem }) => [
      <a href={`#/schedules/${id}`} class="title">
        {nameOf(job)}
      </a>,
      problem && <small>{problem}</small>,
    ],
  },
  { title: 'State', cell: stateBadge },
  { title: 'When', kind: 'long', cell: cadenceOf },
  { title: 'Last run', cell: ({ runs: [id] }) => (id ? <a href={`#/jobs/${id}`}>Open</a> : <Muted>None yet</Muted>) },
  { title: 'Next run', kind: 'number', cell: ({ nextRunAt }) => <When time={nextRunAt} /> },
];

export function SchedulesPage(): View {
  const trail = useTrail('');
  const { value } = useFresh(
    () =>
      get<{ schedules: Schedule[]; nextCursor: string | null }>('schedules', {
        limit: SCHEDULES_A_PAGE,
        cursor: trail.place,
      }),
    [trail.place],
  );
  if (!value) return null;
  const { schedules, nextCursor } = value;
  return (
    <>
      <PageHead title="Schedules" about="A schedule runs a job again and again, and says what has changed.">
        <LinkButton href="#/schedules/new">New schedule</LinkButton>
      </PageHead>
      <div class="card">
        {schedules.length > 0 ? (
          <Table label="Schedules" rows={schedules} keyOf={({ id }) => id} columns={COLUMNS} />
        ) : (
          <Empty>No schedules.</Empty>
        )}
        <Pager trail={trail} next={nextCursor} />
      </div>
    </>
  );
}

function Controls({ schedule: { id, state }, refresh }: { schedule: Schedule; refresh(): Promise<void> }): View {
  const act = (action: string) => (): Promise<void> => post(`schedules/${id}/${action}`).then(refresh);
  async function erase(): Promise<void> {
    if (!(await confirmed('Delete the schedule', 'It makes no more runs. Those it has made stay as jobs.'))) return;
    await remove(`schedules/${id}`);
    toast('The schedule is deleted.');
    location.replace('#/schedules');
  }
  return (
    <>
      <Button work={act('run')}>Run now</Button>
      <Button work={act(state === 'active' ? 'pause' : 'resume')}>{state === 'active' ? 'Pause' : 'Resume'}</Button>
      <LinkButton href={`#/schedules/${id}/edit`}>Edit</LinkButton>
      <Button work={erase} class="button danger">
        Delete
      </Button>
    </>
  );
}

async function readRuns(ids: string[]): Promise<Job[]> {
  const unlessDeleted = (error: unknown): [] | Promise<never> => (isMissing(error) ? [] : Promise.reject(error));
  return (await Promise.all(ids.map((id) => get<Job>(`jobs/${id}`).catch(unlessDeleted)))).flat();
}

export function SchedulePage({ id }: { id: string }): View {
  const trail = useTrail(0);
  const end = trail.place + RUNS_A_PAGE;
  const { value, missing, refresh } = useFresh(async () => {
    const schedule = await get<Schedule>(`schedules/${id}`);
    return { schedule, runs: await readRuns(schedule.runs.slice(trail.place, end)) };
  }, [trail.place]);
  useTitle(value && nameOf(value.schedule.job));
  if (!value) return <NotFound message={missing} />;
  const { schedule, runs } = value;
  const { job, nextRunAt, problem, skippedTicks } = schedule;
  const about = [cadenceOf(schedule), nextRunAt && [' · next run ', <When time={nextRunAt} />]];
  return (
    <>
      <PageHead
        title={
          <>
            <bdi>{nameOf(job)}</bdi> {stateBadge(schedule)}
          </>
        }
        about={about}
      >
        <Controls schedule={schedule} refresh={refresh} />
      </PageHead>
      {problem && (
        <Notice tone="bad" lead="No run was made:">
          {problem}
        </Notice>
      )}
      {skippedTicks > 0 && (
        <Notice tone="calm" lead="Skipped:">
          {counted(skippedTicks, 'run')}, as the last had not ended.
        </Notice>
      )}
      <Card title="Runs">
        {runs.length > 0 ? <JobsTable label="Runs" jobs={runs} /> : <Empty>No runs yet.</Empty>}
        <Pager trail={trail} next={end < schedule.runs.length ? end : null} />
      </Card>
      <SpecDetails spec={job} />
    </>
  );
}
