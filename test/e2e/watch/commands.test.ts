import { spawn } from 'node:child_process';
import { readFile } from 'node:fs/promises';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { expect, test } from '@jest/globals';
import { runCli, until, useLongline } from '../../support/product.js';
import { startSite } from '../../support/web.js';
import { runsOf } from './support.js';

const longline = useLongline();
const example = (name: string) => fileURLToPath(new URL(`../../../examples/price-watch/${name}`, import.meta.url));

async function cli(args: string[], input?: string) {
  const { stdout, stderr, status } = await runCli(args, { LONGLINE_URL: longline.url }, input);
  expect([status, stderr]).toEqual([0, expect.any(String)]);
  return stdout.trim();
}

test('the price-watch example finds the sale', async () => {
  const shop = spawn(process.execPath, [example('shop.mjs'), '0']);
  try {
    const lines: string[] = [];
    createInterface(shop.stdout).on('line', (line) => lines.push(line));
    const origin = (await until('the shop', () => lines.shift())).split(' ').at(-1)!;
    const spec = (await readFile(example('job.yaml'), 'utf8')).replaceAll('http://127.0.0.1:8123', origin);
    const id = await cli(['schedule', 'add', '--spec', '-', '--every', '6h'], spec);
    await longline.finish((await runsOf(longline, id, 1))[0]);
    await fetch(`${origin}/sale`, { method: 'POST' });
    const run = await cli(['schedule', 'run', id, '--wait']);

    await until('the webhook', () => lines.length >= 2);
    expect(lines).toEqual([
      `changed ${origin}/products/line {"from":18.95,"to":14.95}`,
      `gone ${origin}/products/buoy {"from":27.5,"to":null}`,
    ]);
    const [changed, shown, listed] = await Promise.all([
      cli(['results', run, '--changed']),
      cli(['schedule', 'show', id]),
      cli(['schedule', 'list']),
    ]);
    expect(changed.split('\n').map((line) => JSON.parse(line).change.kind)).toEqual(['changed', 'gone']);
    expect(shown).toMatch(new RegExp(`${run} .* same 2, changed 1, gone 1`));
    expect(listed).toMatch(new RegExp(`${id} +prices +every 6h .* ${run}`));
    expect(await cli(['schedule', 'delete', id])).toBe(`${id} deleted`);
  } finally {
    shop.kill();
  }
});

test('a schedule takes its URLs from a list, and needs to be told when to run', async () => {
  const list = 'Name;URL\r\nOne;http://127.0.0.1:9/1\r\nTwo;http://127.0.0.1:9/2\r\n';
  const id = await cli(['schedule', 'add', '--urls-file', '-', '--cron', '0 0 29 2 *'], list);
  expect((await longline.client.schedules.get(id)).job.urls).toEqual([
    { url: 'http://127.0.0.1:9/1', meta: { Name: 'One' } },
    { url: 'http://127.0.0.1:9/2', meta: { Name: 'Two' } },
  ]);
  expect(await runCli(['schedule', 'add', 'http://127.0.0.1:9/'])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('--every'),
  });
});

test('reextract and --format warc work on kept bodies', async () => {
  const site = await startSite({ '/': '<h1>Kept</h1>' });
  const { job } = await longline.run({ urls: [site.origin], keepBody: true });
  const id = await cli(['reextract', job.id, '--field', 'title=h1', '--wait']);
  expect((await longline.results(id))[0].data).toEqual({ title: 'Kept' });
  expect(await cli(['results', id, '--format', 'warc'])).toMatch(/^WARC\/1.1\r\n[^]*<h1>Kept<\/h1>$/);
});

test('a one-off scrape writes WARC, and delivers its webhook before it exits', async () => {
  const site = await startSite({ '/': '<h1>Once</h1>', '/hook': (_, nth) => (nth === 1 ? { status: 503 } : '') });
  const spec = JSON.stringify({ webhook: { url: `${site.origin}/hook`, secret: 'words' } });
  const args = ['scrape', site.origin, '--spec', '-', '--format', 'warc'];
  // A named backend, since a machine without Redis is otherwise told of the fallback.
  const { stdout, stderr, status } = await runCli(args, { LONGLINE_QUEUE: 'postgres' }, spec);
  expect([status, stderr, site.hits('/hook')]).toEqual([0, 'completed: 1 succeeded\n', 2]);
  expect(stdout).toContain('<h1>Once</h1>');
});
