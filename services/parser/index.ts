import { responsesOf } from '../../packages/contracts/bodies.js';
import type { FetchedBatch, ParsedPage, ParsedBatch } from '../../packages/contracts/work.js';
import { consumeFairly } from '../../packages/worker/lifecycle/fair-consumer.js';
import { startHeartbeat } from '../../packages/worker/lifecycle/heartbeat.js';
import type { Service, ServiceContext } from '../../packages/worker/lifecycle/service.js';
import { StatsMeter } from '../../packages/worker/lifecycle/stats.js';
import { withCapture } from '../../packages/worker/parse/capture.js';
import { ParserPool } from '../../packages/worker/parse/pool.js';
import { metrics } from '../../packages/runtime/metrics.js';

/** With `isOneOff` it takes work while its first thread still loads, and starts others only when they are needed. */
export async function startParser(context: ServiceContext, { isOneOff = false } = {}): Promise<Service> {
  const { channels, settings, log } = context;
  const threads = settings.LONGLINE_PARSER_THREADS;
  const pool = new ParserPool(settings, isOneOff ? 1 : Math.min(threads, 2));
  const meter = new StatsMeter(threads);

  async function parse({ id, worker, plan, slices }: FetchedBatch, bodies: Buffer[]): Promise<ParsedBatch> {
    const responses = responsesOf(slices);
    // A message of format 1 has its bodies within.
    responses.forEach((page, index) => (page.body = bodies[index] ?? page.body));
    const { pages: parsed, links, parseMs } = await pool.parsePages(plan, responses);
    for (const ms of parseMs) metrics.parseSeconds.observe(ms / 1000);
    parsed.forEach((page, index) => meter.note(page.kind !== 'failure', parseMs[index] ?? 0));
    const captured: ParsedPage[] = [];
    // One at a time, so that only one body is unpacked at once.
    for (const [index, page] of responses.entries())
      captured.push(await withCapture(plan, page, parsed[index] as ParsedPage));
    const answers = captured.values();
    return {
      id,
      jobId: plan.jobId,
      worker,
      links,
      slices: slices.map(({ release, pages }) => ({
        release,
        pages: pages.map((page) => (page.kind === 'response' ? (answers.next().value as ParsedPage) : page)),
      })),
    };
  }

  if (!isOneOff) await pool.ready();
  // One more than the threads, so that the next fetched batch is at hand when a thread comes free.
  const consumer = consumeFairly(
    channels.parse,
    threads + 1,
    ({ plan }) => plan.jobId,
    async (fetchedBatch, delivered) => {
      const ids = { jobId: fetchedBatch.plan.jobId, parcelId: fetchedBatch.id };
      meter.load += 1;
      try {
        await channels.store.send(await parse(fetchedBatch, delivered.attachments), {
          id: fetchedBatch.id,
          priority: fetchedBatch.plan.queuePriority,
        });
        log.debug(ids, 'batch parsed');
      } catch (error) {
        if (pool.isClosed) return delivered.postpone(1);
        log.warn({ ...ids, err: error }, 'a batch could not be parsed and passed on');
        throw error;
      } finally {
        meter.load -= 1;
      }
    },
  );
  const heartbeat = startHeartbeat(context, 'parser', meter);

  return {
    async stop() {
      heartbeat.drain();
      const giveUp = setTimeout(() => void pool.close(), settings.LONGLINE_DRAIN_MS);
      await consumer.close();
      clearTimeout(giveUp);
      await Promise.all([heartbeat.leave(), pool.close()]);
    },
  };
}
