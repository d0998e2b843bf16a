import { describe, expect, test } from '@jest/globals';
import { requestSchema } from '../../../packages/contracts/request-spec.js';
import { AddressGuard } from '../../../packages/http/index.js';
import { newClient, openVisit } from './support/client.js';
import { startDns } from './support/dns.js';
import { redirect, startSite, until } from './support/servers.js';

const words = (text) => text.trim().split(/\s+/);

describe('the ranges', () => {
  const guard = new AddressGuard([]);

  test.each(
    words(`0.0.0.0 0.1.2.3 10.0.0.1 100.64.0.1 100.127.255.255 127.0.0.1 127.255.0.1 169.254.1.1 172.16.0.1 172.31.255.255
      192.0.0.8 192.0.2.1 192.88.99.1 192.168.1.1 198.18.0.1 198.19.255.255 198.51.100.1 203.0.113.1 224.0.0.1 240.0.0.1
      255.255.255.255 :: ::1 ::7f00:1 ::8.8.8.8 ::ffff:127.0.0.1 ::ffff:a00:1 ::ffff:0:a00:1 64:ff9b::a00:1 64:ff9b:1::1 100::1
      2001::1 2001:2::1 2001:db8::1 2002:a00:1::1 3fff::1 4000::1 fc00::1 fd12::1 fe80::1 fe80::1%eth0 fec0::1 ff02::1
      example.com 0x7f.1`),
  )('%s is refused', (ip) => expect(guard.allows(ip)).toBe(false));

  test.each(
    words(`1.1.1.1 9.255.255.255 11.0.0.0 100.63.255.255 100.128.0.0 172.15.255.255 172.32.0.0 198.20.0.0 223.255.255.255
      ::ffff:1.1.1.1 64:ff9b::101:101 2606:4700::1111 2001:4860::1`),
  )('%s is allowed', (ip) => expect(guard.allows(ip)).toBe(true));

  test('the setting opens its ranges, in mapped form too, and no others', () => {
    const open = new AddressGuard(['10.1.0.0/16', 'fd00::/8', '192.168.0.7']);
    const allowed = words('10.1.2.3 ::ffff:10.1.2.3 fd00::5 192.168.0.7');
    const refused = words('10.2.0.1 fc00::5 192.168.0.8 127.0.0.1');
    expect([...allowed, ...refused].filter((ip) => open.allows(ip))).toEqual(allowed);
  });
});

describe('connections', () => {
  const blocked = {
    code: 'blocked_address',
    retryable: false,
    message: expect.stringContaining('LONGLINE_ALLOW_PRIVATE'),
  };

  test.each(words('127.0.0.1 localhost LOCALHOST. a.localhost 2130706433 0x7f.1 127.1 [::ffff:127.0.0.1]'))(
    'loopback as %s is refused before connecting',
    async (host) => {
      const site = await startSite();
      const outcome = await openVisit({}, { client: newClient({ allowPrivate: [] }) }).get(
        `http://${host}:${site.port}/`,
      );
      expect(outcome).toMatchObject(blocked);
      expect(site.connections).toBe(0);
    },
  );

  test('redirects, webhooks and bare sockets are guarded too', async () => {
    const inner = await startSite(undefined, { host: '127.0.0.2' });
    const outer = await startSite(() => redirect(inner.origin));
    const client = newClient({ allowPrivate: ['127.0.0.1/32'] });
    expect(await openVisit({}, { client }).get(outer.origin)).toMatchObject({
      ...blocked,
      finalUrl: `${inner.origin}/`,
    });
    await expect(client.post({ url: inner.origin, headers: {}, body: '', timeoutMs: 9000 })).rejects.toMatchObject(
      blocked,
    );
    const bare = { jobId: 'a', request: requestSchema.parse({}), host: inner.host, port: inner.port };
    await expect(client.connect(bare)).rejects.toMatchObject(blocked);
    expect(inner.connections).toBe(0);
  });

  test("only a name's allowed addresses are tried, one after another", async () => {
    const site = await startSite(undefined, { host: '127.0.0.2' });
    const { dnsServers } = await startDns({ 'shop.test': ['127.0.0.3', '127.0.0.2'] });
    const readWith = (allowPrivate) =>
      openVisit({}, { client: newClient({ allowPrivate, dnsServers }) }).read(`http://shop.test:${site.port}/`);
    expect([await readWith(['127.0.0.3']), site.connections]).toEqual(['!connection', 0]);
    expect(await readWith(['127.0.0.0/8'])).toBe('ok');
  });
});

describe('names', () => {
  test('are looked up once for many connections, while a dead name holds up nothing', async () => {
    const site = await startSite(({ headers }) => ({ headers: { connection: 'close' }, body: headers.host }));
    const dead = Array.from({ length: 8 }, (_, n) => `dead${n}.test`);
    const dns = await startDns({
      'shop.test': ['127.0.0.1'],
      ...Object.fromEntries(dead.map((name) => [name, 'silent'])),
    });
    const { read } = openVisit({}, { client: newClient({ dnsServers: dns.dnsServers }) });
    let deadEnded = 0;
    for (const name of dead) read(`http://${name}/`).then(() => (deadEnded += 1));
    await until(() => dns.asked.length >= dead.length);
    const host = `shop.test:${site.port}`;
    expect(await Promise.all([read(`http://${host}/`), read(`http://${host}/`)])).toEqual([host, host]);
    expect(await read(`http://${host}/`)).toBe(host);
    expect([dns.asked.filter((name) => name === 'shop.test').length, deadEnded]).toEqual([1, 0]);
  });

  test('one that does not exist is final, and a failing name server is not', async () => {
    const { dnsServers } = await startDns({ 'broken.test': 'fail' });
    const { get } = openVisit({}, { client: newClient({ dnsServers }) });
    expect(await get('http://absent.test/')).toMatchObject({ code: 'dns', retryable: false });
    expect(await get('http://a.invalid/')).toMatchObject({ code: 'dns', retryable: false });
    expect(await get('http://broken.test/')).toMatchObject({ code: 'dns', retryable: true });
  });
});
