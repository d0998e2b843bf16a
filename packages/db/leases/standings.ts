import { DEFAULT_PATIENCE_MS, type JobSettings } from '../../contracts/job-spec.js';
import type { HostReport } from '../../contracts/work.js';
import { judgeStanding, NO_STANDING, type Standing } from '../../politeness/standing.js';
import { hostOf } from '../../web/urls/key.js';
import type { Queryable, Transaction } from '../core/database.js';
import { loadJob } from '../core/job-definition.js';
import { queueColumns, type QueueKey } from '../frontier/requests.js';
import type { LeaseTerms } from './leases.js';

export interface SliceReport {
  lease: LeaseTerms;
  report: HostReport;
}

export interface StandingChange extends QueueKey, Standing {
  restMs: number;
}

const keyText = ({ jobNo, host }: QueueKey): string => `${jobNo} ${host}`;

/** Jobs stored before the key existed lack it. */
export const patienceMsOf = ({ politeness }: Pick<JobSettings, 'politeness'>): number =>
  politeness.patienceMs ?? DEFAULT_PATIENCE_MS;

async function loadStandings(tx: Transaction, queues: QueueKey[]): Promise<Map<string, Standing>> {
  if (queues.length === 0) return new Map();
  const rows = await tx.query<QueueKey & Standing>(
    `SELECT s.job_no AS "jobNo", s.host, witness, failures_in_a_row AS "failuresInARow", rests,
       coalesce(date_part('epoch', clock_timestamp() - down_since) * 1000, 0) AS "downForMs"
     FROM unnest($1::bigint[], $2::text[]) AS t (job_no, host),
     LATERAL (SELECT * FROM standings WHERE job_no = t.job_no AND host = t.host LIMIT 1) s`,
    queueColumns(queues),
  );
  return new Map(rows.map((row) => [keyText(row), row]));
}

/** False if a store is writing to the queue. It is not waited for, since the next probe comes to the same verdict. */
async function giveUpOn(tx: Transaction, { lease, report }: SliceReport): Promise<boolean> {
  const marked = await tx.query(
    `WITH forgotten AS (UPDATE standings SET witness = NULL WHERE job_no = $1 AND host = $2)
     UPDATE queues SET given_up = $3
     WHERE (job_no, host) IN (SELECT job_no, host FROM queues WHERE job_no = $1 AND host = $2 FOR UPDATE SKIP LOCKED)
     RETURNING 1`,
    [lease.jobNo, lease.host, JSON.stringify(report.lastFailure)],
  );
  tx.signal({ topic: 'sweep' });
  return marked.length > 0;
}

/** The hosts must be locked. A slice that ends well wipes the slate, so only after a failure is anything read. */
export async function judgeStandings(tx: Transaction, slices: SliceReport[]): Promise<StandingChange[]> {
  const failing = slices.filter(({ report }) => report.failuresInARow > 0).map(({ lease }) => lease);
  const stored = await loadStandings(tx, failing);
  const changes = new Map<string, StandingChange>();
  for (const { lease, report } of slices) {
    if (report.served + report.failuresInARow === 0) continue;
    const { jobNo, host, probe } = lease;
    const { settings } = await loadJob(tx, jobNo);
    const { retries, backoffMs } = settings.request;
    const earlier = changes.get(keyText(lease));
    // A device's word is not taken for where the job may be sent.
    const witness = report.witness && hostOf(report.witness) === host ? report.witness : undefined;
    const { standing, restMs, giveUp } = judgeStanding(
      earlier ?? stored.get(keyText(lease)) ?? NO_STANDING,
      { ...report, witness },
      probe,
      { retries, backoffMs, patienceMs: patienceMsOf(settings) },
    );
    const isGivenUp = giveUp && report.lastFailure !== null && (await giveUpOn(tx, { lease, report }));
    const change = isGivenUp ? NO_STANDING : standing;
    changes.set(
      keyText(lease),
      Object.assign({}, change, { jobNo, host, restMs: Math.max(restMs, earlier?.restMs ?? 0) }),
    );
  }
  return [...changes.values()];
}

/** Writes the `StandingChange`s in a JSON parameter. It is part of another statement, which saves a healthy crawl a query. */
export const saveStandingsFrom = (parameter: string): string => `
  INSERT INTO standings AS s (job_no, host, witness, failures_in_a_row, rests, down_since, rests_until)
  SELECT "jobNo", host, witness, "failuresInARow", rests, CASE WHEN rests > 0 THEN clock_timestamp() END,
    CASE WHEN rests > 0 THEN clock_timestamp() + "restMs" * interval '1 ms' END
  FROM json_to_recordset(${parameter})
    AS t ("jobNo" bigint, host text, witness text, "failuresInARow" int, rests int, "restMs" float8)
  ON CONFLICT (job_no, host) DO UPDATE SET witness = coalesce(excluded.witness, s.witness),
    failures_in_a_row = excluded.failures_in_a_row, rests = excluded.rests,
    down_since = CASE WHEN excluded.rests > 0 THEN least(s.down_since, excluded.down_since) END,
    rests_until = CASE WHEN excluded.rests > 0 THEN greatest(s.rests_until, excluded.rests_until) END`;

export interface Outage {
  host: string;
  since: Date;
  failuresInARow: number;
  hasServed: boolean;
  restsForMs: number;
}

const OUTAGE_COLUMNS = `s.host, down_since AS since, failures_in_a_row AS "failuresInARow", witness IS NOT NULL AS "hasServed",
  date_part('epoch', rests_until - now()) * 1000 AS "restsForMs"`;

/** The longest outage among the hosts that the job has URLs for, unless it is getting on elsewhere. */
export async function outageHoldingUp(q: Queryable, jobNo: number): Promise<Outage | undefined> {
  const [outage] = await q.query<Outage>(
    `SELECT ${OUTAGE_COLUMNS} FROM standings s
     WHERE job_no = $1 AND down_since IS NOT NULL AND NOT EXISTS (SELECT FROM leases WHERE job_no = $1 AND NOT probe) AND (
       EXISTS (SELECT FROM queues WHERE job_no = $1 AND host = s.host AND ready_at IS NOT NULL)
       OR EXISTS (SELECT FROM leases WHERE job_no = $1 AND host = s.host)
     ) ORDER BY down_since LIMIT 1`,
    [jobNo],
  );
  return outage;
}

/** The rests that running jobs are giving these hosts. */
export function restsOf(q: Queryable, hosts: string[]): Promise<Outage[]> {
  return q.query(
    `SELECT ${OUTAGE_COLUMNS} FROM jobs j JOIN standings s ON s.job_no = j.no
     WHERE j.state = 'running' AND down_since IS NOT NULL AND rests_until > now() AND s.host = ANY ($1)`,
    [hosts],
  );
}
