import { messageOf, PageError } from '../../contracts/errors.js';
import { pagingOf } from '../../contracts/follow-spec.js';
import type { Leads, PageFacts, ParsedPage, ParsePlan, ResponsePage, Signs } from '../../contracts/work.js';
import type { Extractor, Reading } from '../../extract/index.js';
import { findCanonical } from '../../extract/links.js';
import type { PluginRunner } from '../../extract/plugin.js';
import { sitemapsIn } from '../../web/robots/index.js';
import { parseSitemap } from '../../web/sitemaps/index.js';
import { crawlableUrl, routeOf } from '../../web/urls/key.js';
import { bodyOf } from './body.js';
import { asDownload, takeDownloads } from './downloads.js';
import { bodyFacts, factsOf, failedPage } from './failed-page.js';
import { nextPageOf, repeatsEarlierPage, signsOf, signsOfLostNext, withPluginRecords } from './leads.js';
import type { LinkRule, LinkRules, LinkTable } from './link-table.js';
import { addBrowserReport, gapsOf } from './rendering.js';

export interface CompiledPlan {
  plan: ParsePlan;
  extractor: Extractor;
  linkRules: LinkRules;
  plugin?: PluginRunner;
}

const urlsBy = (rule: LinkRule, links: string[]): string[] =>
  links.map(rule).flatMap((judged) => ('url' in judged ? judged.url : []));

function readSitemap({ linkRules }: CompiledPlan, page: ResponsePage, body: Buffer, facts: PageFacts): ParsedPage {
  if (page.isRobots || new URL(page.finalUrl).pathname === '/robots.txt') {
    return {
      ...facts,
      kind: 'sitemap',
      pages: [],
      sitemaps: urlsBy(linkRules.detail, sitemapsIn(body, page.finalUrl)),
    };
  }
  const { pages, sitemaps, cutOff } = parseSitemap(body, page.finalUrl, page.headers['content-type'] ?? null, page);
  return {
    ...facts,
    cutOff,
    kind: 'sitemap',
    pages: urlsBy(linkRules.link, pages),
    sitemaps: urlsBy(linkRules.detail, sitemaps),
  };
}

async function requestsOf(
  { linkRules, plugin }: CompiledPlan,
  reading: Reading,
  response: ResponsePage,
  signs: Signs,
): Promise<Leads['requests']> {
  const { page, found, details } = reading;
  const requests: Leads['requests'] = details.map((request) => ({
    ...request,
    url: urlsBy(linkRules.detail, [request.url])[0] ?? request.url,
  }));
  for (const request of takeDownloads(linkRules, reading)) requests.push(request);
  if (!plugin || !page) return requests;
  const facts = { status: response.status, headers: { ...response.headers }, meta: { ...response.request?.meta } };
  for (const request of await plugin({ page, found }, facts)) {
    const judged = linkRules.next(request.url);
    if ('url' in judged) requests.push({ ...request, url: judged.url });
    else (signs['dropped:exclude'] ??= [0, request.url])[0] += 1;
  }
  return requests;
}

async function readPage(compiled: CompiledPlan, page: ResponsePage, links: LinkTable): Promise<ParsedPage> {
  const { plan, extractor, linkRules } = compiled;
  const { headers, finalUrl: url, fetchedAt, request = {} } = page;
  const facts = factsOf(page);
  // A plug-in may keep a page's tree, which goes on reading its bytes.
  const body = await bodyOf(page, { isKept: compiled.plugin !== undefined });
  if (!Buffer.isBuffer(body)) return body;
  if (page.uncheckedMaxBytes !== undefined) page.bytes = body.length;
  if (page.isSitemap) return readSitemap(compiled, page, body, facts);
  const landing = page.isRedirectedLink && linkRules.next(url);
  if (landing && 'droppedBy' in landing && landing.droppedBy === 'excludeRegex') {
    return failedPage(page, 'out_of_scope', 'it redirects to a URL that follow.excludeRegex matches');
  }
  const file = plan.download?.length ? asDownload(linkRules, page, body) : null;
  if (file) return file;
  const contentType = headers['content-type'] ?? null;
  const input = { body, contentType, url, fetchedAt, encoding: plan.encoding, followRefresh: true };
  const reading = extractor.read(await extractor.convert(input), { headers, request, rendered: page.rendered });
  const { found, failure } = reading;
  const target = found.refresh && crawlableUrl(found.refresh);
  if (target) return { ...facts, kind: 'redirect', finalUrl: target, hops: page.hops + 1, asSpecified: false };

  const signs = signsOf(reading, page, plan.extraction.extract !== undefined);
  Object.assign(signs, signsOfLostNext(found.nextLinks, linkRules.next, page));
  if (reading.scripting === 'shell' && plan.render === 'never' && !page.rendered) signs.shell = [1, url];
  if (page.browser) addBrowserReport(found, page.browser);
  let [requests, problem]: [Leads['requests'], PageError | undefined] = [undefined, failure];
  try {
    if (!failure) requests = await requestsOf(compiled, reading, page, signs);
  } catch (error) {
    problem = new PageError('plugin', messageOf(error));
  }
  const listed = withPluginRecords(reading);
  if (repeatsEarlierPage(listed, request, pagingOf(plan.follow)?.step !== undefined)) {
    return {
      ...failedPage(page, 'past_end', "its records repeat an earlier page's"),
      signs: { next_repeats: [1, url] },
    };
  }
  const gaps = gapsOf(plan, reading);
  const nextLinks = links.indexesOf(found.nextLinks, linkRules.next, signs);
  const nextPage = nextPageOf(listed, request);
  if (problem) return { ...failedPage(page, problem.code, problem.message), gaps, nextLinks, nextPage, signs };
  // All routes of a page share its `<link>`.
  const canonical =
    plan.follow?.canonical && reading.page && !routeOf(url) ? (findCanonical(reading.page, headers) ?? url) : undefined;
  return {
    kind: 'data',
    gaps,
    nextLinks,
    nextPage,
    signs,
    dataJson: JSON.stringify(found.data ?? null),
    outputsJson: JSON.stringify(found.outputs),
    warnings: found.warnings,
    fill: found.fill,
    links: links.indexesOf(found.links, linkRules.link, signs),
    requests: requests?.length ? requests : undefined,
    canonicalUrl: canonical && urlsBy(linkRules.detail, [canonical])[0],
    ...facts,
    ...bodyFacts(page),
  };
}

export async function parsePage(compiled: CompiledPlan, page: ResponsePage, links: LinkTable): Promise<ParsedPage> {
  try {
    return await readPage(compiled, page, links);
  } catch (error) {
    return failedPage(page, error instanceof PageError ? error.code : 'parse', messageOf(error));
  }
}
