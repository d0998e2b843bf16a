import { readFileSync } from 'node:fs';
import { expect, test } from '@jest/globals';
import { parse } from 'csv-parse/sync';
import { newInstallation, runCli, sql } from '../../support/product.js';
import { links, startSite } from '../../support/web.js';

const lines = (text: string) =>
  text
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line));

test('--version is the version of the package', async () => {
  expect((await runCli(['--version'])).stdout.trim()).toBe(JSON.parse(readFileSync('package.json', 'utf8')).version);
});

test('demo needs nothing but Node.js, and prints the products with their prices', async () => {
  const { status, stdout, stderr } = await runCli(['demo'], { PATH: '', LONGLINE_QUEUE: undefined });
  expect([status, stdout.match(/\d\.\d\d GBP/g)!.length]).toEqual([0, 36]);
  expect(stdout).toMatch(/Harbour Deck Lantern +44\.99 GBP +7 +2 /);
  expect(stderr).toContain('the queue runs on PostgreSQL');
});

test('scrapes run side by side; a typed address is allowed though private, and a listed one is not', async () => {
  const [site, listed] = [await startSite({ '/': links('/a'), '/a': '<h1>A</h1>' }), await startSite({ '*': '' })];
  const [crawl, fromList] = await Promise.all([
    runCli(['scrape', site.origin, '--depth', '1', '--field', 'title=h1', '--format', 'csv']),
    runCli(['scrape', '--urls-file', '-'], {}, `${listed.origin}\nnonsense\n`),
  ]);
  expect(parse(crawl.stdout, { columns: true })).toMatchObject([
    { title: '' },
    { url: `${site.origin}/a`, title: 'A' },
  ]);
  expect([crawl.status, fromList.status, listed.requests]).toEqual([0, 1, []]);
  expect(lines(fromList.stdout)).toMatchObject([{ error: { code: 'blocked_address' } }]);
  expect(fromList.stderr).toContain('standard input, line 2: not a URL');
});

test("a scrape on an installation's servers leaves nothing there", async () => {
  const env = newInstallation();
  const site = await startSite({ '/': '<li><b>a</b><li><b>b' });
  const { stdout } = await runCli(['scrape', site.origin, '--each', 'li', '--field', 'text=b', '--items'], env);
  expect(lines(stdout)).toEqual([{ text: 'a' }, { text: 'b' }]);
  const schemas = await sql(
    env,
    "SELECT nspname FROM pg_namespace WHERE nspname LIKE 'longline_run%' OR nspname = $1",
    [env.LONGLINE_NAMESPACE],
  );
  expect(schemas).toEqual([]);
});

test.each([
  [['scrape'], {}, 'give a URL'],
  [['scrape', 'http://127.0.0.1:9/', '--field', 'price=div['], {}, '--field price'],
  [['scrape', 'http://127.0.0.1:9/', '--priority', '500'], {}, '--priority'],
  [['scrape', '--spec', 'no-such.yaml'], {}, 'no-such.yaml'],
  [['scrap'], {}, 'unknown command'],
  [['serve', 'store'], { REDIS_URL: 'redis://127.0.0.1:9' }, 'DATABASE_URL'],
  [['serve', 'fetcher'], {}, 'REDIS_URL'],
  [['up'], { PORT: 'eighty' }, 'PORT: must be a whole number'],
  [['up'], { LONGLINE_ALLOW_PRIVATE: 'lan' }, 'LONGLINE_ALLOW_PRIVATE'],
  [['worker'], {}, '--coordinator-url'],
])('%j with %j is wrong use, told in one line', async (args, env, cause) => {
  const { status, stdout, stderr } = await runCli(args, env);
  expect([status, stdout, stderr.trimEnd().split('\n')]).toEqual([2, '', [expect.stringContaining(cause)]]);
});
