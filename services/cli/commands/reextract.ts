import { InputError } from '../../../packages/contracts/errors.js';
import { abortOnInterrupt } from '../output/exit.js';
import type { JobFlags } from '../input/flags.js';
import { readJobSpec } from '../input/job-input.js';
import { standardOutput } from '../output/output.js';
import { connect } from '../input/remote.js';
import { waitForJob } from './submit.js';

/** A spec file may be the whole of the first job's, mended: what it says of fetching is passed over. */
export async function runReextract(jobId: string, flags: JobFlags & { wait?: boolean }): Promise<void> {
  const client = connect();
  const { name, priority, webhook, prepare, extract, xml, outputs } = await readJobSpec([], flags, false);
  if (!(prepare || extract || xml || outputs))
    throw InputError.at('', 'say what to extract, with --field, --output or --spec');
  const signal = abortOnInterrupt();
  const { id } = await client.reextract(jobId, { name, priority, webhook, prepare, extract, xml, outputs }, { signal });
  await standardOutput.write([`${id}\n`]);
  if (flags.wait) await waitForJob(client, id, signal);
}
