// Real Redis servers on loopback, as they are hosted: alone, behind sentinels, or as a cluster. The chaos test uses them too.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Redis } from 'ioredis';

const HOST = '127.0.0.1';
const SETTLE_TIMEOUT_MS = 50_000;
/** A new replica is served at once. */
const REPLICATION = ['repl-diskless-sync-delay 0'];

const children = new Set();
process.on('exit', () => children.forEach((child) => child.kill('SIGKILL')));

export async function freePort() {
  const server = createServer().listen(0, HOST);
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

async function until(what, test) {
  for (const end = Date.now() + SETTLE_TIMEOUT_MS; !(await test().catch(() => false)); await sleep(50)) {
    if (Date.now() > end) throw new Error(`no ${what} within ${SETTLE_TIMEOUT_MS} ms`);
  }
}

/** `lines` go in its configuration file, and `files` beside it. `password` is the default user's. */
export async function startRedisServer(lines = [], { sentinel = false, password, files = {} } = {}) {
  const [dir, port] = [mkdtempSync(path.join(tmpdir(), 'longline-redis-')), await freePort()];
  const own = [`bind ${HOST}`, `port ${port}`, ...(sentinel ? [] : ['save ""', ...REPLICATION])];
  if (password) own.push(`requirepass ${password}`, ...(sentinel ? [] : [`masterauth ${password}`]));
  for (const [name, text] of Object.entries({ ...files, 'redis.conf': [...own, ...lines].join('\n') })) {
    writeFileSync(path.join(dir, name), text);
  }
  let child, exited;

  function start() {
    const own = spawn('redis-server', ['redis.conf', ...(sentinel ? ['--sentinel'] : [])], {
      cwd: dir,
      stdio: 'ignore',
    });
    children.add((child = own));
    exited = once(own, 'exit').then(() => children.delete(own));
    return until('Redis', () => call('PING'));
  }

  const kill = () => (child.kill('SIGKILL'), exited);

  async function call(...command) {
    const client = new Redis({ host: HOST, port, password, protocol: 2, enableReadyCheck: false, retryStrategy: null });
    client.on('error', () => {});
    return client.call(...command).finally(() => client.status === 'end' || client.disconnect());
  }

  await start();
  return {
    port,
    endpoint: `${HOST}:${port}`,
    call,
    freeze: () => child.kill('SIGSTOP'),
    kill,
    startAgain: start,
    async stop() {
      await kill();
      rmSync(dir, { recursive: true, force: true, maxRetries: 5 });
    },
  };
}

const untilInStep = (replica) =>
  until('replica in step', async () => (await replica.call('INFO', 'replication')).includes('master_link_status:up'));

/** A primary, its replica and one sentinel, which promotes the replica a second after the primary falls silent. */
export async function startSentinelGroup({ password, sentinelPassword } = {}) {
  const primary = await startRedisServer([], { password });
  const replica = await startRedisServer([`replicaof ${HOST} ${primary.port}`], { password });
  await untilInStep(replica);
  const watching = [
    `sentinel monitor main ${HOST} ${primary.port} 1`,
    'sentinel down-after-milliseconds main 1000',
    'sentinel failover-timeout main 3000',
    ...(password ? [`sentinel auth-pass main ${password}`] : []),
  ];
  const sentinel = await startRedisServer(watching, { sentinel: true, password: sentinelPassword });
  await until('replica known to the sentinel', async () =>
    /master-link-status,ok/.test(String(await sentinel.call('SENTINEL', 'replicas', 'main'))),
  );
  return {
    url: `redis+sentinel://${password ? `:${password}@` : ''}${sentinel.endpoint}/main`,
    primary,
    replica,
    sentinel,
    stop: () => Promise.all([primary, replica, sentinel].map((server) => server.stop())),
  };
}

/** Two primaries, each with half of the slots. */
export async function startCluster({ password } = {}) {
  const busPorts = [await freePort(), await freePort()];
  const nodes = await Promise.all(
    busPorts.map((busPort) => startRedisServer(['cluster-enabled yes', `cluster-port ${busPort}`], { password })),
  );
  await nodes[0].call('CLUSTER', 'ADDSLOTSRANGE', 0, 8191);
  await nodes[1].call('CLUSTER', 'ADDSLOTSRANGE', 8192, 16383);
  await nodes[0].call('CLUSTER', 'MEET', HOST, nodes[1].port, busPorts[1]);
  for (const node of nodes) {
    await until('cluster', async () => (await node.call('CLUSTER', 'INFO')).includes('cluster_state:ok'));
  }

  /** Adds a replica to a primary. */
  async function addReplica(primary) {
    const replica = await startRedisServer(['cluster-enabled yes', `cluster-port ${await freePort()}`], { password });
    nodes.push(replica);
    for (const [index, busPort] of busPorts.entries()) {
      await replica.call('CLUSTER', 'MEET', HOST, nodes[index].port, busPort);
    }
    await until('replication', async () => replica.call('CLUSTER', 'REPLICATE', await primary.call('CLUSTER', 'MYID')));
    await untilInStep(replica);
    return replica;
  }

  return { nodes, addReplica, stop: () => Promise.all(nodes.map((node) => node.stop())) };
}
