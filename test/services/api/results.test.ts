import { expect, test } from '@jest/globals';
import { parse } from 'csv-parse/sync';
import { statsSchema } from '../../../packages/contracts/fleet.js';
import { useLongline } from '../../support/product.js';
import { startSite } from '../../support/web.js';

const longline = useLongline();

/** Seven pages of two rows each, and three that are not there. */
async function finishedJob() {
  const site = await startSite({
    '*': ({ path }) => (Number(path.slice(1)) % 3 ? '<li>=1+1<li>Tea, "green"' : { status: 404 }),
  });
  return (await longline.run({ urls: [`${site.origin}/{1..10}`], extract: { each: 'li', fields: { text: {} } } })).job
    .id;
}

async function pageSizes(id: string, query: string) {
  const sizes = [];
  for (let cursor = ''; cursor !== null;) {
    const { json } = await longline.call('GET', `/api/jobs/${id}/results?${query}&cursor=${cursor}`);
    sizes.push(json.results.length);
    cursor = json.nextCursor;
  }
  return sizes;
}

test('results come in pages, of which the last has no cursor', async () => {
  const id = await finishedJob();
  expect(await pageSizes(id, 'limit=5')).toEqual([5, 5]);
  expect(await pageSizes(id, 'limit=3&outcome=failed')).toEqual([3]);
  expect(await pageSizes(id, 'limit=4&outcome=succeeded')).toEqual([4, 3]);
  for (const query of ['limit=0', 'cursor=x', 'outcome=won', 'format=xls']) {
    expect((await longline.call('GET', `/api/jobs/${id}/results?${query}`)).json.error.issues[0].path).toBe(
      query.split('=')[0],
    );
  }
});

test('CSV has a row for each item, and no formula', async () => {
  const { text, headers } = await longline.call(
    'GET',
    `/api/jobs/${await finishedJob()}/results?format=csv&bom=true&outcome=succeeded`,
  );
  const rows = parse<Record<string, string>>(text, { bom: true, columns: true });
  expect([headers.get('content-type'), text[0], rows.length]).toEqual(['text/csv; charset=utf-8', '\uFEFF', 14]);
  expect(rows.slice(0, 2).map((row) => row.text)).toEqual(["'=1+1", 'Tea, "green"']);
});

test('events resume after Last-Event-ID', async () => {
  const { text } = await longline.call('GET', `/api/jobs/${await finishedJob()}/events`, undefined, {
    'last-event-id': '8',
  });
  expect(text.match(/^(?:id|event): .*/gm)).toEqual([
    'id: 9',
    'event: result',
    'id: 10',
    'event: result',
    'event: progress',
    'event: end',
  ]);
});

test('the health report and the metrics agree with the results', async () => {
  await finishedJob();
  const stats = statsSchema.strict().parse(await longline.client.stats());
  expect(stats).toMatchObject({
    successRate: 0.7,
    errors: { http_status: stats.pages.failed },
    warnings: [expect.stringContaining('70%')],
  });
  expect(stats.p95ResponseMs).toBeGreaterThan(0);
  expect((await longline.call('GET', '/metrics')).text).toContain(
    `longline_pages_total{outcome="failed"} ${stats.pages.failed}\n`,
  );
});

test('/api/extract reads a document, and names a page error by its code', async () => {
  const extract = (fields: object) =>
    longline.call('POST', '/api/extract', { body: '<a href="b">x</a>', url: 'http://a.example/', extract: { fields } });
  expect((await extract({ link: { css: 'a', attr: 'href', type: 'url' } })).json).toEqual({
    data: { link: 'http://a.example/b' },
    outputs: {},
    warnings: [],
  });
  expect(await extract({ title: { css: 'h1', required: true } })).toMatchObject({
    status: 400,
    json: { error: { code: 'required_field' } },
  });
});

test('/openapi.json describes the job spec, and each of its references leads somewhere', async () => {
  const { json, text } = await longline.call('GET', '/openapi.json');
  const spec = json.paths['/api/jobs'].post.requestBody.content['application/json'].schema;
  expect(spec.properties.politeness.properties.delayMs.default).toBe(250);
  const references = [...text.matchAll(/"\$ref":"#\/([^"]+)"/g)].map(([, path]) => path.split('/'));
  expect(references.length).toBeGreaterThan(10);
  expect(references.filter((path) => !path.reduce((node, key) => node?.[key], json))).toEqual([]);
});
