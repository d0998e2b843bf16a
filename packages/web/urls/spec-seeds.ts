import { InputError, type Issue } from '../../contracts/errors.js';
import type { JobSpec } from '../../contracts/job-spec.js';
import { BODY_NEEDS_METHOD, MAX_BODY_LENGTH, takesBody, type Method } from '../../contracts/request-spec.js';
import type { Seed, Template } from '../../contracts/seed-spec.js';
import { sumOf } from '../../runtime/collections.js';
import { originOf, withoutFragment } from './key.js';
import { countRange, expandRange } from './range.js';
import { readSeedUrl } from './seed.js';
import { compileTemplate, holesOf } from './template.js';

const MAX_SPEC_URLS = 1_000_000;
const MAX_SPEC_CHARACTERS = 256 * 2 ** 20;
const MAX_ISSUES = 50;

type SeedSpec = Pick<JobSpec, 'urls' | 'template' | 'rows' | 'request'>;

/** About how much room a request takes. */
export function lengthOf({ url, body, headers, meta }: Seed): number {
  return url.length + (body?.length ?? 0) + (headers || meta ? JSON.stringify([headers, meta]).length : 0);
}

/** Checks what a request's schema cannot, given the job's method, and tidies its URL. */
export function checkSeed(seed: Seed, jobMethod: Method = 'GET'): Seed | { reason: string } {
  const read = readSeedUrl(seed.url);
  if ('reason' in read) return read;
  if (seed.body && !takesBody(seed.method ?? jobMethod)) return { reason: BODY_NEEDS_METHOD };
  if (seed.body && seed.body.length > MAX_BODY_LENGTH)
    return { reason: `the body is over ${MAX_BODY_LENGTH} characters` };
  return { ...seed, url: read.url };
}

export const asSeed = (given: string | Seed): Seed => (typeof given === 'string' ? { url: given } : given);

/** A spec's requests, spelled out as they are needed, since a range can stand for a million. */
export function* seedsOf({ urls, template, rows = [], request }: SeedSpec, path = 'urls'): Iterable<Seed | Issue> {
  for (const [index, given] of urls.entries()) {
    const written = asSeed(given);
    for (const url of expandRange(written.url)) {
      const seed = checkSeed({ ...written, url }, request.method);
      yield 'reason' in seed ? { path: `${path}.${index}`, message: seed.reason } : seed;
      if ('reason' in seed) break;
    }
  }
  if (!template) return;
  const fill = compileTemplate(template, request.headers);
  for (const [index, row] of rows.entries()) {
    const filled = fill(row);
    const seed = 'reason' in filled ? filled : checkSeed(filled, request.method);
    yield 'reason' in seed ? { path: `rows.${index}`, message: seed.reason } : seed;
  }
}

function checkTemplate(template: Template, jobMethod: Method, rowCount: number): void {
  if (holesOf(template).length === 0)
    throw InputError.at('template', 'it has no hole, such as {{term}}, for a row to fill');
  if (rowCount > 1 && holesOf({ ...template, headers: {} }).length === 0) {
    const why = 'a request is known by its method, URL and body, so all the rows would be one';
    throw InputError.at('template', `only its headers have holes: ${why}. Put a hole in the URL too`);
  }
  if (countRange(template.url) > 1)
    throw InputError.at('template.url', 'a template holds no range; page with follow.next');
  if (template.body && !takesBody(template.method ?? jobMethod))
    throw InputError.at('template.body', BODY_NEEDS_METHOD);
}

/** Checks and gives a spec's requests, up to `limit`. `path` is the place of its `urls`. */
export function readSeeds(spec: SeedSpec, path = 'urls', limit = Infinity): Seed[] {
  const { urls, template, rows = [] } = spec;
  if (template) checkTemplate(template, spec.request.method, rows.length);
  const written = urls.map(asSeed);
  const advice = 'with the ranges and rows spelled out; stream a longer list into an open job';
  if (sumOf(written, ({ url }) => countRange(url)) + rows.length > MAX_SPEC_URLS) {
    throw InputError.at(path, `more than ${MAX_SPEC_URLS} URLs ${advice}`);
  }
  const rowsLength = template ? rows.length * lengthOf(template) : 0;
  if (sumOf(written, (seed) => lengthOf(seed) * countRange(seed.url)) + rowsLength > MAX_SPEC_CHARACTERS) {
    throw InputError.at(path, `more than ${MAX_SPEC_CHARACTERS} characters ${advice}`);
  }
  const seeds: Seed[] = [];
  const issues: Issue[] = [];
  for (const seed of seedsOf(spec, path)) {
    if ('url' in seed ? seeds.push(seed) === limit : issues.push(seed) === MAX_ISSUES) break;
  }
  if (issues.length > 0) throw new InputError(issues);
  return seeds;
}

/** A site's root stands for the sitemaps that its robots.txt names. */
export function readSitemapSeeds({ sitemaps, request }: JobSpec): string[] {
  const seeds = readSeeds({ urls: sitemaps, request }, 'sitemaps');
  return seeds
    .map(({ url }) => withoutFragment(url))
    .map((url) => (url === `${originOf(url)}/` ? `${url}robots.txt` : url));
}

export const SEED_CHUNK = 10_000;
const SEED_CHUNK_CHARACTERS = 4 * 2 ** 20;

/** In pieces that one statement can take, however large each request is. */
export function* seedChunks(seeds: Iterable<Seed>): Iterable<Seed[]> {
  let [chunk, length] = [[] as Seed[], 0];
  for (const seed of seeds) {
    if (chunk.push(seed) < SEED_CHUNK && (length += lengthOf(seed)) < SEED_CHUNK_CHARACTERS) continue;
    yield chunk;
    [chunk, length] = [[], 0];
  }
  if (chunk.length > 0) yield chunk;
}
