import { z } from 'zod';
import { InputError } from '../../../packages/contracts/errors.js';
import { viewJob, type JobSnapshot } from '../../../packages/db/jobs/views.js';
import type { StatefulContext } from '../../../packages/worker/lifecycle/service.js';
import { notFound, unavailable } from '../errors.js';
import { requireJob, watchJob } from '../job-access.js';
import { Reader } from '../readers.js';
import { storedPages } from '../result-streams.js';
import { route, type Route } from '../route.js';

/** A busy job changes hundreds of times a second, and each look at it costs queries. */
const LEAST_PAUSE_MS = 50;
const PROGRESS_EVERY_MS = 250;

/** `afterSeq` is null for progress alone. */
async function* jobEvents(
  { db, settings }: StatefulContext,
  reader: Reader,
  { id, no }: JobSnapshot,
  afterSeq: number | null,
  ended: AbortSignal,
): AsyncIterable<string> {
  let progressAt = -Infinity;
  for await (const job of watchJob(db, id, ended, LEAST_PAUSE_MS)) {
    if (afterSeq !== null) {
      const filter = { jobNo: no, afterSeq, untilSeq: job.lastSeq };
      for await (const page of storedPages({ db, reader, job, filter })) {
        yield page.map(({ seq, doc }) => `id: ${seq}\nevent: result\ndata: ${doc}\n\n`).join('');
      }
      afterSeq = Math.max(afterSeq, job.lastSeq);
    }
    // A cancelled job's waiting URLs get their results a little later.
    const isOver = job.finishedAt !== null && !(job.sweeping && afterSeq !== null);
    // Deleting the job while its last results were read may have cut them short.
    if (isOver) await requireJob(db, id);
    if (isOver || performance.now() - progressAt >= PROGRESS_EVERY_MS) {
      progressAt = performance.now();
      const data = JSON.stringify(await viewJob(db, job, settings));
      yield `event: progress\ndata: ${data}\n\n`;
      if (isOver) yield `event: end\ndata: ${data}\n\n`;
    }
    if (isOver) return;
  }
  throw ended.aborted ? unavailable('the API is stopping') : notFound('job');
}

export function eventRoutes(context: StatefulContext): Route[] {
  return [
    route({
      method: 'get',
      path: '/api/jobs/:id/events',
      name: 'followJob',
      summary: 'Follow a job as server-sent events: `result`, `progress` and at last `end`.',
      query: z.object({ results: z.stringbool().default(true).describe('False leaves out the `result` events.') }),
      headers: { 'Last-Event-ID': 'Resumes after the result with this id.' },
      answers: { 200: { description: 'The events.', types: ['text/event-stream'] } },
      async handle({ id, query, request, response, ended }) {
        const lastId = request.get('last-event-id') ?? '';
        if (!/^\d{0,15}$/.test(lastId)) throw InputError.at('Last-Event-ID', 'must be the id of an earlier event');
        const job = await requireJob(context.db, id);
        response.set({ 'content-type': 'text/event-stream', 'x-accel-buffering': 'no' }).flushHeaders();
        const reader = new Reader(response);
        await reader.send(jobEvents(context, reader, job, query.results ? Number(lastId) : null, ended()));
      },
    }),
  ];
}
