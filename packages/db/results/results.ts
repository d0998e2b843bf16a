import type { JobSettings } from '../../contracts/job-spec.js';
import { OUTCOMES, type Outcome, type Result } from '../../contracts/job.js';
import { firstUrlOf, formOf, newRequest, type Request, type RequestKind } from '../../contracts/request.js';
import { keyOf, urlKey } from '../../web/urls/key.js';
import type { Queryable, Transaction } from '../core/database.js';
import type { LockedJob } from '../core/locked-job.js';
import type { ResultDraft } from '../core/result-draft.js';
import { decodeRequest, encodeForLater } from '../core/stored-request.js';
import { recordActivity } from './activity.js';

export interface StoredResult {
  seq: number;
  /** A `Result` as JSON on one line. */
  doc: string;
  /** Of its request, unless that is known by its URL alone. */
  key: string | null;
}

/** The key under which the result's page is kept. */
export function keyOfResult({ doc, key }: StoredResult): string {
  return key ?? urlKey((JSON.parse(doc) as Result).url);
}

const NO_EXTRAS = '"meta":{},"foundOn":null,"rendered":false';

/** JSON members that most results of a plain list do without, so they are stored only where they say something. */
function extrasOf({ request, rendered }: ResultDraft, settings: JobSettings): string {
  const { meta = {}, foundOn = null } = request;
  const { method } = formOf(request, settings.request);
  const extras = JSON.stringify({ meta, foundOn, rendered, method: method === 'GET' ? undefined : method }).slice(
    1,
    -1,
  );
  return extras === NO_EXTRAS ? '' : extras;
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

export async function writeResults({ tx, job, settings, results }: LockedJob): Promise<void> {
  const drafts = results.splice(0);
  if (drafts.length === 0) return;
  await tx.query(
    `INSERT INTO results (job_no, seq, outcome, kind, doc, changed, extras, key, request)
     SELECT $1, $2::bigint + index, outcome, kind, doc, changed, nullif(extras, ''), key, nullif(request, '')
     FROM unnest($3::text[], $4::text[], string_to_array($5, E'\\n'), $6::bool[], string_to_array($7, E'\\n'),
       $8::uuid[], string_to_array($9, E'\\n')) WITH ORDINALITY AS t (outcome, kind, doc, changed, extras, key, request, index)`,
    [
      job.no,
      job.lastSeq,
      drafts.map(({ outcome }) => outcome),
      drafts.map(({ request }) => request.kind),
      drafts.map(documentOf).join('\n'),
      drafts.map(({ change }) => change && change.kind !== 'same'),
      drafts.map((draft) => extrasOf(draft, settings)).join('\n'),
      drafts.map(({ request }) => (request.method || request.detail?.isRepeat ? keyOf(request) : null)),
      drafts
        .map(({ request, outcome }) => (outcome === 'failed' ? encodeForLater(tx.db.vault, request) : ''))
        .join('\n'),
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
  SELECT seq, key, left(doc, -1) || ',' || coalesce(extras, '${NO_EXTRAS}') || '}' AS doc FROM (
    SELECT *, sum(octet_length(doc) + coalesce(octet_length(extras), 0)) OVER (ORDER BY seq) - octet_length(doc) AS bytes_before
    FROM (SELECT seq, key, doc, extras FROM results WHERE job_no = $1 AND seq > $2 AND seq <= $3 ${condition} ORDER BY seq LIMIT $4) page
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
): Promise<{ seq: number; request: Request; result: Result }[]> {
  const rows = await tx.query<{ seq: number; kind: RequestKind; doc: string; request: string | null }>(
    `DELETE FROM results WHERE ctid = ANY (ARRAY(
       SELECT ctid FROM results WHERE job_no = $1 AND outcome = 'failed' AND seq > $2 AND seq <= $3 ORDER BY seq LIMIT $4
     )) RETURNING seq, kind, doc, request`,
    [jobNo, afterSeq, untilSeq, limit],
  );
  return rows
    .sort((a, b) => a.seq - b.seq)
    .map(({ seq, kind, doc, request }) => {
      const result = JSON.parse(doc) as Result;
      const { url, depth } = result;
      return { seq, result, request: request ? decodeRequest(tx.db.vault, request) : newRequest({ url, kind, depth }) };
    });
}

/** The key of the first result with this URL whose request has its own method or body. */
export async function findOwnKey(q: Queryable, jobNo: number, url: string): Promise<string | undefined> {
  const [row] = await q.query<{ key: string }>(
    'SELECT key FROM results WHERE job_no = $1 AND key IS NOT NULL AND starts_with(doc, $2) ORDER BY seq LIMIT 1',
    [jobNo, `{"url":${JSON.stringify(url)},`],
  );
  return row?.key;
}
