import { randomBytes } from 'node:crypto';
import { lstatSync, mkdirSync, readFileSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from '@jest/globals';
import { openOutput } from '../../../services/cli/output/file.js';
import {
  describeWithReaders,
  drawn,
  filesIn,
  newFolder,
  pdfOf,
  readParquet,
  readXlsx,
  readZip,
} from '../../support/files.js';
import { pathOf, runCli, useLongline } from '../../support/product.js';
import { startSite } from '../../support/web.js';

const longline = useLongline();
const cli = (...args: string[]) => runCli(args, { LONGLINE_URL: longline.url });
const results = (id: string, query: string) => longline.call('GET', `/api/jobs/${id}/results?${query}`);
const hostOf = ({ origin }: { origin: string }) => new URL(origin).host.replace(':', '_');
const textsIn = (folder: string) =>
  Object.fromEntries(Object.entries(filesIn(folder)).map(([name, bytes]) => [name, `${bytes}`]));

test('links and images that match are kept byte for byte, and the rest are pages', async () => {
  const [picture, report] = [randomBytes(300_000), pdfOf([drawn('Q1', 9, 9)])];
  const site = await startSite({
    '/': `<h1>Home</h1><a href="/Q1.PDF"></a><a href="/moved.pdf"></a><a href="/old/x.pdf"></a><a href="/page"></a>
      <img src="data:," data-src="/a.png"><img src="https://cdn.example/b.png"><a href="/login.pdf"></a>`,
    '/Q1.PDF': { headers: { 'content-encoding': 'gzip' }, body: gzipSync(report) },
    '/moved.pdf': { status: 302, headers: { location: '/blob' } },
    '/blob': { body: report },
    '/a.png': { body: picture },
    '/login.pdf': '<html><a href="/behind.pdf">Log in</a></html>',
  });
  const follow = { maxDepth: 0, include: ['/docs/**'], exclude: ['/old/**'] };
  const { job, results } = await longline.run({
    urls: [site.origin],
    download: ['*.pdf', '*.png'],
    follow,
    outputs: ['text'],
  });
  expect(results.map(pathOf)).toEqual(['/', '/Q1.PDF', '/a.png', '/login.pdf', '/moved.pdf']);
  expect(job.notices.map(({ message }) => message)).toEqual([
    expect.stringContaining('cdn.example'),
    expect.stringContaining('login.pdf'),
  ]);

  const folder = newFolder();
  expect(await cli('results', job.id, '--out-dir', folder)).toMatchObject({ status: 0, stdout: '' });
  const files = filesIn(join(folder, hostOf(site)));
  expect(Object.keys(files)).toEqual(['Q1.PDF', 'a.png', 'index.txt', 'login.pdf', 'moved.pdf']);
  expect([files['Q1.PDF'].equals(report), files['moved.pdf'].equals(report), files['a.png'].equals(picture)]).toEqual([
    true,
    true,
    true,
  ]);
});

test('a folder has an index of the names that had to change, and no link leads out of it', async () => {
  const site = await startSite({
    '/t.pdf': { body: pdfOf([drawn('Tides', 9, 9)]) },
    '*': ({ path }) => `<h1>${path.length}</h1>`,
  });
  const urls = ['/a?b=1:2', '/t.pdf', '/linked/x'].map((path) => site.origin + path);
  const { job } = await longline.run({ urls, outputs: ['markdown'] });
  const [folder, outside, host] = [newFolder(), newFolder(), hostOf(site)];
  mkdirSync(join(folder, host));
  symlinkSync(outside, join(folder, host, 'linked'));
  expect(await cli('results', job.id, '--out-dir', folder)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('in the way'),
  });
  expect(textsIn(folder)).toEqual({
    [`${host}/a@b=1_2.md`]: expect.stringMatching(/^# \d\n$/),
    [`${host}/t.md`]: 'Tides\n',
    'index.csv': expect.stringContaining(`${urls[0]},${host}/a@b=1_2.md\n`),
  });
  expect(filesIn(outside)).toEqual({});
});

describeWithReaders('over HTTP', () => {
  test('results come as a spreadsheet, Parquet, records alone, or a zip of the kept bodies', async () => {
    const page = '<li>1<li>2';
    const site = await startSite({ '/': page });
    const spec = { urls: [site.origin], extract: { each: 'li', fields: { n: { xpath: '.', type: 'integer' } } } };
    const { id } = (await longline.run({ ...spec, keepBody: true })).job;
    expect(readXlsx((await results(id, 'format=xlsx&items=true')).bytes)).toEqual({ Results: [['n'], [1], [2]] });
    expect(readParquet((await results(id, 'format=parquet')).bytes).types).toMatchObject({
      url: 'VARCHAR',
      n: 'BIGINT',
      status: 'BIGINT',
      fetchedAt: 'TIMESTAMP WITH TIME ZONE',
    });
    expect(readZip((await results(id, 'format=zip')).bytes)).toEqual({ [`${hostOf(site)}/index.html`]: page });
    expect((await results(id, 'items=true')).json).toEqual([{ n: 1 }, { n: 2 }]);
    expect((await results(id, 'format=csv&items=true')).text).toBe('n\r\n1\r\n2\r\n');
    expect((await results(id, 'format=zip&items=true')).status).toBe(400);
    const refused = await results((await longline.run(spec)).job.id, 'format=zip');
    expect([refused.status, refused.json.error.message]).toEqual([409, expect.stringContaining('no files')]);
  });
});

test('a job in which nothing succeeded leaves an earlier file, unless its failures are asked for', async () => {
  const { job } = await longline.run({ urls: [(await startSite({})).origin] });
  const folder = newFolder();
  const file = join(folder, 'rows.csv');
  writeFileSync(file, 'old');
  expect((await cli('results', job.id, '-o', file)).stderr).toContain('left as it was');
  expect(textsIn(folder)).toEqual({ 'rows.csv': 'old' });
  await cli('results', job.id, '-o', file, '--outcome', 'failed');
  expect(textsIn(folder)).toEqual({ 'rows.csv': expect.stringContaining('http_status') });
});

test('only a finished file replaces another, whose mode and links it keeps', async () => {
  const folder = newFolder();
  const [file, link] = [join(folder, 'rows.ndjson'), join(folder, 'latest.ndjson')];
  writeFileSync(file, 'old', { mode: 0o640 });
  symlinkSync(file, link);
  function* cutShort() {
    yield 'broken';
    throw new Error('the server has gone');
  }
  await expect((await openOutput(link)).write(cutShort())).rejects.toThrow('has gone');
  await (await openOutput(link)).write(['stopped'], async () => 'unfinished');
  expect([readFileSync(file, 'utf8'), Object.values(textsIn(folder)).sort()]).toEqual([
    'old',
    ['broken', 'old', 'stopped'],
  ]);
  await (await openOutput(link)).write(['new']);
  expect([readFileSync(file, 'utf8'), statSync(file).mode & 0o777, lstatSync(link).isSymbolicLink()]).toEqual([
    'new',
    0o640,
    true,
  ]);
  await expect(openOutput(link, [undefined, file])).rejects.toThrow('the file that is being read');
});

test.each([
  [['-o', 'rows.xls'], 'cannot write a .xls'],
  [['-o', 'rows.json', '--format', 'csv'], 'cannot hold --format csv'],
  [['--download', '*.pdf'], '--out-dir'],
])('scrape refuses %j', async (flags, message) => {
  expect(await cli('scrape', longline.url, ...flags)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(message),
  });
});
