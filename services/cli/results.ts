import type { LonglineClient, Outcome, Result } from '../../packages/client/index.js';
import type { OutputFlags } from './flags.js';
import { formatOf, itemsOf, jsonChunks, openOutput } from './output.js';
import { describeCounts } from './progress.js';
import { connect } from './remote.js';
import { note } from './terminal.js';

type ResultFlags = OutputFlags & { outcome?: Outcome };

/** A job's results as text. `live` gives them as they arrive; CSV has to wait for the last, to know its columns. */
export async function* resultChunks(
  client: LonglineClient,
  jobId: string,
  { live, outcome, ...flags }: ResultFlags & { live?: AsyncIterable<Result> },
): AsyncIterable<string> {
  const stored = () => client.results(jobId, { outcome });
  const format = formatOf(flags);
  if (format !== 'csv') return yield* jsonChunks(flags.items ? itemsOf(live ?? stored()) : (live ?? stored()), format);

  for await (const result of live ?? []) void result;
  if (!flags.items) return yield* client.csv(jobId, { bom: flags.bom, outcome });
  const { recordCsvChunks } = await import('../../packages/export/index.js');
  yield* recordCsvChunks(() => itemsOf(stored()), flags);
}

export async function runResults(
  jobId: string,
  { follow, ...flags }: ResultFlags & { follow?: boolean },
): Promise<void> {
  const client = connect();
  const job = await client.get(jobId);
  const output = await openOutput(flags.out);
  try {
    const live = follow ? client.results(jobId, { follow, outcome: flags.outcome }) : undefined;
    const isWhole = await output.write(resultChunks(client, jobId, { ...flags, live }));
    if (isWhole && !follow && !job.finishedAt) {
      note(`the job is still ${job.state} (${describeCounts(job)}); --follow waits for the rest`);
    }
  } finally {
    await output.close();
  }
}
