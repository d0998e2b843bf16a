import type { LonglineClient, Outcome, Result } from '../../../packages/sdk/client.js';
import { InputError } from '../../../packages/contracts/errors.js';
import type { Format, OutputFlags } from '../input/flags.js';
import { formatOf, itemsOf, jsonChunks, openOutput } from '../output/output.js';
import { describeCounts } from '../output/progress.js';
import { connect } from '../input/remote.js';
import { note } from '../output/terminal.js';

export type ResultFlags = Omit<OutputFlags, 'format'> & {
  format?: Format | 'warc';
  outcome?: Outcome;
  changed?: boolean;
};

export function resultFormatOf({ format, out = '' }: ResultFlags): Format | 'warc' {
  return format ?? (/\.warc$/i.test(out) ? 'warc' : formatOf({ out }));
}

/** A job's results as a file. `live` gives them as they arrive; CSV and WARC wait for the last. */
export async function* resultChunks(
  client: LonglineClient,
  jobId: string,
  { live, outcome, changed, ...flags }: ResultFlags & { live?: AsyncIterable<Result> },
): AsyncIterable<string | Uint8Array> {
  const stored = () => client.results(jobId, { outcome, changed });
  const format = resultFormatOf(flags);
  if (format === 'json' || format === 'ndjson') {
    yield* jsonChunks(flags.items ? itemsOf(live ?? stored()) : (live ?? stored()), format);
    return;
  }

  for await (const result of live ?? []) void result;
  if (format === 'warc') {
    yield* client.warc(jobId, { outcome, changed });
  } else if (flags.items) {
    const { recordCsvChunks } = await import('../../../packages/export/index.js');
    yield* recordCsvChunks(() => itemsOf(stored()), flags);
  } else {
    yield* client.csv(jobId, { bom: flags.bom, outcome, changed });
  }
}

export async function runResults(
  jobId: string,
  { follow, ...flags }: ResultFlags & { follow?: boolean },
): Promise<void> {
  const client = connect();
  const job = await client.get(jobId);
  if (flags.changed && !job.scheduleId)
    throw InputError.at('--changed', 'only a run of a schedule is compared with another');
  const output = await openOutput(flags.out);
  try {
    const live = follow ? client.results(jobId, { follow, outcome: flags.outcome, changed: flags.changed }) : undefined;
    const isWhole = await output.write(resultChunks(client, jobId, { ...flags, live }));
    if (isWhole && !follow && !job.finishedAt) {
      note(`the job is still ${job.state} (${describeCounts(job)}); --follow waits for the rest`);
    }
  } finally {
    await output.close();
  }
}
