import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { get, type IncomingMessage } from 'node:http';
import { finished } from 'node:stream/promises';
import { expect, test } from '@jest/globals';
import { sql, until, useLongline } from '../../support/product.js';
import { describeWith } from '../../support/programs.js';
import { startSite } from '../../support/web.js';

const longline = useLongline();

/** Far more than the sockets' buffers hold. The last page fails. */
async function largeJob(pages = 24, words = 200_000) {
  const body = `<p>${'word '.repeat(words)}</p>`;
  const site = await startSite({ '*': body, [`/${pages}`]: { status: 404 } });
  const spec = { urls: [`${site.origin}/{1..${pages}}`], extract: { fields: { p: 'p' } }, keepBody: true };
  const id = await longline.submit(spec);
  await longline.client.wait(id);
  return id;
}

/** An answer that has begun, and that nobody reads yet. */
async function begin(path: string) {
  const [response] = await once(get(longline.url + path, { agent: false }), 'response');
  return (response as IncomingMessage).on('error', () => {});
}

const ending = (response: IncomingMessage) =>
  finished(response.resume()).then(
    () => 'whole',
    () => 'broken off',
  );

test('every kind of stream breaks off when its job is deleted', async () => {
  const job = `/api/jobs/${await largeJob()}`;
  const paths = ['results?format=ndjson', 'results?format=csv', 'results?format=warc', 'events'];
  const responses = await Promise.all(paths.map((path) => begin(`${job}/${path}`)));
  await longline.call('DELETE', job);
  await until('the purge', async () => (await sql(longline.env, 'SELECT FROM results LIMIT 1')).length === 0);
  expect(await Promise.all(responses.map(ending))).toEqual(paths.map(() => 'broken off'));
});

// Node's own sockets can take a reset that follows unread data for an orderly end.
describeWith('curl')('curl', () => {
  test('reports the break over HTTP/1.0, which has no chunks', async () => {
    const job = `/api/jobs/${await largeJob()}`;
    const curl = spawn('curl', ['-sS', '--noproxy', '*', '--http1.0', `${longline.url}${job}/results?format=ndjson`]);
    await once(curl.stdout, 'readable');
    await longline.call('DELETE', job);
    await until('the purge', async () => (await sql(longline.env, 'SELECT FROM results LIMIT 1')).length === 0);
    curl.stdout.resume();
    const FAILED_TO_RECEIVE = 56;
    expect((await once(curl, 'exit'))[0]).toBe(FAILED_TO_RECEIVE);
  });
});

test('an export breaks off if a retry or an expiry takes away what it would hold', async () => {
  const job = `/api/jobs/${await largeJob()}`;
  const warc = await begin(`${job}/results?format=warc`);
  await sql(longline.env, 'DELETE FROM kept');
  expect(await ending(warc)).toBe('broken off');
  const all = await begin(`${job}/results?format=ndjson`);
  const succeeded = await begin(`${job}/results?format=ndjson&outcome=succeeded`);
  await longline.call('POST', `${job}/retry`);
  expect([await ending(all), await ending(succeeded)]).toEqual(['broken off', 'whole']);
});

test('readers that stall are dropped when room is short, and one that reads gets everything', async () => {
  const id = await largeJob(4, 1_600_000);
  const stalled = [];
  for (let count = 0; count < 8; count += 1) stalled.push(await begin(`/api/jobs/${id}/results?format=ndjson`));
  expect(await longline.results(id)).toHaveLength(4);
  const endings = await Promise.all(stalled.map(ending));
  expect([endings[0], endings.at(-1)]).toEqual(['broken off', 'whole']);
});
