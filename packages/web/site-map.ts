// A site's map is a job that reads one page and the sitemaps, and lists what they lead to.
import type { JobSpecInput } from '../contracts/job-spec.js';
import type { Result } from '../contracts/job.js';
import { spellingsOf } from './urls/spellings.js';

export interface MapOptions {
  limit: number;
  sitemap: 'include' | 'skip' | 'only';
  subdomains?: boolean;
  ignoreQuery?: boolean;
  /** Words that a URL's path must all hold, in any case. */
  search?: string;
}

const wordsOf = (search = ''): string[] => search.toLowerCase().match(/[\p{L}\p{M}\p{N}]+/gu) ?? [];

/** All of the spec but where it starts. */
export function siteMapSpec({ limit, sitemap, subdomains, ignoreQuery, search }: MapOptions): JobSpecInput {
  const lookaheads = wordsOf(search).map((word) => `(?=.*${word})`);
  return {
    request: { render: 'auto' },
    outputs: ['metadata'],
    follow: {
      listOnly: true,
      sitemaps: sitemap !== 'skip',
      scope: subdomains ? 'domain' : 'host',
      ignoreParams: ignoreQuery ? ['**'] : undefined,
      includeRegex: lookaheads.length > 0 ? [`(?i)^${lookaheads.join('')}`] : undefined,
      // The first page takes a place even when it is not in the map.
      maxPages: limit + 1,
    },
  };
}

/** The URL that a result of that job adds to the map, if any. */
export function mappedUrlOf({ url, finalUrl, error }: Result, search?: string): string | null {
  if (error) return error.code === 'listed' ? url : null;
  const paths = spellingsOf(new URL(finalUrl).pathname).map((path) => path.toLowerCase());
  return paths.some((path) => wordsOf(search).every((word) => path.includes(word))) ? finalUrl : null;
}
