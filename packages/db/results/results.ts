import { OUTCOMES, type Outcome, type Result } from '../../contracts/job.js';
import { firstUrlOf, type RequestKind } from '../../contracts/request.js';
import type { Queryable, Transaction } from '../core/database.js';
import type { LockedJob } from '../core/locked-job.js';
import type { ResultDraft } from '../core/result-draft.js';
import { recordActivity } from './activity.js';

export interface StoredResult {
  seq: number;
  /** A `Result` as JSON on one line. */
  doc: string;
}

function documentOf(draft: ResultDraft): string {
  const { request, finalUrl, outcome, status, contentType, attempts, fetchedAt, durationMs, bytes, worker } = draft;
  const head = JSON.stringify({
    url: firstUrlOf(request),
    finalUrl,
    outcome,
    status,
    contentType,
    depth: request.depth,
    attempts,
    fetchedAt,
    durationMs,
    bytes,
    worker,
  });
  const tail = JSON.stringify({ warnings: draft.warnings, change: draft.change, error: draft.error });
  return `${head.slice(0, -1)},"data":${draft.dataJson},"outputs":${draft.outputsJson},${tail.slice(1)}`;
}

export async function writeResults({ tx, job, results }: LockedJob): Promise<void> {
  const drafts = results.splice(0);
  if (drafts.length === 0) return;
  await tx.query(
    `INSERT INTO results (job_no, seq, outcome, kind, doc, changed)
     SELECT $1, $2::bigint + index, outcome, kind, doc, changed
     FROM unnest($3::text[], $4::text[], string_to_array($5, E'\\n'), $6::bool[])
       WITH ORDINALITY AS t (outcome, kind, doc, changed, index)`,
    [
      job.no,
      job.lastSeq,
      drafts.map(({ outcome }) => outcome),
      drafts.map(({ request }) => request.kind),
      drafts.map(documentOf).join('\n'),
      drafts.map(({ change }) => change && change.kind !== 'same'),
    ],
  );
  job.lastSeq += drafts.length;
  await recordActivity(tx, job.no, drafts);
}

export interface ResultFilter {
  jobNo: number;
  afterSeq: number;
  untilSeq: number;
  outcome?: Outcome;
  /** Only those that are new, changed or gone. */
  changed?: boolean;
}

/** A page ends early once it holds this much, so that memory does not follow the size of the results. */
const PAGE_BYTES = 4 * 2 ** 20;

const pageQuery = (condition: string): string => `
  SELECT seq, doc FROM (
    SELECT seq, doc, sum(octet_length(doc)) OVER (ORDER BY seq) - octet_length(doc) AS bytes_before
    FROM (SELECT seq, doc FROM results WHERE job_no = $1 AND seq > $2 AND seq <= $3 ${condition} ORDER BY seq LIMIT $4) page
  ) sized WHERE bytes_before < ${PAGE_BYTES} ORDER BY seq`;

/** Up to `limit` results in the order they were stored. Only an empty page means that there are no more. */
export function readResults(q: Queryable, filter: ResultFilter, limit: number): Promise<StoredResult[]> {
  // The conditions are spelled out, so that the planner can see which partial index fits.
  const outcome = OUTCOMES.find((each) => each === filter.outcome);
  const conditions = `${outcome ? `AND outcome = '${outcome}'` : ''} ${filter.changed ? 'AND changed' : ''}`;
  return q.query(pageQuery(conditions), [filter.jobNo, filter.afterSeq, filter.untilSeq, limit]);
}

export async function* resultPages(q: Queryable, filter: ResultFilter): AsyncGenerator<StoredResult[]> {
  for (let { afterSeq } = filter; afterSeq < filter.untilSeq;) {
    const page = await readResults(q, { ...filter, afterSeq }, 1000);
    const last = page.at(-1);
    if (!last) return;
    yield page;
    afterSeq = last.seq;
  }
}

export async function removeFailedResults(
  tx: Transaction,
  { jobNo, afterSeq, untilSeq }: ResultFilter,
  limit: number,
): Promise<{ seq: number; kind: RequestKind; result: Result }[]> {
  const rows = await tx.query<StoredResult & { kind: RequestKind }>(
    `DELETE FROM results WHERE ctid = ANY (ARRAY(
       SELECT ctid FROM results WHERE job_no = $1 AND outcome = 'failed' AND seq > $2 AND seq <= $3 ORDER BY seq LIMIT $4
     )) RETURNING seq, kind, doc`,
    [jobNo, afterSeq, untilSeq, limit],
  );
  return rows
    .sort((a, b) => a.seq - b.seq)
    .map(({ seq, kind, doc }) => ({ seq, kind, result: JSON.parse(doc) as Result }));
}
