// 1 and 10 million URLs on 100 hosts, streamed into a running job.
import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { startFleet } from '../support/product.js';
import { startSites } from '../support/site.js';
import { medianMs, timed } from '../support/usage.js';

const LINES_A_CHUNK = 1000;

async function* listOf(origins, from, to) {
  for (let first = from; first < to; first += LINES_A_CHUNK) {
    const lines = Array.from(
      { length: LINES_A_CHUNK },
      (_, nth) => `${origins[nth % origins.length]}/p/0?item=${first + nth}\n`,
    );
    yield Buffer.from(lines.join(''));
  }
}

async function meanLeaseMs({ metricsPort }, duringMs) {
  async function read() {
    const text = await (await fetch(`http://127.0.0.1:${metricsPort}/metrics`)).text();
    return ['sum', 'count'].map((part) =>
      Number(new RegExp(`^longline_lease_duration_seconds_${part} (.+)`, 'm').exec(text)[1]),
    );
  }
  const [sumBefore, countBefore] = await read();
  const [sum, count] = await sleep(duringMs).then(read);
  return ((sum - sumBefore) * 1000) / (count - countBefore);
}

export default async function backlog({ alone }) {
  const sites = await startSites({ hosts: 101, pagesPerHost: 10 });
  const [other, ...origins] = sites.origins;
  const fleet = await startFleet(['api', 'coordinator', 'fetcher', 'parser', 'store']);
  const { client } = fleet;
  const coordinator = [...fleet.members].find(({ role }) => role === 'coordinator');
  const { id } = await client.create({
    open: true,
    politeness: { delayMs: 1000 },
    extract: { fields: { title: 'title' } },
  });
  const rows = [];
  let before = 0;
  for (const urls of alone ? [1e6] : [1e6, 1e7]) {
    const { ms, value: report } = await timed(() => client.addUrls(id, listOf(origins, before, urls)));
    assert.equal(report.added, urls - before);
    const smallJob = async () =>
      client.wait((await client.create({ urls: [`${other}/p/{0..9}`], politeness: { delayMs: 0 } })).id);
    rows.push({
      backlog: urls,
      'URLs/s in': Math.round((report.added * 1000) / ms),
      'lease ms': (await meanLeaseMs(coordinator, 10_000)).toFixed(1),
      'status ms': (await medianMs(50, () => client.get(id))).toFixed(1),
      'small job ms': Math.round(await medianMs(5, smallJob)),
      'Redis peak MB': (
        Number(/used_memory_peak:(\d+)/.exec(await fleet.redis('INFO', 'memory'))[1]) /
        2 ** 20
      ).toFixed(1),
      'database MB': Math.round(
        (await fleet.sql('SELECT pg_database_size(current_database()) AS bytes'))[0].bytes / 2 ** 20,
      ),
      'cancel ms': '',
    });
    before = urls;
  }
  rows.at(-1)['cancel ms'] = Math.round((await timed(() => client.cancel(id))).ms);
  await fleet.stop();
  sites.stop();
  return rows;
}
