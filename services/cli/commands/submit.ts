import { InputError } from '../../../packages/contracts/errors.js';
import type { LonglineClient } from '../../../packages/sdk/client.js';
import type { JobFlags } from '../input/flags.js';
import { readJobSpec } from '../input/job-input.js';
import { connect } from '../input/remote.js';
import { openUrlsFile } from '../input/urls-file.js';
import { abortOnInterrupt, failUnlessAnySucceeded, reportFailure } from '../output/exit.js';
import { standardOutput } from '../output/output.js';
import { describeCounts, noteOutcome, progressBar } from '../output/progress.js';
import { note, printable, setLiveLine } from '../output/terminal.js';

const CANCEL_TIMEOUT_MS = 5000;

export async function runSubmit(urls: string[], flags: JobFlags & { wait?: boolean }): Promise<void> {
  const client = connect();
  const spec = await readJobSpec(urls, flags);
  const list = await openUrlsFile(flags, spec);
  if (flags.dryRun) return (await import('./dry-run.js')).printDryRun(spec, list);
  const signal = abortOnInterrupt();
  const { id } = await client.create(list ? { ...spec, open: true } : spec, { signal });
  await standardOutput.write([`${id}\n`]);

  try {
    await list?.sendTo(client, id, signal);
    if (list && !spec.open) await client.close(id, { signal });
  } catch (error) {
    // Left alone, the job would wait for ever for the rest of its list.
    const state = await client.cancel(id, { signal: AbortSignal.timeout(CANCEL_TIMEOUT_MS) }).then(
      () => 'was cancelled',
      () => 'is still open',
    );
    note(`the list was not sent in full, and job ${id} ${state}`);
    throw error;
  }
  if (flags.wait) await waitForJob(client, id, signal);
}

export async function waitForJob(client: LonglineClient, id: string, signal: AbortSignal): Promise<void> {
  try {
    const job = await client.wait(id, { onProgress: progressBar(), signal });
    await noteOutcome(client, job);
    failUnlessAnySucceeded(job);
  } finally {
    setLiveLine('');
    if (signal.aborted) note(`the job goes on; to stop it, run: longline cancel ${id}`);
  }
}

export type JobAction = 'pause' | 'resume' | 'cancel' | 'retry' | 'close' | 'delete';

/** One that fails does not stop the others. */
export async function runControl(action: JobAction, jobIds: string[]): Promise<void> {
  const client = connect();
  for (const id of jobIds) {
    try {
      const job = await client[action](id);
      const line = job ? `${job.id} ${job.state}: ${describeCounts(job)}` : `${id} deleted`;
      await standardOutput.write([`${printable(line)}\n`]);
    } catch (error) {
      if (jobIds.length > 1) note(`job ${id}:`);
      reportFailure(error);
    }
  }
}

/** A spec file may be the whole of the first job's, mended: what it says of fetching is passed over. */
export async function runReextract(jobId: string, flags: JobFlags & { wait?: boolean }): Promise<void> {
  const client = connect();
  const { name, priority, webhook, prepare, extract, xml, outputs, plugin } = await readJobSpec([], flags, false);
  if (!(prepare || extract || xml || outputs || plugin))
    throw InputError.at('', 'say what to extract, with --field, --output or --spec');
  const signal = abortOnInterrupt();
  const { id } = await client.reextract(
    jobId,
    { name, priority, webhook, prepare, extract, xml, outputs, plugin },
    { signal },
  );
  await standardOutput.write([`${id}\n`]);
  if (flags.wait) await waitForJob(client, id, signal);
}
