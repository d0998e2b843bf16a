import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { connect, createServer, type AddressInfo, type Socket } from 'node:net';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from '@jest/globals';
import { AwsClient } from 'aws4fetch';
import { newFolder } from '../../support/files.js';
import { sql, startLongline, until, type Longline } from '../../support/product.js';
import { describeWith } from '../../support/programs.js';
import { startSite } from '../../support/web.js';

const HOST = '127.0.0.1';
const [accessKeyId, secretAccessKey] = ['test-key', 'test-secret'];
const s3 = new AwsClient({ accessKeyId, secretAccessKey, service: 's3', region: 'us-east-1', retries: 0 });

async function freePorts(count: number) {
  const servers = Array.from({ length: count }, () => createServer().listen(0, HOST));
  await Promise.all(servers.map((server) => once(server, 'listening')));
  const ports = servers.map((server) => (server.address() as AddressInfo).port);
  await Promise.all(servers.map((server) => once(server.close(), 'close')));
  return ports;
}

async function startSeaweed() {
  const dir = newFolder();
  const identity = { name: 'test', credentials: [{ accessKey: accessKeyId, secretKey: secretAccessKey }] };
  writeFileSync(join(dir, 's3.json'), JSON.stringify({ identities: [{ ...identity, actions: ['Admin'] }] }));
  const names = ['s3', 'master', 'volume', 'filer'].flatMap((part) => [`${part}.port`, `${part}.port.grpc`]);
  const ports = await freePorts(names.length);
  const flags = [
    ...[`-dir=${dir}`, `-ip=${HOST}`, `-ip.bind=${HOST}`, '-master.telemetry=false', '-master.volumeSizeLimitMB=16'],
    ...['-s3', `-s3.config=${dir}/s3.json`, '-s3.port.iceberg=0', '-volume.max=20', '-master.peers=none'],
    ...[`-s3.localSocket=${dir}/s3.sock`, `-filer.localSocket=${dir}/filer.sock`],
    ...names.map((name, index) => `-${name}=${ports[index]}`),
  ];
  const child = spawn('weed', ['server', ...flags], { cwd: dir, stdio: process.env.VERBOSE ? 'inherit' : 'ignore' });
  return { port: ports[0], stop: () => (child.kill('SIGKILL'), once(child, 'close')) };
}

