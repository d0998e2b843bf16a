// Each bad job here is stuck for longer than a test may take, so a small job ends only if it does not wait for it.
import { gzipSync } from 'node:zlib';
import { beforeAll, expect, test } from '@jest/globals';
import pg from 'pg';
import { sql, startLongline, until, type Longline } from '../../support/product.js';
import { links, never, plainText, startSite } from '../../support/web.js';

const FOREVER_MS = 600_000;
let longline: Longline;

async function smallJobEnds(origin?: string) {
  origin ??= (await startSite({ '*': '<p>ok</p>' })).origin;
  expect((await longline.run({ urls: [`${origin}/small/{1..3}`] })).job.counts.succeeded).toBe(3);
}

beforeAll(async () => {
  longline = await startLongline({
    LONGLINE_PARSER_THREADS: 1,
    LONGLINE_PARSE_TIMEOUT_MS: FOREVER_MS,
    LONGLINE_PARSE_MEMORY_MB: 64,
    LONGLINE_DRAIN_MS: 0,
    LONGLINE_FETCH_CONCURRENCY: 8,
  });
});

test('pages that fit in memory alone fit together, and keep their own links', async () => {
  const text = `<p>${'Order 7 shipped – no remarks. '.repeat(250)}</p>`.repeat(85);
  const site = await startSite({
    '*': ({ path }) => ({
      headers: { 'content-type': 'text/html; charset=utf-8', 'content-encoding': 'gzip' },
      body: gzipSync(path.endsWith('/more') ? '' : text + links(`${path}/more`)),
    }),
  });
  const id = await longline.submit({ urls: [`${site.origin}/{1..16}`], follow: {}, outputs: ['html', 'text'] });
  expect((await longline.client.wait(id)).counts).toMatchObject({ succeeded: 32, failed: 0 });
});

test('a job whose lock is held for long, with a pause waiting for it, holds up no other on its host', async () => {
  const site = await startSite({ '*': '' });
  site.routes['/map.txt'] = plainText(`${site.origin}/listed`);
  const id = await longline.submit({ urls: [`${site.origin}/{1..5000}`], sitemaps: [`${site.origin}/map.txt`] });
  const { DATABASE_URL, LONGLINE_NAMESPACE } = longline.env;
  const holder = new pg.Client({
    connectionString: `${DATABASE_URL}`,
    options: `-c search_path=${LONGLINE_NAMESPACE}`,
  });
  await holder.connect();
  try {
    // As a store holds them while it loads a sitemap.
    await holder.query('BEGIN');
    const { rows } = await holder.query('SELECT no FROM jobs WHERE id = $1 FOR UPDATE', [id]);
    await holder.query('SELECT FROM queues WHERE job_no = $1 FOR UPDATE', [rows[0].no]);
    const pausing = longline.client.pause(id);
    await until(
      'a wait for the lock',
      async () => (await sql(longline.env, 'SELECT FROM pg_locks WHERE NOT granted'))[0],
    );
    await smallJobEnds(site.origin);
    await holder.query('COMMIT');
    expect((await pausing).state).toBe('paused');
  } finally {
    await holder.end();
  }
});

test('runaway regexes and hosts that hang hold up no other job, nor a stop', async () => {
  const site = await startSite({ '*': `<p>${'word '.repeat(40)}!</p>` });
  const extract = { fields: { words: { css: 'p', regex: '^(\\w+\\s?)+$' } } };
  await longline.submit({ urls: [`${site.origin}/{1..100}`], extract, priority: 10 });
  await until('the pages', () => site.paths().length === 100);

  const silent = await Promise.all(Array.from({ length: 20 }, () => startSite({ '*': never })));
  const open = () => silent.reduce((sum, each) => sum + each.open, 0);
  await longline.submit({ urls: silent.map(({ origin }) => origin), request: { timeoutMs: FOREVER_MS / 2 } });
  await until('a full fetcher', () => open() === 8);
  await smallJobEnds();
  expect(open()).toBe(8);
  expect(await longline.stop()).toBe(0);
});
