import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from '@jest/globals';
import { pathOf, runCli, useLongline } from '../../support/product.js';
import { startSite } from '../../support/web.js';

const folder = mkdtempSync(join(tmpdir(), 'longline-plugins-'));
afterAll(() => rmSync(folder, { recursive: true }));
writeFileSync(
  join(folder, 'orders.mjs'),
  `export default ({ $, meta, options }) => {
    const order = $('h1').text();
    if (order === 'throw') throw new Error('no such price');
    while (order === 'hang');
    const requests = $('a').map((_, a) => ({ url: a.attribs.href, meta: { from: order } })).get();
    return { data: { order, ...meta, ...options }, requests };
  };`,
);
writeFileSync(join(folder, 'list.mjs'), `export default ({ $ }) => ({ data: $('b').get().map((b) => $(b).text()) });`);
const longline = useLongline({ LONGLINE_PLUGIN_DIR: folder, LONGLINE_PARSE_TIMEOUT_MS: 2000 });

test('a plug-in gives data and requests in scope, and one that throws or hangs fails its page alone', async () => {
  const other = await startSite();
  const { origin } = await startSite({
    '/': `<h1>start</h1><a href="fine"></a><a href="throw"></a><a href="hang"></a><a href="${other.origin}"></a>`,
    '*': ({ path }) => `<h1>${path.slice(1)}</h1>`,
  });
  const { results } = await longline.run({ urls: [origin], plugin: { name: 'orders', options: { unit: 'kg' } } });
  expect(results.map((result) => [pathOf(result), result.error ?? result.data])).toEqual([
    ['/', { order: 'start', unit: 'kg' }],
    ['/fine', { order: 'fine', from: 'start', unit: 'kg' }],
    ['/hang', { code: 'plugin', message: expect.stringContaining('LONGLINE_PARSE_TIMEOUT_MS') }],
    ['/throw', { code: 'plugin', message: expect.stringContaining('no such price') }],
  ]);
  expect(other.requests).toEqual([]);
});

test('a job says so when the parser lacks its plug-in', async () => {
  const { origin } = await startSite({ '/': '' });
  const { job } = await longline.run({ urls: [origin], plugin: { name: 'absent' } });
  expect(job.notices).toMatchObject([{ message: expect.stringContaining('lacks the plug-in "absent"') }]);
});

test('extract takes a file', async () => {
  const { stdout } = await runCli(['extract', '-', '--plugin', join(folder, 'orders.mjs')], {}, '<h1>tea</h1>');
  expect(JSON.parse(stdout)).toEqual({ order: 'tea' });
});

test.each([
  ['is empty', '', {}],
  ['repeats', '<b>2</b>', { past_end: 1 }],
])("counting ends where a plug-in's list %s", async (_, last, errors) => {
  const { origin } = await startSite({
    '*': ({ path }) => `<i>${path}</i>${{ '/': '<b>1</b>', '/?p=2': '<b>2</b>' }[path] ?? last}`,
  });
  const follow = { next: { param: 'p', step: 1 }, maxPages: 6 };
  const { job } = await longline.run({ urls: [origin], follow, plugin: { name: 'list' } });
  expect([job.counts.total, job.errors]).toEqual([3, errors]);
});
