import { describe, expect, test } from '@jest/globals';
import { parseInput } from '../../../packages/contracts/errors.js';
import { requestSchema } from '../../../packages/contracts/request-spec.js';
import { hasCredentials, maskRequest, needsLogin } from '../../../packages/contracts/secrets.js';

const parse = (request) => parseInput(requestSchema, request);
const post = (body) => ({ method: 'POST', body });

describe('the request spec', () => {
  test.each([
    [{ headers: { 'X-A': 'hunter2\r\nX-B: 1' } }, 'headers.X-A: a header value'],
    [{ headers: { 'X A': '1' } }, 'not a valid header name'],
    [{ headers: { a: '1', A: '2' } }, 'headers.A: given twice'],
    [{ headers: { 'Proxy-Authorization': 'hunter2' } }, 'go in its URL'],
    [{ userAgent: 'бот' }, 'userAgent: a header value'],
    [{ cookies: { a: 'hunter2; b=2' } }, 'cookies.a: a cookie value'],
    [{ cookies: { 'a=b': '1' } }, 'a cookie name'],
    [{ body: 'a=1' }, 'body: a GET or HEAD'],
    [{ encoding: 'utf-9' }, 'encoding: not an encoding'],
    [{ encoding: 'iso-2022-kr' }, 'encoding: not an encoding'],
    ...['proxy:3128', 'socks4://a:hunter2@proxy', 'http://proxy/path', 'http://'].map((url) => [
      { proxies: [url] },
      'proxies.0: must look',
    ]),
    [{ auth: { type: 'digest' } }, 'auth.type'],
    [{ auth: { type: 'basic', username: 'a:hunter2' } }, 'auth.username'],
    [{ auth: { type: 'bearer', token: 'Bearer hunter2' } }, 'auth.token: must be the token alone'],
    [
      { auth: { type: 'oauth2', tokenUrl: 'https://a:hunter2@b.test/', clientId: 'a', clientSecret: 'b' } },
      'auth.tokenUrl',
    ],
    [{ auth: { type: 'form', loginUrl: 'https://a.test/', fields: {} } }, 'auth.fields'],
    [{ tls: { ca: '/etc/ca.pem' } }, 'tls.ca: must be the text'],
    [{ tls: { ca: '-----BEGIN CERTIFICATE-----\nAAAA\n-----END CERTIFICATE-----' } }, 'tls.ca'],
    [{ tls: { pins: ['sha1/abc'] } }, 'tls.pins.0'],
  ])('%j is refused, without quoting a secret', (request, message) => {
    expect(() => parse(request)).toThrow(message);
    expect(() => parse(request)).not.toThrow('hunter2');
  });

  test("a browser's pasted headers are taken, without those about the connection", () => {
    const { headers } = parse({
      headers: { Accept: ' */* ', Connection: 'keep-alive', 'Content-Length': '3', TE: 'trailers' },
    });
    expect(headers).toEqual({ Accept: '*/*' });
  });
});

describe('secrets', () => {
  test.each([
    { cookies: { sid: 'hunter2' } },
    { headers: { 'X-Anything': 'hunter2' } },
    { headers: { authorization: 'hunter2' } },
    { proxies: ['http://hunter2@proxy.test:3128', 'socks5://a:hunter2@proxy.test'] },
    { auth: { type: 'basic', username: 'hunter2' } },
    { auth: { type: 'bearer', token: 'hunter2' } },
    {
      auth: {
        type: 'oauth2',
        tokenUrl: 'https://a.test/?key=hunter2',
        clientId: 'a',
        clientSecret: 'hunter2',
        params: { a: 'hunter2' },
      },
    },
    { auth: { type: 'form', loginUrl: 'https://a.test/', fields: { code: 'hunter2' } } },
    ...[
      'user=a&password=hunter2',
      'user%5Bpasswd%5D=hunter2',
      '{"login": {"apiKey" : "hunter2"}}',
      '{"token":"hunter2"}',
      '{"query":"{ login(password: \\"hunter2\\") }"}',
      '<wsse:Password Type="text">hunter2</wsse:Password>',
      '--b\r\nContent-Disposition: form-data; name="client_secret"\r\n\r\nhunter2',
    ].map(post),
  ])('%j has credentials, and its mask is a valid spec without them', (given) => {
    const request = parse(given);
    const masked = maskRequest(request);
    expect(hasCredentials(request)).toBe(true);
    expect(JSON.stringify(masked)).not.toContain('hunter2');
    expect(parse(masked)).toEqual(masked);
    expect(needsLogin(request)).toBe(['oauth2', 'form'].includes(given.auth?.type));
  });

  test.each([
    {},
    { headers: { 'Accept-Language': 'de', Referer: 'https://a.test/' }, proxies: ['http://proxy.test:3128'] },
    post('{"author":"a","passengers":2,"pageToken":"x","pinned":true,"q":"secret garden"}'),
  ])('%j has none, and is shown as it is', (given) => {
    expect([hasCredentials(parse(given)), maskRequest(parse(given))]).toEqual([false, parse(given)]);
  });
});
