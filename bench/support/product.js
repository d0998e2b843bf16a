// Starts the built product as its users do, as processes. Everything listens on loopback and ends with this process.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, mkdtempSync, rmSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { Redis } from 'ioredis';
import pg from 'pg';
import { LonglineClient } from '../../dist/packages/sdk/client.js';
import { startPostgres, startRedis } from '../../dist/services/cli/launch/embedded/index.js';
import { isInACommandLine } from './usage.js';

export const BIN = fileURLToPath(new URL('../../dist/services/cli/main.js', import.meta.url));

const children = new Set();
process.on('exit', () => children.forEach((child) => child.kill('SIGKILL')));
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(130));

export async function until(what, test, timeoutMs = 60_000, everyMs = 25) {
  for (const end = performance.now() + timeoutMs; performance.now() < end; await sleep(everyMs)) {
    const value = await test();
    if (value) return value;
  }
  throw new Error(`no ${what} within ${timeoutMs / 1000} s`);
}

export function scratchDir() {
  const dir = mkdtempSync(path.join(tmpdir(), 'longline-bench-'));
  chmodSync(dir, 0o755);
  return { dir, remove: () => rmSync(dir, { recursive: true, force: true }) };
}

export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

/** Resolves once the command has logged that it is ready. `VERBOSE=1` shows its log. */
async function startCommand(args, env, readyMessage, bin = BIN) {
  const { PATH, HOME, NODE_OPTIONS } = process.env;
  const child = spawn(process.execPath, [bin, ...args], {
    env: { PATH, HOME, NODE_OPTIONS, LONGLINE_ALLOW_PRIVATE: '127.0.0.0/8', ...env },
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  children.add(child);
  const exited = once(child, 'exit').then(() => children.delete(child));
  const errors = [];
  const seen = { browsers: 0 };
  let metricsPort;
  const ready = await new Promise((resolve, reject) => {
    createInterface(child.stderr).on('line', (line) => {
      if (process.env.VERBOSE) console.error(line);
      const entry = line.startsWith('{') ? JSON.parse(line) : { level: 'error', msg: line };
      if (entry.level === 'error') errors.push(line);
      if (entry.msg === 'a browser is ready') seen.browsers += 1;
      metricsPort ??= entry.metricsPort;
      if (entry.msg === readyMessage) resolve(entry);
    });
    exited.then(() => reject(new Error(`${args.join(' ')} ended: ${errors.join('\n')}`)));
  });
  const stop = (signal = 'SIGTERM') => (child.kill(signal), exited);
  return { pid: child.pid, workerId: ready.workerId, url: ready.url, metricsPort, errors, seen, child, stop };
}

/** The size of a stopped installation's tables and indexes, without the dead rows that chance leaves in them. */
async function storedBytes(dataDir) {
  const server = await startPostgres({ dataDir });
  const db = new pg.Client(server.url);
  try {
    await db.connect();
    const { rows } = await db.query(
      "SELECT relid::regclass::text AS name FROM pg_stat_user_tables WHERE schemaname = 'longline'",
    );
    const tables = rows.map(({ name }) => name);
    await db.query(`VACUUM FULL ${tables}`);
    const size = await db.query('SELECT sum(pg_total_relation_size(name)) FROM unnest($1::regclass[]) name', [tables]);
    return Number(size.rows[0].sum);
  } finally {
    await db.end();
    await server.stop();
  }
}

/** `longline up` on fresh data, of this build or the one whose command is `bin`. */
export async function startUp(env = {}, bin = BIN) {
  const { dir, remove } = scratchDir();
  const up = await startCommand(['up'], { PORT: 0, LONGLINE_DATA_DIR: dir, ...env }, 'the API is listening', bin);
  return {
    ...up,
    client: new LonglineClient({ url: up.url, apiKey: '' }),
    stopAndCountBytes: () => up.stop().then(() => storedBytes(dir)),
    stop: () => up.stop().then(remove),
  };
}

/** PostgreSQL, Redis unless one is named, and a process for each of `roles`. What starts again keeps its address. */
export async function startFleet(roles, overrides = {}) {
  const { dir: dataDir, remove } = scratchDir();
  const starters = { postgres: startPostgres, redis: startRedis };
  const servers = { postgres: await startPostgres({ dataDir }) };
  if (!overrides.REDIS_URL) servers.redis = await startRedis({ dataDir });
  const [DATABASE_URL, REDIS_URL] = [servers.postgres.url, overrides.REDIS_URL ?? servers.redis?.url];
  if (!REDIS_URL) throw new Error('redis-server is not on PATH');
  // A killed renderer leaves its browser's profile in TMPDIR.
  const own = { PORT: await freePort(), LONGLINE_SECRET_KEY: 'for a benchmark', TMPDIR: dataDir };
  const env = { DATABASE_URL, REDIS_URL, ...own, ...overrides };
  const members = new Set();
  const pool = new pg.Pool({ connectionString: DATABASE_URL, options: '-c search_path=longline', max: 2 });
  pool.on('error', () => {});

  async function serve(role) {
    const member = { role, ...(await startCommand(['serve', role], env, 'started')) };
    members.add(member);
    member.child.on('exit', () => members.delete(member));
    return member;
  }

  await Promise.all(roles.map(serve));
  const url = `http://127.0.0.1:${env.PORT}`;
  const client = new LonglineClient({ url, apiKey: '' });
  await until('every worker', async () => (await client.workers()).length === roles.length);
  return {
    url,
    client,
    servers,
    members,
    serve,
    sql: async (statement, values) => (await pool.query(statement, values)).rows,
    async redis(...command) {
      const redis = new Redis(REDIS_URL);
      return redis.call(...command).finally(() => redis.disconnect());
    },
    async startAgain(name) {
      servers[name] = await starters[name]({ dataDir, port: Number(new URL(servers[name].url).port) });
    },
    async stop() {
      await Promise.all([pool.end(), ...[...members].map((member) => member.stop('SIGKILL'))]);
      await Promise.all(Object.values(servers).map((server) => server.stop()));
      // A killed renderer's browser goes on writing its profile until it has shut down.
      await until('end of the last browser', () => !isInACommandLine(dataDir));
      remove();
    },
  };
}
