// `render: "auto"` beside `render: true` where a tenth of the pages need a browser, and beside a plain job where none do.
import assert from 'node:assert/strict';
import { startUp } from '../support/product.js';
import { startSites } from '../support/site.js';
import { median, timed } from '../support/usage.js';

async function crawl(up, origin, pages, render) {
  const spec = { urls: [`${origin}/p/{0..${pages - 1}}`], politeness: { delayMs: 0, concurrency: 8 } };
  const { ms, value: job } = await timed(async () => {
    const { id } = await up.client.create({ ...spec, request: { render }, extract: { fields: { h1: 'h1' } } });
    return up.client.wait(id);
  });
  const rows = [];
  let rendered = 0;
  for await (const result of up.client.results(job.id)) {
    rows.push(`${result.url} ${result.data?.h1}`);
    rendered += Number(result.rendered);
  }
  return { ms, rendered, rows: rows.sort() };
}

async function compare(site, pages, scriptedEvery, other, rounds) {
  const sites = await startSites({ hosts: 1, pagesPerHost: pages, latencyMs: 20, paragraphs: 20, scriptedEvery });
  const up = await startUp();
  const runs = { auto: [], other: [] };
  // The first round warms both up.
  for (let round = 0; round <= rounds; round += 1) {
    const size = round === 0 ? Math.ceil(pages / 10) : pages;
    const [first, second] = [
      await crawl(up, sites.origins[0], size, other),
      await crawl(up, sites.origins[0], size, 'auto'),
    ];
    assert.deepEqual(second.rows, first.rows);
    if (round === 0) continue;
    runs.other.push(first);
    runs.auto.push(second);
  }
  const browsers = up.seen.browsers;
  sites.stop();
  await up.stop();
  const [autoMs, otherMs] = [runs.auto, runs.other].map((own) => median(own.map(({ ms }) => ms)));
  return {
    ...{
      site,
      pages,
      beside: `render: ${other}`,
      'its s': (otherMs / 1000).toFixed(2),
      'auto s': (autoMs / 1000).toFixed(2),
    },
    ...{
      'times as fast': (otherMs / autoMs).toFixed(2),
      'auto rendered': runs.auto[0].rendered,
      'browsers started': browsers,
    },
  };
}

export default async function autoRender({ small, rounds }) {
  return [
    await compare('a tenth scripted', small ? 30 : 200, 10, true, rounds),
    await compare('none scripted', small ? 300 : 2000, 0, false, rounds),
  ];
}
