import { gzipSync } from 'node:zlib';
import { expect, test } from '@jest/globals';
import { pathOf, useLongline } from '../../support/product.js';
import { startSite } from '../../support/web.js';

const longline = useLongline();

const whole = gzipSync(`<h1>tide</h1>${'<p>high water at noon'.repeat(50)}`);
const changed = (gzip: Buffer, change: (copy: Buffer) => unknown): Buffer => {
  const copy = Buffer.from(gzip);
  change(copy);
  return copy;
};
const BODIES = {
  whole,
  members: Buffer.concat([gzipSync('<h1>ebb</h1>'), whole]),
  checksum: changed(whole, (copy) => copy.writeUInt32LE(0, copy.length - 8)),
  damaged: changed(whole, (copy) => copy.fill(0xff, 10, 30)),
  cut: whole.subarray(0, 30),
  understated: changed(gzipSync('a'.repeat(100_000)), (copy) => copy.writeUInt32LE(1000, copy.length - 4)),
};

test('gzip gives the same results whether the parser or, for a kept body, the fetcher checks it', async () => {
  const site = await startSite({
    '*': ({ path }) => ({ headers: { 'content-encoding': 'gzip' }, body: BODIES[path.slice(1)] }),
  });
  const run = async (keepBody: boolean) => {
    const { results } = await longline.run({
      urls: Object.keys(BODIES).map((name) => `${site.origin}/${name}`),
      request: { retries: 1, backoffMs: 10, maxBytes: 50_000 },
      politeness: { delayMs: 0 },
      extract: { fields: { h1: 'h1' } },
      keepBody,
    });
    return Object.fromEntries(
      results.map((result) => {
        const { data, error, status, attempts, bytes, contentType } = result;
        return [pathOf(result), { data, error, status, attempts, bytes, contentType }];
      }),
    );
  };
  const [byParser, byFetcher] = await Promise.all([run(false), run(true)]);
  expect(byParser).toEqual(byFetcher);
  expect(byParser).toMatchObject({
    '/members': { data: { h1: 'ebb' } },
    '/checksum': { data: { h1: 'tide' } },
    '/damaged': { error: { code: 'protocol' } },
    '/cut': { error: { code: 'truncated' }, attempts: 2 },
    '/understated': { error: { code: 'too_large' } },
  });
});
