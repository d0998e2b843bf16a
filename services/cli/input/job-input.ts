import { InputError, parseInput, type Issue } from '../../../packages/contracts/errors.js';
import { jobSpecSchema, type JobSpecInput } from '../../../packages/contracts/job-spec.js';
import { expandRange } from '../../../packages/web/urls/range.js';
import { readSeedUrl } from '../../../packages/web/urls/seed.js';
import { asSeed } from '../../../packages/web/urls/spec-seeds.js';
import type { SpecFile } from '../../../packages/web/spec-text.js';
import { applyFlags } from './flag-spec.js';
import type { JobFlags } from './flags.js';

/** The flags that stand for a value which the schema can refuse. */
const FLAG_OF_PATH: Record<string, keyof JobFlags> = {
  name: 'name',
  priority: 'priority',
  'extract.each': 'each',
  'extract.each.table': 'table',
  'follow.selector': 'links',
  'follow.next': 'next',
  'extract.detail.link': 'detail',
  'template.url': 'template',
  'request.retryIf': 'retryIf',
  'request.method': 'method',
  'plugin.name': 'plugin',
  'follow.maxDepth': 'depth',
  'follow.maxPages': 'maxPages',
  'follow.scope': 'scope',
  'request.timeoutMs': 'timeoutMs',
  'request.retries': 'retries',
  'request.userAgent': 'userAgent',
  'politeness.delayMs': 'delayMs',
  'politeness.concurrency': 'concurrency',
};

/**
 * The spec that the arguments describe, checked before anything starts. It is given back as written, without defaults,
 * which are the server's to choose. With `needsUrls` false it may lack URLs.
 */
export async function readJobSpec(urls: string[], flags: JobFlags, needsUrls = true): Promise<JobSpecInput> {
  if (flags.spec === '-' && flags.urlsFile === '-') {
    throw InputError.at('', 'only one of --spec and --urls-file can read standard input');
  }
  const file = flags.spec === undefined ? undefined : await (await import('./spec-file.js')).readSpecFile(flags.spec);
  const typedIssues = [...urls, ...(flags.sitemap ?? [])].flatMap((url) => checkUrl(url, withoutCredentials(url)));
  if (typedIssues.length > 0) throw new InputError(typedIssues);

  const spec = applyFlags(file?.spec ?? {}, urls, flags);
  const hasOtherUrls = !needsUrls || flags.urlsFile !== undefined;
  if (!hasOtherUrls && !file && !spec.urls && !spec.sitemaps) {
    throw InputError.at(
      '',
      flags.template ? '--template needs its rows, from --urls-file' : 'give a URL, --urls-file, --sitemap or --spec',
    );
  }
  try {
    const parsed = parseInput(jobSpecSchema, hasOtherUrls ? { ...spec, open: true } : spec);
    const issues = (['urls', 'sitemaps'] as const).flatMap((key) =>
      parsed[key].flatMap((url, at) => checkUrl(asSeed(url).url, `${key}.${at}`)),
    );
    if (issues.length > 0) throw new InputError(issues);
    await (await import('../../api/check-job.js')).checkSpec(parsed);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const inOrder = error.issues.toSorted((a, b) => (file?.lineOf(a.path) ?? 0) - (file?.lineOf(b.path) ?? 0));
    throw new InputError(inOrder.map((issue) => locate(issue, flags, file)));
  }
  return spec as JobSpecInput;
}

function checkUrl(text: string, path: string): Issue[] {
  const [first = ''] = expandRange(text);
  const seed = readSeedUrl(first);
  return 'reason' in seed ? [{ path, message: seed.reason }] : [];
}

function withoutCredentials(url: string): string {
  return url.replace(/^(\w+:\/\/|).*@/s, '$1…@').slice(0, 100);
}

/** Names the flag, or the line of the file, that an issue comes from. */
function locate({ path, message }: Issue, flags: JobFlags, file: SpecFile | undefined): Issue {
  const flag = FLAG_OF_PATH[path];
  if (flag && flags[flag] !== undefined) {
    return { path: `--${flag.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`, message };
  }
  const [, detail, field] = /^extract\.(detail\.|)fields\.([^.]+)/.exec(path) ?? [];
  if ((detail ? flags.detailField : flags.field)?.some((text) => text.startsWith(`${field}=`))) {
    return { path: `${detail ? '--detail-field' : '--field'} ${field}`, message };
  }
  const line = file?.lineOf(path);
  return { path: line ? `${flags.spec}:${line}: ${path}` : path, message };
}