describeWith('weed')('with LONGLINE_BLOB_URL', () => {
  let seaweed: Awaited<ReturnType<typeof startSeaweed>>;
  let longline: Longline;
  let earlier: { id: string; url: string };
  /** Stands between Longline and the store. While `deaf`, requests arrive but no answer comes back. */
  const relay = { mode: 'open' as 'open' | 'shut' | 'deaf', sockets: new Set<Socket>() };
  const relayServer = createServer((socket) => {
    if (relay.mode === 'shut') return void socket.destroy();
    const store = connect(seaweed.port, HOST);
    for (const end of [socket, store]) relay.sockets.add(end.on('error', () => socket.destroy()));
    socket.pipe(store);
    if (relay.mode === 'open') store.pipe(socket);
  });
  function setRelay(mode: typeof relay.mode) {
    relay.mode = mode;
    for (const socket of relay.sockets) socket.destroy();
  }
  const bucketUrl = () => `http://${HOST}:${seaweed.port}/pages`;
  const keys = async () =>
    (await (await s3.fetch(`${bucketUrl()}?list-type=2`)).text()).match(/(?<=<Key>)[^<]+/g) ?? [];
  /** A store that has just started can finish an upload after it was given up, which the second removal is for. */
  const untilObjects = (count: number) =>
    until(`${count} objects`, async () => {
      await sql(
        longline.env,
        'UPDATE loose_objects SET remove_at = now() WHERE job_no IS NULL AND remove_at = quiet_at',
      );
      return (await keys()).length === count;
    });
  const untilEmpty = () => untilObjects(0);
  const bodyOf = async (id: string, url: string) => `${Buffer.from(await longline.client.body(id, url))}`;

  beforeAll(async () => {
    seaweed = await startSeaweed();
    const [plain, site] = [await startLongline(), await startSite({ '/': 'from before' })];
    earlier = { id: (await plain.run({ urls: [site.origin], keepBody: true })).job.id, url: site.origin };
    await plain.stop();
    await once(relayServer.listen(0, HOST), 'listening');
    await until('bucket', async () => (await s3.fetch(bucketUrl(), { method: 'PUT' }).catch(() => null))?.ok);
    longline = await startLongline({
      ...plain.env,
      LONGLINE_BLOB_URL: 's3://pages/kept here',
      AWS_ENDPOINT_URL: `http://${HOST}:${(relayServer.address() as AddressInfo).port}`,
      AWS_ACCESS_KEY_ID: accessKeyId,
      AWS_SECRET_ACCESS_KEY: secretAccessKey,
    });
  }, 120_000);

  afterAll(async () => {
    setRelay('shut');
    relayServer.close();
    await seaweed.stop();
  });

  test('bodies go to the bucket once each, read like those in PostgreSQL, and go with their last job', async () => {
    const site = await startSite({ '/1': '<h1>One</h1>', '*': '<h1>Same</h1>' });
    const { job } = await longline.run({ urls: [`${site.origin}/{1..3}`], keepBody: true });
    await untilObjects(2);
    expect((await keys())[0]).toMatch(/^kept here\/[\da-f]{64}-/);
    expect(await sql(longline.env, 'SELECT bytes FROM contents WHERE packed IS NOT NULL')).toEqual([{ bytes: 11 }]);
    expect(await bodyOf(earlier.id, earlier.url)).toBe('from before');

    const again = await longline.client.reextract(job.id, { extract: { fields: { h1: 'h1' } } });
    const { results } = await longline.finish(again.id);
    expect(results.map(({ data }) => data)).toEqual([{ h1: 'One' }, { h1: 'Same' }, { h1: 'Same' }]);
    await longline.client.delete(job.id);
    expect(await bodyOf(again.id, `${site.origin}/1`)).toBe('<h1>One</h1>');
    await longline.client.delete(again.id);
    await untilEmpty();
  });

  test('with the store away, a job waits and says why, others go on, and nothing is lost', async () => {
    const site = await startSite({ '*': ({ path }) => `page ${path}` });
    setRelay('shut');
    const id = await longline.submit({ urls: [`${site.origin}/{1..20}`], keepBody: true });
    await until('reason', async () => (await longline.client.get(id)).waitingOn?.includes('LONGLINE_BLOB_URL'));
    expect((await longline.run({ urls: [`${site.origin}/other`] })).job.counts.succeeded).toBe(1);
    setRelay('open');
    expect((await longline.finish(id)).job.counts.succeeded).toBe(20);
    expect([await bodyOf(id, `${site.origin}/20`), site.paths().length]).toEqual(['page /20', 21]);

    setRelay('shut');
    const refused = await longline.call('GET', `/api/jobs/${id}/body?url=${site.origin}/1`);
    expect([refused.status, refused.json.error.message]).toEqual([503, expect.stringContaining('S3')]);
    const again = await longline.client.reextract(id, { outputs: ['text'] });
    await until('reason', async () => (await longline.client.get(again.id)).waitingOn?.includes('LONGLINE_BLOB_URL'));
    setRelay('open');
    expect((await longline.finish(again.id)).job.counts.succeeded).toBe(20);

    setRelay('shut');
    for (const each of [id, again.id]) await longline.client.delete(each);
    setRelay('open');
    await untilEmpty();
  });

  test('an object that a crash left behind goes with its job', async () => {
    const site = await startSite({ '/': 'caught in a crash' });
    setRelay('deaf');
    const id = await longline.submit({ urls: [site.origin], keepBody: true });
    await until('object', async () => (await keys()).length > 0);
    await longline.stop('SIGKILL');
    setRelay('open');
    longline = await startLongline(longline.env);
    await longline.client.delete(id);
    expect(await untilEmpty()).toBe(true);
  });
});
