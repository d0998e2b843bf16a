import { InputError, messageOf } from '../../packages/contracts/errors.js';
import type { JobSettings, JobSpec } from '../../packages/contracts/job-spec.js';
import type { NewJob } from '../../packages/db/jobs/create.js';
import { compileExtraction } from '../../packages/extract/index.js';
import { matchesAnyGlob } from '../../packages/web/urls/globs.js';
import { readSeeds, readSitemapSeeds } from '../../packages/web/urls/spec-seeds.js';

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

/** Checks what a schema cannot: selectors, patterns and URLs. Throws an InputError that names the place. */
export async function checkJob(spec: JobSpec): Promise<NewJob> {
  checkGlobs(spec);
  await compileExtraction(spec);
  return { spec, seeds: readSeeds(spec.urls, 'urls'), sitemaps: readSitemapSeeds(spec.sitemaps) };
}
