// A crawl of 200,000 pages of 10 kB and its export, with each service in a process of its own.
import assert from 'node:assert/strict';
import { startFleet } from '../support/product.js';
import { startSites } from '../support/site.js';
import { cpuSeconds, peakResidentMb, residentMb, timed } from '../support/usage.js';

const [HOSTS, PAGES] = [20, 200_000];

async function countLines(url) {
  let lines = 0;
  for await (const chunk of (await fetch(url)).body) for (const byte of chunk) if (byte === 10) lines += 1;
  return lines;
}

export default async function memory() {
  const sites = await startSites({ hosts: HOSTS, pagesPerHost: PAGES / HOSTS, fanOut: 10, paragraphs: 100 });
  const fleet = await startFleet(['api', 'coordinator', 'fetcher', 'parser', 'store']);
  const services = [...fleet.members].toSorted((a, b) => a.role.localeCompare(b.role));
  const servers = Object.entries(fleet.servers).map(([role, { pid }]) => ({ role, pid }));
  const rows = [...services, ...servers].map(({ role, pid }) => ({ role, pid, cpuBefore: cpuSeconds(pid), marks: [] }));
  const { id } = await fleet.client.create({
    urls: sites.seeds,
    follow: { maxPages: PAGES },
    politeness: { delayMs: 0, concurrency: 8 },
    extract: { fields: { title: 'title', links: { css: 'a', attr: 'href', pick: 'all' } } },
  });
  const onProgress = ({ counts }) => {
    if (counts.succeeded >= ((rows[0].marks.length + 1) * PAGES) / 4)
      for (const row of rows) row.marks.push(residentMb(row.pid));
  };
  const crawl = await timed(() => fleet.client.wait(id, { onProgress }));
  assert.equal(crawl.value.counts.succeeded, PAGES);
  for (const row of rows) row.cpuMsAPage = ((cpuSeconds(row.pid) - row.cpuBefore) * 1000) / PAGES;
  const [{ bytes }] = await fleet.sql('SELECT pg_database_size(current_database()) AS bytes');
  console.log(
    `${Math.round((PAGES * 1000) / crawl.ms)} pages/s; ${Math.round(bytes / PAGES)} bytes of database a page`,
  );
  for (const [format, lines] of [
    ['ndjson', PAGES],
    ['csv', PAGES + 1],
  ]) {
    const { ms, value } = await timed(() => countLines(`${fleet.url}/api/jobs/${id}/results?format=${format}`));
    assert.equal(value, lines);
    console.log(`export as ${format}: ${(ms / 1000).toFixed(1)} s`);
  }
  const table = rows.map(({ role, pid, marks, cpuMsAPage }) => ({
    process: role,
    // PostgreSQL's memory is spread over processes that share most of it.
    'MB at each quarter': role === 'postgres' ? '' : marks.map(Math.round).join(', '),
    'peak MB': role === 'postgres' ? '' : Math.round(peakResidentMb(pid)),
    'CPU ms a page': cpuMsAPage.toFixed(3),
  }));
  await fleet.stop();
  sites.stop();
  return table;
}
