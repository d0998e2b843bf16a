// A million rows of a CSV, streamed into a paused job whose template makes a POST of each.
import assert from 'node:assert/strict';
import { startFleet } from '../support/product.js';
import { peakResidentMb, timed } from '../support/usage.js';

const ROWS_A_CHUNK = 1000;

export default async function templateRows({ small }) {
  const total = small ? 20_000 : 1e6;
  const fleet = await startFleet(['api', 'coordinator']);
  const { client } = fleet;
  const api = [...fleet.members].find(({ role }) => role === 'api');
  const template = { url: 'http://127.0.0.1:9/search', method: 'POST', body: '{"query": "{{term}}"}' };
  const { id } = await client.create({ open: true, template });
  await client.pause(id);
  const peaks = [];

  async function* csv() {
    yield Buffer.from('term,customer\n');
    for (let first = 0; first < total; first += ROWS_A_CHUNK) {
      if (first > 0 && first % (total / 4) === 0) peaks.push(peakResidentMb(api.pid));
      const lines = Array.from({ length: ROWS_A_CHUNK }, (_, nth) => `green tea ${first + nth},Customer ${nth}\n`);
      yield Buffer.from(lines.join(''));
    }
  }

  const { ms, value: report } = await timed(() => client.addUrls(id, csv(), { contentType: 'text/csv' }));
  assert.equal(report.added, total);
  peaks.push(peakResidentMb(api.pid));
  await fleet.stop();
  return [
    {
      rows: total,
      'rows/s in': Math.round((total * 1000) / ms),
      "the API's peak MB after each quarter": peaks.map(Math.round).join(', '),
    },
  ];
}
