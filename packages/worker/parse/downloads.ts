// The files that a job keeps as they come, and does not read.
import { hash } from 'node:crypto';
import type { Leads, ParsedPage, ResponsePage, Signs } from '../../contracts/work.js';
import type { Reading } from '../../extract/index.js';
import { sniffKind } from '../../extract/sniff.js';
import { announcesChallenge } from '../../web/challenge-headers.js';
import { bodyFacts, factsOf, failedPage } from './failed-page.js';
import type { LinkRules } from './link-table.js';

/** Endings of files that are never web pages. */
const NO_PAGE = /\.(?:pdf|docx?|xlsx?|pptx?|csv|zip|gz|jpe?g|png|gif|webp|avif|mp[34])$/i;

/** Null for a page that is to be read. A start URL that matches is a file too, unless it is HTML, which may list files. */
export function asDownload({ isFile }: LinkRules, page: ResponsePage, body: Buffer): ParsedPage | null {
  const { finalUrl, headers, request = {} } = page;
  const url = request.firstUrl ?? finalUrl;
  if (!request.download && !isFile(url) && !isFile(finalUrl)) return null;
  const isHtml =
    sniffKind(body, headers['content-type'] ?? null) === 'html' && /^\s*</.test(body.toString('utf8', 0, 200));
  if (isHtml && !request.download) return null;
  if (announcesChallenge(headers))
    return failedPage(page, 'blocked', 'the site sent a bot challenge in place of the file');
  const isStandIn = isHtml && NO_PAGE.test(new URL(url).pathname);
  const signs: Signs = { downloaded: [1, url], ...(isStandIn && { download_is_page: [1, url] }) };
  return {
    ...factsOf(page),
    ...bodyFacts(page),
    kind: 'data',
    isDownload: true,
    dataJson: JSON.stringify(request.detail?.record ?? null),
    outputsJson: JSON.stringify({ download: { bytes: body.length, sha256: hash('sha256', body) } }),
    warnings: isStandIn ? ['download: the site sent a web page in place of this file'] : [],
    fill: {},
    links: [],
    nextLinks: [],
    signs,
  };
}

/** Takes the files out of a page's links, and gives the requests for them. `exclude` applies, and `include` does not. */
export function takeDownloads(rules: LinkRules, { found, fileLinks }: Reading): NonNullable<Leads['requests']> {
  if (!fileLinks) return [];
  const files = new Set([...fileLinks, ...found.links].filter(rules.isFile));
  found.links = found.links.filter((link) => !files.has(link));
  return [...files].map(rules.next).flatMap((judged) => ('url' in judged ? { url: judged.url, download: true } : []));
}
