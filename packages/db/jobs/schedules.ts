import { randomUUID } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import type { JobSpec } from '../../contracts/job-spec.js';
import type { Cadence, Schedule, ScheduleSpec } from '../../contracts/schedule.js';
import type { Database, Queryable, Transaction } from '../core/database.js';
import { nextTickMs } from './cadence.js';
import { maskSpec, sealSecrets } from './create.js';
import { JOB_ID_PATTERN } from './views.js';

interface ScheduleRow extends Pick<Schedule, 'id' | 'state' | 'skippedTicks' | 'problem' | 'runs'> {
  no: number;
  cadence: string;
  spec: string;
  nextRunAt: Date;
  createdAt: Date;
}

const RUNS_SHOWN = 100;

const SELECT_SCHEDULES = `
  SELECT no, id, state, cadence, spec, next_run_at AS "nextRunAt", skipped_ticks AS "skippedTicks", problem,
    created_at AS "createdAt", ARRAY(
      SELECT id::text FROM jobs WHERE schedule_id = s.id AND state <> 'deleted' ORDER BY no DESC LIMIT ${RUNS_SHOWN}
    ) AS runs
  FROM schedules s WHERE state <> 'deleted'`;

function viewSchedule({ id, state, cadence, spec, skippedTicks, problem, runs, ...times }: ScheduleRow): Schedule {
  const job = JSON.parse(spec) as Schedule['job'] & { name?: string };
  return {
    id,
    name: job.name ?? null,
    state,
    ...(JSON.parse(cadence) as Cadence),
    nextRunAt: state === 'active' ? times.nextRunAt.toISOString() : null,
    skippedTicks,
    problem,
    runs,
    createdAt: times.createdAt.toISOString(),
    job,
  };
}

export async function findSchedule(q: Queryable, id: string): Promise<Schedule | null> {
  if (!JOB_ID_PATTERN.test(id)) return null;
  const [row] = await q.query<ScheduleRow>(`${SELECT_SCHEDULES} AND id = $1`, [id]);
  return row ? viewSchedule(row) : null;
}

/** Newest first. */
export async function listSchedules(
  q: Queryable,
  { beforeNo, limit }: { beforeNo: number; limit: number },
): Promise<{ schedules: Schedule[]; nextCursor: string | null }> {
  const rows = await q.query<ScheduleRow>(`${SELECT_SCHEDULES} AND no < $1 ORDER BY no DESC LIMIT $2`, [
    beforeNo,
    limit + 1,
  ]);
  const nextCursor = rows.length > limit ? String(rows[limit - 1]?.no) : null;
  return { schedules: rows.slice(0, limit).map(viewSchedule), nextCursor };
}

async function firstTick(tx: Transaction, id: string, cadence: Cadence): Promise<Date> {
  const [clock] = await tx.query<{ now: Date }>('SELECT now()');
  tx.signal({ topic: 'schedule' });
  return new Date(await nextTickMs(cadence, { id, nowMs: Number(clock?.now) }));
}

type Seeds = Pick<JobSpec, 'urls' | 'rows'>;

/** A list of URLs is stored as it is. Requests and rows may hold credentials. */
function sealSeeds({ vault }: Database, { urls, rows }: Seeds): string {
  const isPlain = !rows && urls.every((seed) => typeof seed === 'string');
  return isPlain ? JSON.stringify(urls) : vault.seal(JSON.stringify({ urls, rows }));
}

/** Null when they were encrypted with another key. */
function openSeeds({ vault }: Database, stored: string): Seeds | null {
  return stored.startsWith('[')
    ? { urls: JSON.parse(stored) as string[] }
    : (JSON.parse(vault.open(stored) ?? 'null') as Seeds | null);
}

export interface SealedJob {
  spec: string;
  secrets: string | null;
  urls: string;
}

/** With its secrets and all its seeds. Null when those were encrypted with another key. */
export function openJob(db: Database, row: SealedJob): JobSpec | null {
  const secrets = row.secrets === null ? '{}' : db.vault.open(row.secrets);
  const seeds = openSeeds(db, row.urls);
  return secrets === null || seeds === null
    ? null
    : ({ ...JSON.parse(row.spec), ...JSON.parse(secrets), ...seeds } as JobSpec);
}

const cadenceOf = ({ cron, timezone, everyMs }: ScheduleSpec | Cadence): Cadence => ({
  cron: cron ?? null,
  timezone: cron ? (timezone ?? 'UTC') : null,
  everyMs: everyMs ?? null,
});

export function createSchedule(db: Database, spec: ScheduleSpec): Promise<string> {
  const [id, job, cadence] = [randomUUID(), spec.job, cadenceOf(spec)];
  return db.transaction(async (tx) => {
    await tx.query(
      "INSERT INTO schedules (id, state, cadence, spec, secrets, urls, next_run_at) VALUES ($1, 'active', $2, $3, $4, $5, $6)",
      [
        ...[id, JSON.stringify(cadence), JSON.stringify(maskSpec(job)), sealSecrets(db, job)],
        ...[sealSeeds(db, job), await firstTick(tx, id, cadence)],
      ],
    );
    return id;
  });
}

/** Its runs, and what it remembers of its pages, stay. A run that is under way goes on as it was. */
export async function editSchedule(
  db: Database,
  id: string,
  revise: (before: Schedule, job: JobSpec | null) => Promise<ScheduleSpec>,
): Promise<void> {
  await db.transaction(async (tx) => {
    const [row] = await tx.query<SealedJob>('SELECT spec, secrets, urls FROM schedules WHERE id = $1 FOR UPDATE', [id]);
    const before = await findSchedule(tx, id);
    if (!row || !before) return;
    const oldJob = openJob(db, row);
    const revised = await revise(before, oldJob);
    const [job, cadence] = [revised.job, cadenceOf(revised)];
    const isRetimed = !isDeepStrictEqual(cadence, cadenceOf(before));
    // A new interval is counted from now. Only a new schedule starts at once.
    const nextRunAt = isRetimed ? new Date(Number(await firstTick(tx, id, cadence)) + (cadence.everyMs ?? 0)) : null;
    await tx.query(
      `UPDATE schedules SET cadence = $2, spec = $3, secrets = $4, urls = $5, next_run_at = coalesce($6, next_run_at),
         edited = edited OR $7, problem = NULL WHERE id = $1`,
      [
        ...[id, JSON.stringify(cadence), JSON.stringify(maskSpec(job)), sealSecrets(db, job), sealSeeds(db, job)],
        ...[nextRunAt, JSON.stringify(job) !== JSON.stringify(oldJob)],
      ],
    );
  });
}

export async function pauseSchedule(db: Database, { id }: Schedule): Promise<void> {
  await db.query("UPDATE schedules SET state = 'paused' WHERE id = $1 AND state = 'active'", [id]);
}

export async function resumeSchedule(db: Database, schedule: Schedule): Promise<void> {
  await db.transaction(async (tx) =>
    tx.query("UPDATE schedules SET state = 'active', next_run_at = $2 WHERE id = $1 AND state = 'paused'", [
      schedule.id,
      await firstTick(tx, schedule.id, schedule),
    ]),
  );
}

/** Its runs stay, and one that is under way goes on. A coordinator clears away what it remembered of its pages. */
export async function deleteSchedule(db: Database, { id }: Schedule): Promise<void> {
  await db.transaction(async (tx) => {
    await tx.query("UPDATE schedules SET state = 'deleted', secrets = NULL, next_run_at = now() WHERE id = $1", [id]);
    tx.signal({ topic: 'schedule' });
  });
}
