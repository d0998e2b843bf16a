// What runs beside the main crawl: a schedule with kept bodies and a webhook, re-extraction, and rendered pages.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { json } from 'node:stream/consumers';
import { until } from '../support/product.js';
import { expectedTitle, startSites } from '../support/site.js';

const WATCHED_PAGES = 20;
const RENDERED_PAGES_A_FAULT = 4;
const WAIT_MS = 180_000;
const extract = { fields: { title: 'title' } };

/** Waits for the job, which must have one correct result for each of its pages. Only broken ones may fail. */
export async function checkJob(client, id, total, isBroken = () => false) {
  const job = await client.wait(id, { signal: AbortSignal.timeout(WAIT_MS) });
  const urls = new Set();
  let failed = 0;
  for await (const { url, outcome, status, data, error } of client.results(id)) {
    assert(!urls.has(url), `${url} has two results`);
    urls.add(url);
    if (isBroken(url)) {
      assert.deepEqual({ url, outcome, status }, { url, outcome: 'failed', status: 500 });
      failed += 1;
      continue;
    }
    assert.deepEqual(
      { url, outcome, data, error },
      { url, outcome: 'succeeded', data: { title: expectedTitle(url) }, error: null },
    );
  }
  assert.deepEqual(
    [urls.size, job.counts],
    [total, { total, pending: 0, succeeded: total - failed, failed, skipped: 0 }],
  );
  return job;
}

/** It refuses each event the first time, so that retries are under way when a fault strikes. */
async function startReceiver() {
  const [tried, finished] = [new Set(), new Map()];
  const server = createServer(async (request, response) => {
    const [id, event] = [request.headers['webhook-id'], await json(request).catch(() => null)];
    const accepted = event !== null && tried.has(id);
    tried.add(id);
    if (accepted) finished.set(id, `${event.type} ${event.data.jobId}`);
    response.writeHead(accepted ? 204 : 500).end();
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return { url: `http://127.0.0.1:${server.unref().address().port}/`, events: () => [...finished.values()] };
}

export async function startSideWork(client) {
  const sites = await startSites({ hosts: 2, network: 31, pagesPerHost: WATCHED_PAGES, latencyMs: 50 });
  const receiver = await startReceiver();
  const job = { urls: [sites.seeds[0]], follow: {}, politeness: { delayMs: 0 }, extract, keepBody: true };
  const source = await client.wait((await client.create(job)).id);
  const schedule = await client.schedules.create({
    everyMs: 4000,
    job: { ...job, webhook: { url: receiver.url, secret: 'chaos' } },
  });
  const rendered = await client.create({ open: true, request: { render: true }, politeness: { delayMs: 0 }, extract });
  const reextractions = [];
  let renderedPages = 0;

  return {
    /** Puts work of each kind in flight. */
    async stir() {
      const urls = Array.from({ length: RENDERED_PAGES_A_FAULT }, () => `${sites.origins[1]}/p/1?${renderedPages++}`);
      await client.addUrls(rendered.id, urls);
      reextractions.push((await client.reextract(source.id, { extract })).id);
    },
    async check() {
      await client.close(rendered.id);
      await checkJob(client, rendered.id, renderedPages);
      for (const id of reextractions) await checkJob(client, id, WATCHED_PAGES);
      const runIds = (await client.schedules.pause(schedule.id)).runs.toReversed();
      let before;
      for (const id of runIds) {
        const run = await checkJob(client, id, WATCHED_PAGES);
        assert.equal(run.changes[before ? 'same' : 'new'], WATCHED_PAGES);
        assert(!before || before.finishedAt <= run.createdAt, 'two runs overlapped');
        assert.match(`${await client.body(id, sites.seeds[0])}`, /<h1>Page 0<\/h1>/);
        before = run;
      }
      const eventsOf = (id) => receiver.events().filter((event) => event.endsWith(id));
      await until('webhook for each run', () => runIds.every((id) => eventsOf(id).length > 0), WAIT_MS);
      for (const id of runIds) assert.deepEqual(eventsOf(id), [`job.finished ${id}`]);
      sites.stop();
      return `${runIds.length} scheduled runs with their webhooks, ${reextractions.length} re-extractions, ${renderedPages} rendered pages`;
    },
  };
}
