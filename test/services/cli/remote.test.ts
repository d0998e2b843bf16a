import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { afterAll, expect, test } from '@jest/globals';
import { runCli, useLongline } from '../../support/product.js';
import { startSite } from '../../support/web.js';

const longline = useLongline({ LONGLINE_API_KEYS: 'key' });
const cli = (...args: string[]) => runCli(args, { LONGLINE_URL: longline.url, LONGLINE_API_KEY: 'key' });
const dir = mkdtempSync(path.join(tmpdir(), 'longline-test-'));
afterAll(() => rmSync(dir, { recursive: true }));

test('submit, status, results and retry, with a spec saved by Notepad', async () => {
  const site = await startSite({ '/1': '<h1>Tee \x1b[31m</h1>', '/2': { status: 404 } });
  const spec = path.join(dir, 'job.yaml');
  writeFileSync(
    spec,
    `\uFEFFname: Grüße\r\nurls:\r\n  - ${site.origin}/{1..2}\r\nextract:\r\n  fields:\r\n    title: h1\r\n`,
    'utf16le',
  );
  const submitted = await cli('submit', '--spec', spec, '--delay-ms', '0', '--wait');
  const id = submitted.stdout.trim();
  expect([submitted.status, ...submitted.stderr.split('\n')]).toEqual([
    0,
    'completed: 1 succeeded, 1 failed (http_status 1)',
    expect.stringMatching(/^http_status 1, such as http:.*\/2: the site answered 404/),
    'what to try: check the URL in a browser',
    '',
  ]);

  const { stdout: status } = await cli('status', '--show-devices', '--show-metrics');
  for (const part of [id, 'Grüße', 'coordinator', '50']) expect(status).toContain(part);

  const file = path.join(dir, 'rows.json');
  expect(await cli('results', id, '--items', '-o', file)).toMatchObject({ status: 0, stdout: '' });
  expect(JSON.parse(readFileSync(file, 'utf8'))).toEqual([{ title: 'Tee \x1b[31m' }]);

  site.routes['/2'] = '<h1>Back</h1>';
  expect((await cli('retry', id)).status).toBe(0);
  expect((await cli('results', id, '--follow', '--items')).stdout).toContain('{"title":"Back"}\n');
});

test('pause, resume and cancel change the job, and a refusal is one line', async () => {
  const id = await longline.submit({ open: true });
  for (const [action, state] of [
    ['pause', 'paused'],
    ['resume', 'running'],
    ['cancel', 'cancelled'],
  ]) {
    expect([(await cli(action, id)).status, (await longline.client.get(id)).state]).toEqual([0, state]);
  }
  expect(await cli('pause', id)).toEqual({ status: 2, stdout: '', stderr: 'longline: cannot pause a cancelled job\n' });
});

test('a server that is not there is exit status 1', async () => {
  expect(await runCli(['status'], { LONGLINE_URL: 'http://127.0.0.1:19999' })).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('cannot reach'),
  });
});

test("the client's iterator stops at an abort", async () => {
  const site = await startSite({ '*': '' });
  const id = await longline.submit({ urls: [site.origin], open: true });
  const controller = new AbortController();
  const results = longline.client.results(id, { follow: true, signal: controller.signal });
  expect((await results.next()).value).toMatchObject({ outcome: 'succeeded' });
  const waiting = results.next();
  controller.abort(new Error('enough'));
  await expect(waiting).rejects.toThrow('enough');
});
