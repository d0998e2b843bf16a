import type { JobSpec } from '../../packages/contracts/job-spec.js';
import type { Result } from '../../packages/contracts/job.js';
import { deleteJob } from '../../packages/db/jobs/controls.js';
import { createJob } from '../../packages/db/jobs/create.js';
import { readKept } from '../../packages/db/results/kept.js';
import { findOwnKey, readResults } from '../../packages/db/results/results.js';
import type { PageInput } from '../../packages/extract/index.js';
import { unpackBody } from '../../packages/web/content-coding.js';
import { urlKey } from '../../packages/web/urls/key.js';
import { readSeeds } from '../../packages/web/urls/spec-seeds.js';
import type { StatefulContext } from '../../packages/worker/lifecycle/service.js';
import { ApiError } from './errors.js';
import { showJob, watchJob } from './job-access.js';

const WAIT_MS = 60_000;

const notFetched = (code: string, why: string): ApiError =>
  new ApiError(422, code, `the page could not be fetched: ${why}`);

async function awaitResult(context: StatefulContext, id: string, signal: AbortSignal): Promise<[number, Result]> {
  const { db } = context;
  const giveUpAt = performance.now() + WAIT_MS;
  for await (const { no, lastSeq } of watchJob(db, id, signal)) {
    const [row] = lastSeq > 0 ? await readResults(db, { jobNo: no, afterSeq: 0, untilSeq: lastSeq }, 1) : [];
    if (row) return [no, JSON.parse(row.doc) as Result];
    if (performance.now() < giveUpAt) continue;
    const { waitingOn } = await showJob(context, id);
    throw notFetched('timeout', waitingOn ?? `there was no result in ${WAIT_MS / 1000} seconds`);
  }
  throw notFetched('cancelled', 'its job was stopped');
}

/** The body of the spec's one URL. It is fetched by a job like any other, which is removed afterwards. */
export async function fetchPage(
  context: StatefulContext,
  spec: JobSpec,
  signal: AbortSignal,
): Promise<PageInput & { body: Buffer; linkHeader?: string }> {
  const { db } = context;
  const job = { spec: { ...spec, keepBody: true }, seeds: readSeeds(spec), sitemaps: [] };
  const id = await db.transaction((tx) => createJob(tx, job));
  try {
    const [jobNo, { error, url }] = await awaitResult(context, id, signal);
    if (error) throw notFetched(error.code, error.message);
    for await (const { response, content } of readKept(db, jobNo, 'body', [
      (await findOwnKey(db, jobNo, url)) ?? urlKey(url),
    ])) {
      return {
        body: unpackBody(Buffer.from(content.base64, 'base64'), content.coding),
        contentType: response.headers['content-type'] ?? null,
        linkHeader: response.headers.link,
        url: response.finalUrl,
        encoding: spec.request.encoding,
      };
    }
    throw notFetched('parse', 'the answer has no body');
  } finally {
    await deleteJob(db, id);
  }
}
