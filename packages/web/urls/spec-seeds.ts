import { InputError, type Issue } from '../../contracts/errors.js';
import { sumOf } from '../../runtime/collections.js';
import { originOf } from './key.js';
import { countRange, expandRange } from './range.js';
import { readSeedUrl } from './seed.js';

const MAX_SPEC_URLS = 1_000_000;
const MAX_SPEC_URL_CHARACTERS = 256 * 2 ** 20;
const MAX_ISSUES = 50;

/** Spells out ranges and checks each URL. `path` is the list's place in the spec. */
export function readSeeds(texts: string[], path: string): string[] {
  const advice = 'stream a longer list into an open job';
  if (sumOf(texts, countRange) > MAX_SPEC_URLS) {
    throw InputError.at(path, `more than ${MAX_SPEC_URLS} URLs with the ranges spelled out; ${advice}`);
  }
  if (sumOf(texts, (text) => text.length * countRange(text)) > MAX_SPEC_URL_CHARACTERS) {
    throw InputError.at(path, `more than ${MAX_SPEC_URL_CHARACTERS} characters with the ranges spelled out; ${advice}`);
  }
  const urls: string[] = [];
  const issues: Issue[] = [];
  for (const [index, text] of texts.entries()) {
    for (const spelled of expandRange(text)) {
      const seed = readSeedUrl(spelled);
      if ('reason' in seed) {
        issues.push({ path: `${path}.${index}`, message: seed.reason });
        break;
      }
      urls.push(seed.url);
    }
    if (issues.length === MAX_ISSUES) break;
  }
  if (issues.length > 0) throw new InputError(issues);
  return urls;
}

/** A site's root stands for the sitemaps that its robots.txt names. */
export function readSitemapSeeds(texts: string[]): string[] {
  return readSeeds(texts, 'sitemaps').map((url) => (url === `${originOf(url)}/` ? `${url}robots.txt` : url));
}
