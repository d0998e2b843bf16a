import { InputError } from '../../../packages/contracts/errors.js';
import type { JobSpecInput } from '../../../packages/contracts/job-spec.js';
import { completerFor, type SuggestFlags } from '../input/auto-spec.js';
import type { JobFlags } from '../input/flags.js';
import { readJobSpec } from '../input/job-input.js';
import { usePluginFile } from '../input/plugin-file.js';
import { openStateFolder } from '../input/state-folder.js';
import { openUrlsFile } from '../input/urls-file.js';
import { runLocalJob } from '../launch/local-job.js';
import { keepingFor, openResults, type ResultFlags } from '../output/results.js';
import { inform } from '../output/terminal.js';

type ScrapeFlags = JobFlags & ResultFlags & SuggestFlags & { state?: string };

const HOW_TO_GET_DATA =
  'add --auto for the main list, --field NAME=SELECTOR for values, or --output markdown for the text';

const takesData = ({ extract, outputs, plugin, keepBody, download }: JobSpecInput): boolean =>
  Boolean(extract || outputs?.length || plugin || keepBody || download?.length);

export async function runScrape(urls: string[], flags: ScrapeFlags): Promise<void> {
  const given = await readJobSpec(urls, flags);
  await usePluginFile(flags.plugin);
  const { auto, example, kind, urlsEncoding, dryRun } = flags;
  if (dryRun) {
    if (auto ?? example ?? kind)
      inform('the fields are chosen on the first page; "longline suggest" fetches it and shows them');
    return (await import('./dry-run.js')).printDryRun(given, await openUrlsFile(flags, given));
  }
  const writer = await openResults(flags, [flags.spec, flags.urlsFile, flags.plugin]);
  const spec = keepingFor(writer, given);
  const isBare = !takesData(spec) && !(auto ?? example ?? kind);
  if (isBare && flags.items) throw InputError.at('--items', `there would be none: ${HOW_TO_GET_DATA}`);

  const identity = { spec, auto, example, kind, urlsEncoding };
  const state = flags.state === undefined ? undefined : await openStateFolder(flags.state, identity, flags.urlsFile);
  const list = await openUrlsFile(flags, spec, state?.listCopy);
  await runLocalJob({
    spec,
    complete: completerFor(spec, flags, list?.first[0]?.url),
    list,
    state,
    typedUrls: [...urls, ...(flags.sitemap ?? []), ...(flags.template ? [flags.template] : [])],
    read: (client, jobId, live) => writer.write({ client, jobId, live }),
  });
  // Whoever picks rows by their outcome, as for broken links, wants just that.
  if (isBare && !flags.outcome) inform(`the rows tell only how each page answered; ${HOW_TO_GET_DATA}`);
}
