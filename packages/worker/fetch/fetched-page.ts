import { promisify } from 'node:util';
import { gzip, gzipSync } from 'node:zlib';
import { carriedBy, isSitemapDiscovery, type Request } from '../../contracts/request.js';
import type { Batch, FetchedPage } from '../../contracts/work.js';
import type { FetchOutcome } from '../../http/types.js';
import { sumOf } from '../../runtime/collections.js';
import { metrics } from '../../runtime/metrics.js';

const gzipAsync = promisify(gzip);

/** Below this, packing saves less than it costs. */
const PACK_FROM_BYTES = 8192;
/** Below this, packing takes less time than handing the body to another thread. */
const PACK_ASIDE_FROM_BYTES = 65_536;

/** No room was made for a decoded body, and 10 KB on the wire can be 10 MB. Only so much waits for another thread. */
const MAX_BYTES_ASIDE = 32 * 2 ** 20;
let bytesAside = 0;

function packed(body: Buffer, wasDecoded: boolean): Buffer | Promise<Buffer> {
  if (body.length < PACK_ASIDE_FROM_BYTES) return gzipSync(body, { level: 1, chunkSize: body.length >> 1 });
  const options = { level: 1, chunkSize: PACK_ASIDE_FROM_BYTES };
  if (wasDecoded && bytesAside >= MAX_BYTES_ASIDE) return gzipSync(body, options);
  bytesAside += body.length;
  return gzipAsync(body, options).finally(() => (bytesAside -= body.length));
}

/** Whether the job's pages are read by a parser alone: no login looks into them, and none is kept as it came. */
export function isOnlyParsed({ request, plan }: Batch): boolean {
  return !request.auth && !request.readErrorPages && !plan.keepBody && !plan.download?.length;
}

/** Puts an outcome in the form in which it travels. */
export async function toFetchedPage(index: number, page: Request, outcome: FetchOutcome): Promise<FetchedPage> {
  const rendered = 'browser' in outcome || 'inBrowser' in outcome || undefined;
  const facts = { index, fetchedAt: new Date().toISOString(), durationMs: Math.round(outcome.durationMs), rendered };
  if (outcome.kind === 'failure') return { ...outcome, ...facts, message: outcome.message.slice(0, 2000) };
  if (outcome.kind === 'redirect') return { ...outcome, ...facts };
  const pack = outcome.coding === 'identity' && outcome.body.length >= PACK_FROM_BYTES;
  const body = pack ? await packed(outcome.body, 'content-encoding' in outcome.headers) : outcome.body;
  return Object.assign(facts, outcome, {
    durationMs: facts.durationMs,
    isSitemap: page.kind === 'sitemap',
    isRobots: isSitemapDiscovery(page) || undefined,
    isRedirectedLink: (outcome.hops > 0 && page.kind !== 'seed' && !page.detail) || undefined,
    request: carriedBy(page),
    body,
    coding: pack ? 'gzip' : outcome.coding,
  });
}

export function countFetched(page: FetchedPage): void {
  if (page.status === null && page.durationMs === 0) return;
  metrics.fetchSeconds.observe(page.durationMs / 1000);
  if (page.status !== null) metrics.responses.inc({ class: `${Math.min(Math.floor(page.status / 100), 5)}xx` });
  if (page.kind === 'response') metrics.fetchedBytes.inc(page.bytes);
}

export function wireBytes(pages: FetchedPage[]): number {
  return sumOf(pages, (page) => {
    if (page.kind !== 'response') return 0;
    const { body, screenshot = '', browser } = page;
    return body.length + screenshot.length + sumOf(browser?.responses ?? [], ({ text }) => text.length);
  });
}
