// Runs the built product as a user does: as processes, on the PostgreSQL and the queue of this test run.
import { spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { createInterface } from 'node:readline';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { afterAll, beforeAll } from '@jest/globals';
import pg from 'pg';
import { LonglineClient, type Result } from '../../packages/sdk/client.js';

export type Env = Record<string, string | number | undefined>;

export const BIN = fileURLToPath(new URL('../../dist/services/cli/main.js', import.meta.url));

/** No delay, and quick retries. */
export const QUICK = { politeness: { delayMs: 0 }, request: { retries: 1, backoffMs: 20 } };

export async function until<Value>(what: string, test: () => Value | Promise<Value>, timeoutMs = 45_000) {
  for (const end = Date.now() + timeoutMs; Date.now() < end; await sleep(25)) {
    const value = await test();
    if (value) return value as NonNullable<Value>;
  }
  throw new Error(`no ${what} within ${timeoutMs} ms`);
}

/** The settings of a new installation, in a namespace of its own. */
export function newInstallation(): Env {
  const queueUrl = process.env.TEST_QUEUE_URL!;
  return {
    DATABASE_URL: process.env.TEST_DATABASE_URL,
    ...(queueUrl.startsWith('redis') ? { REDIS_URL: queueUrl } : { LONGLINE_QUEUE: 'postgres' }),
    LONGLINE_NAMESPACE: `test_${randomBytes(6).toString('hex')}`,
    LONGLINE_SECRET_KEY: 'a key for tests',
    LONGLINE_ALLOW_PRIVATE: '127.0.0.0/8',
    PORT: 0,
  };
}

/** Reads an installation's tables. */
export async function sql(env: Env, statement: string, values?: unknown[]) {
  const client = new pg.Client({
    connectionString: `${env.DATABASE_URL}`,
    options: `-c search_path=${env.LONGLINE_NAMESPACE}`,
  });
  await client.connect();
  return (await client.query(statement, values).finally(() => client.end())).rows;
}

function spawnLongline(args: string[], env: Env) {
  // Whatever installation the developer's shell points at stays out of it.
  const { PATH, HOME, TMPDIR, LONGLINE_QUEUE } = process.env;
  const given = Object.entries({ PATH, HOME, TMPDIR, LONGLINE_QUEUE, ...env }).filter(
    ([, value]) => value !== undefined,
  );
  const child = spawn(process.execPath, [BIN, ...args], {
    env: Object.fromEntries(given.map(([name, value]) => [name, `${value}`])),
  });
  return { child, exited: new Promise<number | null>((resolve) => child.on('close', resolve)) };
}

/** Runs a command to its end. */
export async function runCli(args: string[], env: Env = {}, input: string | Buffer = '') {
  const { child, exited } = spawnLongline(args, env);
  child.stdin.on('error', () => {}).end(input);
  const [stdout, stderr, status] = await Promise.all([text(child.stdout), text(child.stderr), exited]);
  return { stdout, stderr, status };
}

const running = new Set<() => Promise<unknown>>();
afterAll(() => Promise.all([...running].map((stop) => stop())));

/** Starts a command that keeps running, and waits for the log line that says it is ready. It ends with the test file. */
export async function startProcess(args: string[], env: Env, readyMessage = 'started') {
  const { child, exited } = spawnLongline(args, env);
  const logs: Record<string, string>[] = [];
  createInterface(child.stderr).on('line', (line) => {
    logs.push(line.startsWith('{') ? JSON.parse(line) : { msg: line });
    if (process.env.VERBOSE) process.stderr.write(`${line}\n`);
  });
  const logged = (message: string) => logs.find(({ msg }) => msg.includes(message));
  async function stop(signal: NodeJS.Signals = 'SIGTERM') {
    running.delete(stop);
    child.kill(signal);
    child.kill('SIGCONT');
    return exited;
  }
  running.add(stop);
  await until(`"${readyMessage}" from ${args.join(' ')}`, () => {
    if (child.exitCode !== null) throw new Error(`${args.join(' ')} ended: ${JSON.stringify(logs)}`);
    return logged(readyMessage);
  });
  return { child, exited, logs, logged, stop };
}

export function talkTo(url: string, apiKey = '') {
  const client = new LonglineClient({ url, apiKey });
  /** A request as any script would make it. An object goes as JSON. */
  async function call(method: string, path: string, body?: unknown, headers: Record<string, string> = {}) {
    const isJson = body !== undefined && typeof body !== 'string' && !Buffer.isBuffer(body);
    const response = await fetch(url + path, {
      method,
      headers: {
        ...(isJson && { 'content-type': 'application/json' }),
        ...(apiKey && { authorization: `Bearer ${apiKey}` }),
        ...headers,
      },
      body: isJson ? JSON.stringify(body) : (body as string),
    });
    const bytes = Buffer.from(await response.arrayBuffer());
    const json = response.headers.get('content-type')?.startsWith('application/json')
      ? JSON.parse(`${bytes}`)
      : undefined;
    return { status: response.status, headers: response.headers, bytes, text: `${bytes}`, json };
  }
  /** The results so far, by URL. */
  async function results(id: string) {
    const all: Result[] = [];
    for await (const result of client.results(id)) all.push(result);
    return all.sort((a, b) => (a.url < b.url ? -1 : 1));
  }
  const submit = async (spec: object) => (await client.create({ ...QUICK, ...spec })).id;
  const finish = async (id: string) => ({
    job: await client.wait(id, { signal: AbortSignal.timeout(55_000) }),
    results: await results(id),
  });
  return { url, client, call, results, submit, finish, run: async (spec: object) => finish(await submit(spec)) };
}

/** `longline up`, or with `args` another command that serves the API. */
export async function startLongline(overrides: Env = {}, args = ['up']) {
  const env = { ...newInstallation(), ...overrides };
  const server = await startProcess(args, env, 'the API is listening');
  const apiKey = `${env.LONGLINE_API_KEYS ?? ''}`.split(',')[0];
  return { ...server, ...talkTo(server.logged('the API is listening')!.url, apiKey), env };
}

export type Longline = Awaited<ReturnType<typeof startLongline>>;

/** One `longline up` for all the tests of a file. */
export function useLongline(overrides: Env = {}) {
  const longline = {} as Longline;
  beforeAll(async () => void Object.assign(longline, await startLongline(overrides)));
  return longline;
}

/** Each role as a process of its own, on Redis. */
export async function startFleet(roles: string[], overrides: Env = {}) {
  const env = { ...newInstallation(), ...overrides };
  const serve = (role: string, more: Env = {}) => startProcess(['serve', role], { ...env, ...more });
  const [api, ...members] = await Promise.all([
    startLongline(env, ['serve', 'api']),
    ...roles.map((role) => serve(role)),
  ]);
  return { ...api, members, serve, stopAll: () => Promise.all([api, ...members].map((member) => member.stop())) };
}

export const pathOf = ({ url }: { url: string }) => url.replace(/^https?:\/\/[^/]+/, '');
