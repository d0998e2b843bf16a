import { randomBytes } from 'node:crypto';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { createServer } from 'node:tls';
import { connect } from 'node:net';
import { once } from 'node:events';
import { expect, test } from '@jest/globals';
import { makeCertificate } from '../../packages/http/support/certificates.js';
import { newInstallation, startLongline, startProcess, until } from '../../support/product.js';
import { describeWith } from '../../support/programs.js';
import { freePort, startCluster, startRedisServer, startSentinelGroup } from '../../support/redis-servers.js';
import { startSite } from '../../support/web.js';
import { own, refusalOf, untilReadiness } from './support.js';

const up = (REDIS_URL: string, env = {}) =>
  own(startLongline({ REDIS_URL, LONGLINE_QUEUE: 'redis', LONGLINE_LEASE_MS: 2000, ...env }));

/** Strikes once some pages are in, and expects one result for each URL, at its first attempt. */
async function crawlThrough(longline, strike: () => Promise<unknown>) {
  const site = await startSite({ '*': '<p>ok' });
  const id = await longline.submit({ urls: [`${site.origin}/{1..60}`], politeness: { delayMs: 10 } });
  await until('some requests', () => site.requests.length > 10);
  await strike();
  const { job, results } = await longline.finish(id);
  expect([job.counts.succeeded, new Set(results.map(({ url }) => url)).size]).toEqual([60, 60]);
  expect(results.filter(({ attempts }) => attempts !== 1)).toEqual([]);
}

describeWith('redis-server')('Redis', () => {
  test('a primary that hangs in mid-crawl is replaced by its sentinel, and nothing is lost', async () => {
    const group = await own(startSentinelGroup({ password: 'secret' }));
    const longline = await up(group.url.replace('@', `@127.0.0.1:${await freePort()},`));
    await crawlThrough(longline, async () => group.primary.freeze());
    expect(await group.replica.call('DBSIZE')).toBeGreaterThan(0);
    expect(JSON.stringify(longline.logs)).not.toContain('secret');
  });

  test('a cluster whose only named node is lost in mid-crawl loses nothing', async () => {
    const cluster = await own(startCluster({ password: 'secret' }));
    const { LONGLINE_NAMESPACE } = newInstallation();
    const slot = await cluster.nodes[0].call('CLUSTER', 'KEYSLOT', LONGLINE_NAMESPACE);
    const primary = cluster.nodes[slot >> 13];
    const replica = await cluster.addReplica(primary);
    const longline = await up(`redis+cluster://:secret@${primary.endpoint}`, { LONGLINE_NAMESPACE });
    await crawlThrough(longline, async () => {
      await primary.stop();
      await replica.call('CLUSTER', 'FAILOVER', 'TAKEOVER');
    });
    expect(await refusalOf(['serve', 'fetcher'], { REDIS_URL: `redis://:secret@${replica.endpoint}` })).toMatch(
      /^2 .*this is a cluster, so use redis\+cluster:/,
    );
  });

  test('a user without @dangerous crawls more than a small Redis holds, and logs only JSON', async () => {
    const redis = await own(startRedisServer(['user app on >pw ~test_* +@all -@dangerous', 'maxmemory 6mb']));
    const longline = await up(`redis://app:pw@${redis.endpoint}`);
    const site = await startSite({ '*': () => `<title>t</title><!--${randomBytes(300_000).toString('base64')}-->` });
    const { job } = await longline.run({ urls: [`${site.origin}/{1..40}`], extract: { fields: { title: 'title' } } });
    expect(job.counts).toMatchObject({ succeeded: 40, failed: 0 });
    expect(longline.logs.filter(({ level }) => !level)).toEqual([]);
  });

  test('while it is full or read-only, services are not ready, say why and begin no work', async () => {
    const redis = await own(startRedisServer());
    const longline = await up(`redis://${redis.endpoint}`);
    const site = await startSite({ '*': '' });
    await redis.call('CONFIG', 'SET', 'maxmemory', 1);
    await untilReadiness(longline, 503, 'Redis is full');
    await until('workers that are not ready', async () =>
      (await longline.client.workers()).every(({ role, problem }) => role === 'api' || problem),
    );
    const id = await longline.submit({ urls: [site.origin] });
    expect((await longline.client.get(id)).waitingOn).toContain('Redis is full');

    await redis.call('REPLICAOF', '127.0.0.1', await freePort());
    await redis.call('CONFIG', 'SET', 'maxmemory', 0, 'maxmemory-policy', 'allkeys-lru');
    await untilReadiness(longline, 503, 'Redis is read-only');
    expect(site.requests).toEqual([]);

    await redis.call('REPLICAOF', 'NO', 'ONE');
    await untilReadiness(longline, 200);
    expect((await longline.finish(id)).job.counts.succeeded).toBe(1);
    for (const words of ['not ready: Redis is full', 'not ready: Redis is read-only', 'policy is allkeys-lru']) {
      expect(longline.logged(words)).toMatchObject({ level: 'warn' });
    }
  });

  test('rediss:// sends the name, and an untrusted certificate ends the command', async () => {
    const authority = makeCertificate('authority');
    const { cert, key } = makeCertificate('localhost', { issuer: authority, names: 'DNS:localhost' });
    const tlsPort = await freePort();
    const settings = [`tls-port ${tlsPort}`, 'tls-cert-file cert', 'tls-key-file key', 'tls-auth-clients no'];
    const redis = await own(startRedisServer(settings, { files: { cert, key } }));
    expect(await refusalOf(['serve', 'fetcher'], { REDIS_URL: `rediss://localhost:${tlsPort}` })).toMatch(
      /^2 .*certificate is not trusted.*NODE_EXTRA_CA_CERTS/,
    );

    // Redis ignores the name, so a host's front door stands in: it has a certificate only for that name.
    const door = createServer({}, (socket) => {
      const upstream = connect(redis.port, '127.0.0.1').on('error', () => socket.destroy());
      socket.on('error', () => {}).on('close', () => upstream.destroy());
      socket.pipe(upstream).pipe(socket);
    }).unref();
    door.addContext('localhost', { cert, key });
    await once(door.listen(0, '127.0.0.1'), 'listening');
    const dir = mkdtempSync(path.join(tmpdir(), 'longline-test-'));
    const NODE_EXTRA_CA_CERTS = path.join(dir, 'authority');
    writeFileSync(NODE_EXTRA_CA_CERTS, authority.cert);

    // The sentinel announces the primary by an address, which the certificate lacks.
    const sentinelPort = await freePort();
    const watching = [`tls-port ${sentinelPort}`, ...settings.slice(1), `sentinel monitor main 127.0.0.1 ${tlsPort} 1`];
    await own(startRedisServer(watching, { sentinel: true, files: { cert, key } }));
    for (const REDIS_URL of [
      `rediss://localhost:${door.address().port}`,
      `rediss+sentinel://localhost:${sentinelPort}/main`,
    ]) {
      await untilReadiness(await own(startProcess(['serve', 'fetcher'], { REDIS_URL, NODE_EXTRA_CA_CERTS })), 200);
    }
    door.close();
    rmSync(dir, { recursive: true });
  });

  test('a wrong password ends `up`', async () => {
    const redis = await own(startRedisServer([], { password: 'secret' }));
    const words = await refusalOf(['up'], { REDIS_URL: `redis://:hunter2@${redis.endpoint}`, LONGLINE_QUEUE: 'redis' });
    expect(words).toMatch(/^2 longline: REDIS_URL: .*WRONGPASS.*check the user and the password/);
    expect(words).not.toContain('hunter2');
  });
});
