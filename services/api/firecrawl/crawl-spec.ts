// Firecrawl's options for a crawl, as a job's `follow` and `politeness`.
import type { JobSpecInput } from '../../../packages/contracts/job-spec.js';
import type { CrawlRequest } from './options.js';
import type { Translation } from './page-spec.js';

const MAX_CONCURRENCY = 1024;

/** These have no text, and would only use up the limit. */
const FILES_WITHOUT_TEXT =
  '*.{png,jpg,jpeg,gif,webp,avif,svg,ico,bmp,tiff,css,js,woff,woff2,ttf,mp3,mp4,wav,avi,mov,webm,zip,gz,tgz,tar,exe,dmg,iso}';

const asLiteralGlob = (text: string): string => text.replace(/[^\w/%-]/g, '\\$&');

/** Globs for the start URL's path and all below it. Other hosts, where the scope lets them in, are not held to it. */
function underStartPath({ pathname, hostname }: URL, otherHosts: boolean): string[] {
  const path = asLiteralGlob(pathname.replace(/\/(?:index\.html?|)$/, ''));
  if (path === '') return [];
  const host = asLiteralGlob(hostname.replace(/^www\./, ''));
  return [path, `${path}/**`, ...(otherHosts ? [`*://!(${host}[:/]|www\\.${host}[:/])/**`] : [])];
}

export function politenessOf({
  delay,
  maxConcurrency,
  ignoreRobotsTxt,
}: Partial<CrawlRequest>): JobSpecInput['politeness'] {
  return {
    delayMs: delay === undefined ? undefined : Math.ceil(delay * 1000),
    concurrency: maxConcurrency && Math.min(maxConcurrency, MAX_CONCURRENCY),
    robots: !ignoreRobotsTxt,
  };
}

export function translateCrawl(crawl: CrawlRequest, url: string, page: Translation): Translation {
  const scope = crawl.allowExternalLinks ? 'any' : crawl.allowSubdomains ? 'domain' : 'host';
  // A form with an empty box sends [""], which would match every path.
  const [includeRegex, excludeRegex] = [crawl.includePaths, crawl.excludePaths].map((patterns) =>
    patterns.filter(Boolean),
  );
  const follow = {
    scope,
    include: crawl.crawlEntireDomain ? [] : underStartPath(new URL(url), scope !== 'host'),
    exclude: [FILES_WITHOUT_TEXT],
    includeRegex,
    excludeRegex,
    regexOn: crawl.regexOnFullURL ? 'url' : 'path',
    ignoreParams: crawl.ignoreQueryParameters ? ['**'] : undefined,
    sitemaps: crawl.sitemap !== 'skip',
    maxDepth: crawl.sitemap === 'only' ? 0 : crawl.maxDiscoveryDepth,
    maxPages: crawl.limit,
  } satisfies JobSpecInput['follow'];
  return {
    spec: { ...page.spec, name: `Firecrawl crawl of ${url}`.slice(0, 200), follow, politeness: politenessOf(crawl) },
    optionAt: {
      ...page.optionAt,
      'follow.include': 'url',
      'follow.includeRegex': 'includePaths',
      'follow.excludeRegex': 'excludePaths',
    },
  };
}
