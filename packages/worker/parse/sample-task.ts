import { gzipSync } from 'node:zlib';
import { DEFAULT_FOLLOW } from '../../contracts/follow-spec.js';
import type { ParsePlan, ResponsePage } from '../../contracts/work.js';

const PAGE = `<!doctype html><html><head><title>&amp;</title><script src="a.js"></script></head>
<body><div><p><a href="a">A</a></div></body></html>`;

/** One small page that goes the usual way through a parser's code. */
export function sampleTask(): { plan: ParsePlan; pages: ResponsePage[] } {
  const extraction = { extract: { fields: { text: 'title, p' } } };
  const page: ResponsePage = {
    kind: 'response',
    index: 0,
    finalUrl: 'http://sample.invalid/',
    status: 200,
    fetchedAt: new Date().toISOString(),
    durationMs: 0,
    isSitemap: false,
    headers: { 'content-type': 'text/html; charset=utf-8' },
    body: gzipSync(PAGE),
    coding: 'gzip',
    bytes: PAGE.length,
    hops: 0,
  };
  return {
    plan: { jobId: 'sample', extraction, follow: DEFAULT_FOLLOW, encoding: null, queuePriority: 0 },
    pages: [page],
  };
}
