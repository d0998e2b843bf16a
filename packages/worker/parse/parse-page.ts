import { messageOf, PageError } from '../../contracts/errors.js';
import type { FollowSpec } from '../../contracts/job-spec.js';
import type { PageFacts, ParsedPage, ParsePlan, ResponsePage } from '../../contracts/work.js';
import type { Extractor } from '../../extract/index.js';
import { unpackBody } from '../../web/content-coding.js';
import { sitemapsIn } from '../../web/robots/index.js';
import { parseSitemap } from '../../web/sitemaps/index.js';
import { matchesAnyGlob, type UrlTest } from '../../web/urls/globs.js';
import { crawlableUrl } from '../../web/urls/key.js';
import { bodyFacts, factsOf, failedPage } from './failed-page.js';

export interface CompiledPlan {
  plan: ParsePlan;
  extractor: Extractor;
  wantsLink: UrlTest;
  /** Pagination is asked for by name, so `include` does not apply to it. */
  wantsNextLink: UrlTest;
}

export function linkTests(follow: FollowSpec | undefined): Pick<CompiledPlan, 'wantsLink' | 'wantsNextLink'> {
  const included = follow?.include.length ? matchesAnyGlob(follow.include) : () => true;
  const excluded = matchesAnyGlob(follow?.exclude ?? []);
  return { wantsLink: (url) => included(url) && !excluded(url), wantsNextLink: (url) => !excluded(url) };
}

/** Numbers the distinct links of some pages, judging each once. */
export class LinkTable {
  readonly urls: string[] = [];
  private readonly indexes = new Map<UrlTest, Map<string, number | null>>();

  indexesOf(links: string[], wanted: UrlTest): number[] {
    const indexes = this.indexes.get(wanted) ?? new Map<string, number | null>();
    this.indexes.set(wanted, indexes);
    const found: number[] = [];
    for (const link of links) {
      let index = indexes.get(link);
      if (index === undefined) {
        const url = crawlableUrl(link);
        index = url !== null && wanted(url) ? this.urls.push(url) - 1 : null;
        indexes.set(link, index);
      }
      if (index !== null) found.push(index);
    }
    return found;
  }
}

const crawlable = (urls: string[]): string[] => urls.flatMap((url) => crawlableUrl(url) ?? []);

function readSitemap({ wantsLink }: CompiledPlan, page: ResponsePage, body: Buffer, facts: PageFacts): ParsedPage {
  if (page.isRobots || new URL(page.finalUrl).pathname === '/robots.txt') {
    return { ...facts, kind: 'sitemap', pages: [], sitemaps: crawlable(sitemapsIn(body, page.finalUrl)) };
  }
  const { pages, sitemaps } = parseSitemap(body, page.finalUrl, page.headers['content-type'] ?? null);
  return { ...facts, kind: 'sitemap', pages: crawlable(pages).filter(wantsLink), sitemaps: crawlable(sitemaps) };
}

function readPage(compiled: CompiledPlan, page: ResponsePage, links: LinkTable): ParsedPage {
  const facts = factsOf(page);
  const body = unpackBody(Buffer.from(page.body, 'base64'), page.coding);
  if (page.isSitemap) return readSitemap(compiled, page, body, facts);
  const found = compiled.extractor.run({
    body,
    contentType: page.headers['content-type'] ?? null,
    url: page.finalUrl,
    encoding: compiled.plan.encoding,
    fetchedAt: page.fetchedAt,
    followRefresh: true,
  });
  const target = found.refresh && crawlableUrl(found.refresh);
  if (target) return { ...facts, kind: 'redirect', finalUrl: target, hops: page.hops + 1, asSpecified: false };
  return {
    ...facts,
    ...bodyFacts(page),
    kind: 'data',
    dataJson: JSON.stringify(found.data ?? null),
    outputsJson: JSON.stringify(found.outputs),
    warnings: found.warnings,
    fill: found.fill,
    links: links.indexesOf(found.links, compiled.wantsLink),
    nextLinks: links.indexesOf(found.nextLinks, compiled.wantsNextLink),
  };
}

export function parsePage(compiled: CompiledPlan, page: ResponsePage, links: LinkTable): ParsedPage {
  try {
    return readPage(compiled, page, links);
  } catch (error) {
    return failedPage(page, error instanceof PageError ? error.code : 'parse', messageOf(error));
  }
}
