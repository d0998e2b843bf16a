import { standardOutput } from '../output/output.js';
import { describeCounts } from '../output/progress.js';
import { connect } from '../input/remote.js';
import { printable } from '../output/terminal.js';

export type JobAction = 'pause' | 'resume' | 'cancel' | 'retry' | 'close' | 'delete';

export async function runControl(action: JobAction, jobId: string): Promise<void> {
  const job = await connect()[action](jobId);
  const line = job ? `${job.id} ${job.state}: ${describeCounts(job)}` : `${jobId} deleted`;
  await standardOutput.write([`${printable(line)}\n`]);
}
