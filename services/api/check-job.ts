import { InputError, messageOf } from '../../packages/contracts/errors.js';
import { pagingOf } from '../../packages/contracts/follow-spec.js';
import type { JobSettings, JobSpec } from '../../packages/contracts/job-spec.js';
import { formOf, requestOfSeed } from '../../packages/contracts/request.js';
import type { Seed } from '../../packages/contracts/seed-spec.js';
import type { NewJob } from '../../packages/db/jobs/create.js';
import { compileUrlPatterns } from '../../packages/extract/crawl/url-patterns.js';
import { compileExtraction } from '../../packages/extract/index.js';
import { advancePage, PagingError } from '../../packages/web/paging.js';
import { matchesAnyGlob } from '../../packages/web/urls/globs.js';
import { readSeeds, readSitemapSeeds } from '../../packages/web/urls/spec-seeds.js';

const SEEDS_TRIED = 1000;

function checkGlobs({ follow }: JobSettings): void {
  for (const key of ['include', 'exclude'] as const) {
    for (const [index, glob] of follow?.[key].entries() ?? []) {
      try {
        matchesAnyGlob([glob]);
      } catch (error) {
        throw InputError.at(`follow.${key}.${index}`, `not a valid glob: ${messageOf(error)}`);
      }
    }
  }
}

/** A request that the job starts with must be one that its paging can go on from. */
function checkPaging({ follow, request }: JobSettings, seeds: Seed[]): void {
  const paging = pagingOf(follow);
  if (!paging?.body && !paging?.step) return;
  for (const seed of seeds) {
    try {
      const form = formOf(requestOfSeed(seed, request), request);
      advancePage({ url: seed.url, ...form, headers: [request.headers, seed.headers] }, paging, '');
    } catch (error) {
      throw error instanceof PagingError ? InputError.at('follow.next', error.message) : error;
    }
  }
}

/** Checks what a schema cannot: selectors, patterns and the first requests. Throws an InputError that names the place. */
export async function checkSpec(spec: JobSpec): Promise<void> {
  checkGlobs(spec);
  for (const key of ['includeRegex', 'excludeRegex'] as const) compileUrlPatterns(spec.follow, key);
  await compileExtraction({ ...spec, retryIf: spec.request.retryIf });
  checkPaging(spec, readSeeds(spec, 'urls', SEEDS_TRIED));
}

/** The same, with every request. */
export async function checkJob(spec: JobSpec): Promise<NewJob> {
  await checkSpec(spec);
  return { spec, seeds: readSeeds(spec), sitemaps: readSitemapSeeds(spec) };
}
