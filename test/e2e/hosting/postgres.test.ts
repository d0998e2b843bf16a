import { expect, test } from '@jest/globals';
import { PGBOUNCER, startPgBouncer } from '../../support/pgbouncer.js';
import { newInstallation, sql, startFleet, startLongline } from '../../support/product.js';
import { describeWith } from '../../support/programs.js';
import { startSite } from '../../support/web.js';
import { own, refusalOf, untilReadiness } from './support.js';

const SERVER = process.env.TEST_DATABASE_URL!;

test('a user without CREATE is told what to grant, and schemas made for it are enough', async () => {
  const admin = newInstallation();
  const name = `${admin.LONGLINE_NAMESPACE}`;
  const DATABASE_URL = Object.assign(new URL(SERVER), { username: name, password: 'pw' }).href;
  const env = { DATABASE_URL, LONGLINE_NAMESPACE: name, LONGLINE_QUEUE: 'postgres', REDIS_URL: undefined };
  expect(await refusalOf(['up'], env)).toMatch(/^2 longline: DATABASE_URL: .*check the user and the password/);
  await sql(admin, `CREATE ROLE ${name} LOGIN PASSWORD 'pw'`);
  expect(await refusalOf(['up'], env)).toMatch(new RegExp(`^2 .*permission denied.*CREATE SCHEMA "${name}"`));
  await sql(admin, `CREATE SCHEMA ${name} AUTHORIZATION ${name}`);
  expect(await refusalOf(['up'], env)).toMatch(/^2 .*the queue cannot make its tables.*GRANT CREATE ON DATABASE/);
  await sql(admin, `CREATE SCHEMA ${name}_queue AUTHORIZATION ${name}`);

  const longline = await own(startLongline(env));
  const site = await startSite({ '*': '' });
  expect((await longline.run({ urls: [site.origin] })).job.counts.succeeded).toBe(1);

  const cutOff = `SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE usename = '${name}'`;
  await sql(admin, `ALTER ROLE ${name} SET default_transaction_read_only = on`).then(() => sql(admin, cutOff));
  await untilReadiness(longline, 503, 'read-only');
  await sql(admin, `ALTER ROLE ${name} RESET ALL`);
  await untilReadiness(longline, 200);

  await sql(admin, `ALTER SCHEMA ${name} RENAME TO ${name}_gone`);
  await untilReadiness(longline, 503, 'tables are gone');
  expect((await longline.call('POST', '/api/jobs', { urls: [site.origin] })).status).toBe(503);
  expect(longline.logged("not ready: Longline's tables are gone")).toMatchObject({ level: 'warn' });
});

const onRedis = process.env.TEST_QUEUE_URL!.startsWith('redis');

describeWith('pgbouncer and redis-server', PGBOUNCER !== undefined && onRedis)('behind PgBouncer', () => {
  test('three services work in its default pool of 20, under a burst of requests', async () => {
    const bouncer = await own(startPgBouncer(SERVER));
    const fleet = await startFleet(['coordinator', 'store', 'fetcher', 'parser'], { DATABASE_URL: bouncer.url });
    const site = await startSite({ '*': '' });
    const runs = await Promise.all(Array.from({ length: 30 }, (_, n) => fleet.run({ urls: [`${site.origin}/${n}`] })));
    expect(runs.map(({ job }) => job.counts.succeeded)).toEqual(Array(30).fill(1));
    await fleet.stopAll();
  });
});
