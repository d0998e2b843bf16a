// How a connection gets out: by the operator's proxy, and to which of a name's addresses.
import { networkInterfaces } from 'node:os';
import { describe, expect, test } from '@jest/globals';
import { requestSchema } from '../../../packages/contracts/request-spec.js';
import { readSettings } from '../../../packages/runtime/settings.js';
import { matchesAnyHost } from '../../../packages/web/urls/host-list.js';
import { newClient, openVisit } from './support/client.js';
import { startDns } from './support/dns.js';
import { startHttpProxy, startSocksProxy } from './support/proxies.js';
import { redirect, startSite } from './support/servers.js';

describe("the operator's proxy", () => {
  test.each([startHttpProxy, startSocksProxy])(
    'carries pages, posts and sockets, from a private address',
    async (start) => {
      const [site, proxy] = [await startSite(), await start({ login: 'ann:pw' })];
      const client = newClient({ allowPrivate: [], proxy: proxy.origin.replace('//', '//ann:pw@') });
      const url = `http://shop.invalid:${site.port}/`;
      expect(await openVisit({}, { client }).read(url)).toBe('ok');
      expect(await client.post({ url, headers: {}, body: '', timeoutMs: 20_000 })).toMatchObject({ status: 200 });
      (
        await client.connect({ jobId: 'job', request: requestSchema.parse({}), host: 'shop.invalid', port: site.port })
      ).destroy();
      expect(proxy.asked).toHaveLength(3);
    },
  );

  test("is no way round the guard, for a site or for a job's own proxy", async () => {
    const [site, proxy, own] = [await startSite(), await startHttpProxy(), await startHttpProxy()];
    const client = newClient({ allowPrivate: [], proxy: proxy.origin });
    expect(await openVisit({}, { client }).read(site.origin)).toBe('!blocked_address');
    const url = `http://shop.invalid:${site.port}/`;
    expect(await openVisit({ proxies: [own.origin] }, { client }).read(url)).toBe('!blocked_address');
    expect([proxy.asked, own.asked]).toEqual([[], []]);
  });

  test("gives way to a job's own, and is skipped hop by hop", async () => {
    const [outer, proxy, own] = [await startSite(), await startHttpProxy(), await startHttpProxy()];
    const inner = await startSite(() => redirect(outer.origin), { host: '127.0.0.2' });
    const client = newClient({ proxy: proxy.origin, noProxy: ['127.0.0.2'] });
    expect(await openVisit({}, { client }).read(inner.origin)).toBe('ok');
    expect(await openVisit({ proxies: [own.origin] }, { client }).read(`${outer.origin}/own`)).toBe('ok');
    expect([proxy.asked, own.asked]).toEqual([[`GET ${outer.origin}/`], [`GET ${outer.origin}/own`]]);
  });

  test.each([
    ['Corp.example', ['corp.example', 'a.corp.example', 'corp.example.'], ['mycorp.example', 'example']],
    ['.corp.example, *.lan', ['corp.example', 'a.b.corp.example', 'nas.lan'], ['plan']],
    ['corp.example:80,other.example:8080', ['corp.example'], ['other.example']],
    ['10.0.0.0/8,fd00::/8', ['10.1.2.3', '[fd00::1]'], ['11.0.0.1', '10.example', '[::1]']],
    ['::1,[::2]:80,127.0.0.1', ['[::1]', '[::2]', '127.0.0.1'], ['127.0.0.11']],
    ['bücher.example', ['xn--bcher-kva.example'], []],
    ['*', ['any.example'], []],
  ])('LONGLINE_NO_PROXY=%s', (text, skipped, proxied) => {
    const matches = matchesAnyHost(readSettings({ LONGLINE_NO_PROXY: text }).LONGLINE_NO_PROXY);
    expect([...skipped, ...proxied].filter((host) => matches(host, 80))).toEqual(skipped);
  });

  test('a wrong setting is named, without its password', () => {
    expect(() => readSettings({ LONGLINE_PROXY: 'ann:hidden@proxy:3128' })).toThrow(/^(?!.*hidden).*LONGLINE_PROXY/);
    expect(() => readSettings({ LONGLINE_NO_PROXY: 'http://corp.example/' })).toThrow('LONGLINE_NO_PROXY');
  });
});

const hasIpv6 = Object.values(networkInterfaces()).some((own) => own.some(({ address }) => address === '::1'));

(hasIpv6 ? test : test.skip).each([
  ['refuses', ['127.0.0.0/8', '::1']],
  ['is not allowed', ['::1']],
])('an IPv6 address that is answered late is tried when IPv4 %s', async (_, allowPrivate) => {
  const { port } = await startSite(() => ({ body: 'ok', headers: { connection: 'close' } }), { host: '::1' });
  const { dnsServers } = await startDns({ 'shop.test': ['127.0.0.9'] }, { lateV6Ms: 200 });
  const { read } = openVisit({}, { client: newClient({ allowPrivate, dnsServers }) });
  expect([await read(`http://shop.test:${port}/`), await read(`http://shop.test:${port}/`)]).toEqual(['ok', 'ok']);
});
