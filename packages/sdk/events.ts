import { setTimeout as sleep } from 'node:timers/promises';
import type { Job, Result } from '../contracts/job.js';
import type { Connection } from './connection.js';
import { LonglineError } from './error.js';
import { readServerSentEvents } from './streams.js';

export type JobEvent = { type: 'progress'; job: Job } | { type: 'result'; result: Result } | { type: 'end'; job: Job };

/** Half a minute in all, which outlasts a restart of the API. */
const RECONNECT_DELAYS_MS = [100, 400, 1500, 3000, 5000, 10_000, 10_000];

const mayPass = (error: unknown) =>
  error instanceof LonglineError && (error.status === null || error.status === 429 || error.status >= 500);

/** Reads a job's events to the last. A stream that breaks is resumed where it stopped, so no result comes twice. */
export async function* followEvents(
  connection: Connection,
  path: string,
  { results, signal }: { results?: boolean; signal?: AbortSignal },
): AsyncIterable<JobEvent> {
  const headers: Record<string, string> = { accept: 'text/event-stream' };
  // A server that was never there is reported at once.
  let delaysLeft: number[] = [];
  for (;;) {
    let failure: unknown;
    try {
      const stream = connection.stream(path, { query: { results }, headers, signal });
      for await (const { event, data, id } of readServerSentEvents(stream)) {
        signal?.throwIfAborted();
        delaysLeft = RECONNECT_DELAYS_MS;
        if (id) headers['last-event-id'] = id;
        if (event === 'result') yield { type: event, result: JSON.parse(data) as Result };
        if (event === 'progress' || event === 'end') yield { type: event, job: JSON.parse(data) as Job };
        if (event === 'end') return;
      }
      failure = new LonglineError("the job's events stopped before its end", { status: null, code: 'unreachable' });
    } catch (error) {
      if (!mayPass(error)) throw error;
      failure = error;
    }
    const [delayMs, ...later] = delaysLeft;
    if (delayMs === undefined) throw failure;
    delaysLeft = later;
    await sleep(delayMs, undefined, { signal }).catch(() => signal?.throwIfAborted());
  }
}
