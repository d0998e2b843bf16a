import { InputError } from '../../../packages/contracts/errors.js';
import { connect } from '../input/remote.js';
import { describeCounts } from '../output/progress.js';
import { openResults, type ResultFlags } from '../output/results.js';
import { note } from '../output/terminal.js';

export async function runResults(
  jobId: string,
  { follow, ...flags }: ResultFlags & { follow?: boolean },
): Promise<void> {
  const client = connect();
  const job = await client.get(jobId);
  if (flags.changed && !job.scheduleId)
    throw InputError.at('--changed', 'only a run of a schedule is compared with another');
  const writer = await openResults(flags);
  const live = follow ? client.results(jobId, { follow, outcome: flags.outcome, changed: flags.changed }) : undefined;
  const isWhole = await writer.write({ client, jobId, live });
  if (isWhole && !follow && !job.finishedAt) {
    note(`the job is still ${job.state} (${describeCounts(job)}); --follow waits for the rest`);
  }
}
