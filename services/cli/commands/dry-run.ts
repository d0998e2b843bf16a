import { stringify } from 'yaml';
import { parseInput } from '../../../packages/contracts/errors.js';
import { jobSpecSchema, type JobSpec, type JobSpecInput } from '../../../packages/contracts/job-spec.js';
import { formOf, requestOfSeed } from '../../../packages/contracts/request.js';
import { MASK, maskOwnParts, maskRequest } from '../../../packages/contracts/secrets.js';
import type { Seed } from '../../../packages/contracts/seed-spec.js';
import { seedsOf } from '../../../packages/web/urls/spec-seeds.js';
import type { UrlsFile } from '../input/urls-file.js';
import { standardOutput } from '../output/output.js';
import { clip, defuse, printable } from '../output/terminal.js';

const REQUESTS_SHOWN = 10;
const MAX_BODY_WIDTH = 200;

/** The spec as written, with no defaults added, but with its credentials masked. */
function masked(spec: JobSpecInput, parsed: JobSpec): object {
  const { request, urls, template, webhook } = spec;
  const safeRequest = Object.entries(maskRequest(parsed.request)).filter(([key]) => key in (request ?? {}));
  return {
    ...spec,
    urls: urls?.map((url) => (typeof url === 'string' ? url : maskOwnParts(url))),
    template: template && maskOwnParts(template),
    request: request && Object.fromEntries(safeRequest),
    webhook: webhook?.secret ? { ...webhook, secret: MASK } : webhook,
  };
}

function* firstRequests(spec: JobSpec, listed: Seed[]): Iterable<string> {
  for (const seeds of [seedsOf(spec), listed]) {
    for (const seed of seeds) {
      if (!('url' in seed)) continue;
      const { method, body } = maskOwnParts(formOf(requestOfSeed(seed, spec.request), spec.request));
      yield `${method} ${seed.url} ${clip(body ?? '', MAX_BODY_WIDTH)}`;
    }
  }
  for (const url of spec.sitemaps) yield `the pages in the sitemaps of ${url}`;
}

/** The requests are comments, so that what it prints is a spec file. */
export async function printDryRun(spec: JobSpecInput, list: UrlsFile | undefined): Promise<void> {
  const parsed = parseInput(jobSpecSchema, { ...spec, open: true });
  const yaml = stringify(masked(spec, parsed), { lineWidth: 0 });
  const comments = yaml.includes(MASK) ? [`Credentials are shown as ${MASK}.`] : [];
  comments.push('The first requests:');
  let left = REQUESTS_SHOWN;
  for (const line of firstRequests(parsed, list?.first ?? [])) {
    comments.push(left > 0 ? line : 'and more');
    if (left-- === 0) break;
  }
  await standardOutput.write([defuse(yaml), ...comments.map((line) => `# ${printable(line)}\n`)]);
}
