import { expect, test } from '@jest/globals';
import { sql, until, useLongline } from '../../support/product.js';
import { startSite } from '../../support/web.js';
import { watch } from './support.js';

// The shortest period sets how often a coordinator looks.
const longline = useLongline({
  LONGLINE_JOB_RETENTION_DAYS: 30,
  LONGLINE_BODY_RETENTION_DAYS: 7,
  LONGLINE_WORKER_RETENTION_DAYS: 0.0001,
});

const column = async (query: string) => (await sql(longline.env, query)).map((row) => Object.values(row)[0]);

test('bodies go first and then jobs, but not what is running, nor the last run of a schedule', async () => {
  const site = await startSite({ '*': ({ path }) => path });
  const spec = (name: string) => ({ name, urls: [`${site.origin}/${name}`], keepBody: true });
  const schedule = await watch(longline, spec('run'));
  const [recent, older, oldest] = await Promise.all(
    ['recent', 'older', 'oldest'].map((name) => longline.run(spec(name))),
  );
  const [earlierRun, lastRun] = [await schedule.run(), await schedule.run()];
  const open = await longline.submit({ open: true });
  const age = (days: number, ...jobs: { job: { id: string } }[]) =>
    sql(longline.env, 'UPDATE jobs SET finished_at = now() - make_interval(days => $1) WHERE id = ANY ($2)', [
      days,
      jobs.map(({ job }) => job.id),
    ]);
  await sql(longline.env, "UPDATE jobs SET created_at = now() - interval '99 days'");
  await age(6, recent);
  await age(8, older);
  await age(31, oldest, earlierRun, lastRun);

  await until(
    'the expiry',
    async () =>
      (await column('SELECT hash FROM contents')).length <= 2 && (await column('SELECT no FROM jobs')).length <= 4,
  );
  expect((await column('SELECT id FROM jobs')).sort()).toEqual(
    [recent.job.id, older.job.id, lastRun.job.id, open].sort(),
  );
  expect(await longline.results(older.job.id)).toEqual(older.results);
  await expect(longline.client.body(older.job.id, older.results[0].url)).rejects.toMatchObject({ status: 404 });
  expect(`${await longline.client.body(recent.job.id, recent.results[0].url)}`).toBe('/recent');
  expect(`${await longline.client.body(lastRun.job.id, lastRun.results[0].url)}`).toBe('/run');
  expect((await schedule.run()).kinds).toEqual({ '/run': 'same' });
});

test('dead workers and rows that nobody reads are cleared away', async () => {
  await sql(
    longline.env,
    `INSERT INTO workers (id, role, link, draining, capacity, clock_ms, vitals, seen_at, expires_at, buried)
       VALUES ('x-old', 'fetcher', 'plain', false, 1, 0, '{}', now(), now() - interval '1 hour', true);
     INSERT INTO robots VALUES ('x-old', '', '{}', now()), ('x-fresh', '', '{}', now() + interval '1 hour');
     INSERT INTO activity VALUES (now() - interval '25 hours', 0, '{"x-old": 1}'), (now() - interval '23 hours', 0, '{"x-today": 1}');
     INSERT INTO hosts (name, last_request_at, paused_until) VALUES ('x-old', now() - interval '8 days', NULL),
       ('x-recent', now() - interval '6 days', NULL), ('x-paused', now() - interval '8 days', now() + interval '1 hour');
     INSERT INTO deliveries (id, job_no, type, state, receiver, due_at) VALUES
       (gen_random_uuid(), 0, 'x-old', 'delivered', '', now()), (gen_random_uuid(), 0, 'x-pending', 'pending', '', now() + interval '1 hour')`,
  );
  const names = () =>
    column(`SELECT * FROM (SELECT id FROM workers UNION ALL SELECT origin FROM robots UNION ALL SELECT name FROM hosts
      UNION ALL SELECT jsonb_object_keys(tally) FROM activity UNION ALL SELECT type FROM deliveries) t (name) WHERE name LIKE 'x-%'`);
  await until('the clearing', async () => !(await names()).includes('x-old'));
  expect((await names()).sort()).toEqual(['x-fresh', 'x-paused', 'x-pending', 'x-recent', 'x-today']);
});
