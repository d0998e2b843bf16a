// A million rows as xlsx and as Parquet, and a zip of 10,000 files, each from an API that has just started.
import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import path from 'node:path';
import { scratchDir, startFleet, startUp } from '../support/product.js';
import { cpuSeconds, peakResidentMb, timed } from '../support/usage.js';

const [RECORDS_A_PAGE, FILE_BYTES, MAX_API_MB] = [1000, 20_000, 400];
const LIBRARIES = ['unpdf', 'mammoth', 'yauzl', 'hyparquet-writer', 'aws4fetch', 'diff'];
const QUICK = { politeness: { delayMs: 0, concurrency: 16, robots: false } };

function recordsOf(page) {
  return Array.from({ length: RECORDS_A_PAGE }, (_, at) => {
    const id = page * RECORDS_A_PAGE + at;
    const added = new Date(1.7e12 + id * 60_000).toJSON();
    return { id, name: `Tea ${randomBytes(12).toString('hex')}`, price: id / 100, inStock: id % 3 > 0, added };
  });
}

async function startSite() {
  const server = createServer(({ url }, response) => {
    const [, kind, number] = url.split(/[/.]/);
    response.end(kind === 'files' ? randomBytes(FILE_BYTES) : JSON.stringify(recordsOf(Number(number))));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return { origin: `http://127.0.0.1:${server.address().port}`, stop: () => server.close() };
}

/** Those of the libraries that `longline up` loads, on any thread, to run a plain job and give its CSV. */
async function librariesLoaded(origin) {
  const { dir, remove } = scratchDir();
  const [log, hooks, start] = ['log', 'hooks.mjs', 'start.mjs'].map((name) => path.join(dir, name));
  const note = `appendFileSync(${JSON.stringify(log)}, name + '\\n')`;
  writeFileSync(
    hooks,
    `import { appendFileSync } from 'node:fs'; export const resolve = (name, context, next) => (${note}, next(name));`,
  );
  writeFileSync(start, `import { register } from 'node:module'; register('./hooks.mjs', import.meta.url);`);
  const up = await startUp({ NODE_OPTIONS: `--import ${start}` });
  const { id } = await up.client.create({ ...QUICK, urls: [`${origin}/rows/1`], outputs: ['text'] });
  await up.client.wait(id);
  for await (const chunk of up.client.csv(id)) void chunk;
  await up.stop();
  const names = readFileSync(log, 'utf8').split('\n');
  remove();
  assert.ok(names.includes('csv-stringify/sync'), 'the hook saw no import');
  return LIBRARIES.filter((name) => names.includes(name));
}

export default async function exportsOfFiles({ small }) {
  const [pages, files] = small ? [20, 200] : [1000, 10_000];
  const site = await startSite();
  assert.deepEqual(await librariesLoaded(site.origin), []);
  console.log(`a plain job loads none of ${LIBRARIES.join(', ')}`);

  const fleet = await startFleet(['api', 'coordinator', 'fetcher', 'parser', 'store']);
  async function run(spec, count) {
    const { id } = await fleet.client.create({ ...QUICK, ...spec });
    assert.equal((await fleet.client.wait(id)).counts.succeeded, count);
    return id;
  }
  const rowsJob = await run({ urls: [`${site.origin}/rows/{1..${pages}}`], extract: { each: '$' } }, pages);
  const filesJob = await run({ urls: [`${site.origin}/files/{1..${files}}.bin`], download: ['*.bin'] }, files);
  const rows = [];
  for (const [format, id, holds] of [
    ['xlsx', rowsJob, `${pages * RECORDS_A_PAGE} rows`],
    ['parquet', rowsJob, `${pages * RECORDS_A_PAGE} rows`],
    ['zip', filesJob, `${files} files`],
  ]) {
    await [...fleet.members].find(({ role }) => role === 'api').stop();
    const { pid } = await fleet.serve('api');
    const cpuBefore = cpuSeconds(pid);
    let bytes = 0;
    const { ms } = await timed(async () => {
      for await (const chunk of fleet.client.download(id, format)) bytes += chunk.length;
    });
    rows.push({
      format,
      holds,
      MB: (bytes / 2 ** 20).toFixed(1),
      seconds: (ms / 1000).toFixed(1),
      'API CPU seconds': (cpuSeconds(pid) - cpuBefore).toFixed(1),
      'API peak MB': Math.round(peakResidentMb(pid)),
    });
  }
  await fleet.stop();
  site.stop();
  assert.ok(
    rows.every((row) => row['API peak MB'] < MAX_API_MB),
    JSON.stringify(rows),
  );
  return rows;
}
