import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { afterEach, expect, test } from '@jest/globals';
import pg from 'pg';
import { Database, DatabaseAway } from '../../../packages/db/core/database.js';
import { migrate } from '../../../packages/db/core/migrate.js';
import { MustRestart } from '../../../packages/runtime/readiness.js';
import { PGBOUNCER, startPgBouncer } from '../../support/pgbouncer.js';
import { newInstallation, sql, until } from '../../support/product.js';
import { describeWith } from '../../support/programs.js';
import { makeCertificate } from '../http/support/certificates.js';

const SERVER = process.env.TEST_DATABASE_URL!;
const cleanUps: (() => unknown)[] = [];
afterEach(async () => {
  for (const cleanUp of cleanUps.splice(0).reverse()) await cleanUp();
});

function open(url: string, { poolSize = 4, namespace = `${newInstallation().LONGLINE_NAMESPACE}` } = {}) {
  const errors: Error[] = [];
  const db = new Database({ url, namespace, poolSize, onError: (error) => errors.push(error) });
  cleanUps.push(() => db.close());
  return Object.assign(db, { errors });
}

const outcomeOf = (url: string) =>
  open(url)
    .query('SELECT 1')
    .then(
      () => 'connected',
      (error) => error.message,
    );
const admin = (statement: string, values?: unknown[]) => sql(newInstallation(), statement, values);

test('statements that wait for a locked table end on the server, so connections do not pile up', async () => {
  const name = `${newInstallation().LONGLINE_NAMESPACE}`;
  const db = open(`${SERVER}?statement_timeout=300&application_name=${name}`, { namespace: name });
  await migrate(db);
  const locker = new pg.Client(SERVER);
  await locker.connect();
  cleanUps.push(() => locker.end());
  await locker.query(`BEGIN; LOCK ${name}.jobs`);
  const outcomes = await Promise.allSettled(Array.from({ length: 8 }, () => db.query('SELECT FROM jobs')));
  for (const { reason } of outcomes) {
    expect(reason).toBeInstanceOf(DatabaseAway);
    expect(reason.message).toContain('statement timeout');
  }
  expect(
    await admin(`SELECT FROM pg_stat_activity WHERE application_name = $1 AND wait_event_type = 'Lock'`, [name]),
  ).toEqual([]);
});

test('transactions are READ COMMITTED, whatever the default', async () => {
  const db = open(`${SERVER}?options=-c%20default_transaction_isolation%3Dserializable`);
  expect(await db.transaction((tx) => tx.query('SHOW transaction_isolation'))).toEqual([
    { transaction_isolation: 'read committed' },
  ]);
});

test('the check fails on a read-only server, on lost tables, and on new ones in their place', async () => {
  const db = open(SERVER);
  const { namespace } = db;
  await migrate(db);
  await db.check();
  const readOnly = open(`${SERVER}?options=-c%20default_transaction_read_only%3Don`, { namespace });
  await expect(readOnly.check()).rejects.toThrow('read-only');

  await admin(`ALTER SCHEMA ${namespace} RENAME TO ${namespace}_backup`);
  await expect(db.query('SELECT FROM jobs')).rejects.toThrow(/tables are gone.*restore/);
  await migrate(open(SERVER, { namespace }));
  await expect(db.check()).rejects.toThrow(MustRestart);
  await expect(db.query('SELECT FROM jobs')).rejects.toThrow(DatabaseAway);

  await admin(`DROP SCHEMA ${namespace} CASCADE; ALTER SCHEMA ${namespace}_backup RENAME TO ${namespace}`);
  await db.check();
  expect(await db.query('SELECT FROM jobs')).toEqual([]);
});

test('sslmode on a server without TLS', async () => {
  for (const mode of ['disable', 'allow', 'prefer'])
    expect(await outcomeOf(`${SERVER}?sslmode=${mode}`)).toBe('connected');
  expect(await outcomeOf(`${SERVER}?sslmode=require`)).toMatch(/does not support SSL.*sslmode=prefer/);
  expect(() => open(`${SERVER}?sslmode=requrie`)).toThrow('DATABASE_URL: sslmode must be');
  expect(() => open(`${SERVER}?sslrootcert=/no/such/file`)).toThrow(/^DATABASE_URL: .*\/no\/such\/file/);
});

describeWith('pgbouncer', PGBOUNCER !== undefined)('behind PgBouncer', () => {
  async function bounce(settings: string[], files = {}) {
    const bouncer = await startPgBouncer(SERVER, settings, files);
    cleanUps.push(bouncer.stop);
    return bouncer.url;
  }

  test('a pool makes do with what it gets, one that gets nothing says why, and idle connections go back', async () => {
    const url = await bounce(['default_pool_size = 2']);
    const [first, second] = [open(url, { poolSize: 8 }), open(url)];
    await Promise.all(Array.from({ length: 16 }, () => first.query('SELECT pg_sleep(0.02)')));

    let release = () => {};
    const released = new Promise<void>((resolve) => (release = resolve));
    let held = 0;
    const holding = [1, 2].map(() => first.transaction(() => ((held += 1), released)));
    await until('both connections in use', () => held === 2);
    await expect(second.query('SELECT 1').finally(release)).rejects.toThrow(/pooler.*LONGLINE_DATABASE_POOL_SIZE/);
    await Promise.allSettled(holding);
    await until('a connection given back', () => second.query('SELECT 1').catch(() => null));
  });

  test('sslmode means what it does in libpq, and a refusal has its remedy', async () => {
    const [authority, stranger] = [makeCertificate('authority'), makeCertificate('stranger')];
    const { cert, key } = makeCertificate('localhost', { issuer: authority, names: 'DNS:localhost' });
    const tls = ['client_tls_sslmode = require', 'client_tls_cert_file = cert', 'client_tls_key_file = key'];
    const url = await bounce(tls, { cert, key });
    const dir = mkdtempSync(path.join(tmpdir(), 'longline-test-'));
    cleanUps.push(() => rmSync(dir, { recursive: true }));
    const [ours, theirs] = [authority, stranger].map(({ cert }, index) => {
      writeFileSync(path.join(dir, `${index}`), cert);
      return `sslrootcert=${path.join(dir, `${index}`)}`;
    });
    const untrusted = /certificate is not trusted.*sslrootcert/;
    for (const [target, expected] of [
      [url, /^connected/],
      [`${url}?sslmode=disable`, /SSL required.*sslmode/],
      [`${url}?sslmode=allow`, /^connected/],
      [`${url}?sslmode=require`, /^connected/],
      [`${url}?sslmode=require&${theirs}`, untrusted],
      [`${url}?sslmode=verify-ca&${ours}`, /^connected/],
      [`${url}?sslmode=verify-ca`, untrusted],
      [`${url}?sslmode=verify-full&${ours}`, untrusted],
      [`${url.replace('127.0.0.1', 'localhost')}?sslmode=verify-full&${ours}`, /^connected/],
      [`${url}?ssl=true`, untrusted],
      [Object.assign(new URL(url), { password: 'wrong' }).href, /check the user and the password/],
      [Object.assign(new URL(url), { pathname: '/other' }).href, /create the database/],
    ] as const) {
      expect(`${await outcomeOf(target)} for ?${target.split('?')[1]}`).toMatch(expected);
    }
  });
});
