import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { Readable } from 'node:stream';
import { describe, expect, test } from '@jest/globals';
import { Agent, request } from 'undici';
import { RateLimit } from '../../../services/api/access.js';
import { LOOPBACK_NAMES, makeCertificate } from '../../packages/http/support/certificates.js';
import { runCli, startLongline, talkTo, useLongline } from '../../support/product.js';
import { describeWith } from '../../support/programs.js';

const OPEN_JOB = '{"open": true}';
const JSON_TYPE = { 'content-type': 'application/json' };

describe('without keys', () => {
  const longline = useLongline({ LONGLINE_MAX_BODY_BYTES: 2000 });
  const statusOf = async (route: string, headers: object, body?: string | Readable) => {
    const answer = await request(longline.url + route, {
      method: body === undefined ? 'GET' : 'POST',
      headers: { ...headers },
      body,
    });
    await answer.body.dump();
    return answer.statusCode;
  };

  test('a web page cannot drive the API', async () => {
    const id = await longline.submit({ open: true });
    const foreign = { origin: 'https://page.example' };
    expect({
      rebound: await statusOf('/api/jobs', { host: 'page.example:8080' }),
      lookalike: await statusOf('/api/jobs', { host: '127.0.0.1.page.example' }),
      foreign: await statusOf('/api/jobs', { ...JSON_TYPE, ...foreign }, OPEN_JOB),
      otherPort: await statusOf('/api/jobs', { ...JSON_TYPE, origin: 'http://127.0.0.1:1' }, OPEN_JOB),
      sandboxed: await statusOf(`/api/jobs/${id}/cancel`, { origin: 'null' }, ''),
      list: await statusOf(`/api/jobs/${id}/urls`, { 'content-type': 'text/plain', ...foreign }, 'a.example'),
      form: await statusOf('/api/jobs', { 'content-type': 'text/plain;application/json' }, OPEN_JOB),
    }).toEqual({ rebound: 403, lookalike: 403, foreign: 403, otherPort: 403, sandboxed: 403, list: 403, form: 415 });
    expect((await longline.client.list()).jobs).toMatchObject([{ id, state: 'running', counts: { total: 0 } }]);
    expect(await statusOf('/api/jobs', { ...JSON_TYPE, origin: longline.url }, OPEN_JOB)).toBe(202);
    expect(await statusOf('/api/jobs', { host: 'localhost:9000' })).toBe(200);
  });

  test('a JSON body past the limit gets a 413, with or without a length; a list has no limit', async () => {
    const large = JSON.stringify({ name: 'x'.repeat(3_000_000) });
    expect((await longline.call('POST', '/api/jobs', large, JSON_TYPE)).json.error).toMatchObject({
      code: 'too_large',
      message: expect.stringContaining('2000'),
    });
    expect(await statusOf('/api/jobs', JSON_TYPE, Readable.from([large]))).toBe(413);
    const id = await longline.submit({ open: true });
    await longline.client.pause(id);
    const list = Array.from({ length: 30_000 }, (_, n) => `http://127.0.0.1:9/${n % 25_000}`).join('\n');
    expect(await longline.client.addUrls(id, list)).toMatchObject({ added: 25_000, duplicates: 5000 });
  });

  test('it refuses to listen beyond loopback', async () => {
    expect(await runCli(['up'], { HOST: '0.0.0.0' })).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('LONGLINE_API_KEYS'),
    });
  });
});

describe('with keys', () => {
  const longline = useLongline({
    LONGLINE_API_KEYS: 'first, second,spent',
    LONGLINE_WORKER_KEYS: 'device',
    LONGLINE_RATE_LIMIT_PER_MINUTE: 20,
  });
  const statusOf = async (key: string, method: string, route: string, body?: object) =>
    (await talkTo(longline.url, key).call(method, route, body)).status;

  test.each([
    ['', 401, 401],
    ['firs', 401, 401],
    ['device', 401, 200],
    ['second', 200, 200],
  ])('the key "%s" gets %d for jobs and %d for work', async (key, forJobs, forWork) => {
    expect(await statusOf(key, 'GET', '/api/jobs')).toBe(forJobs);
    expect(await statusOf(key, 'POST', '/api/work/heartbeat', { device_id: 'd' })).toBe(forWork);
    expect([await statusOf(key, 'GET', '/API/jobs'), await statusOf(key, 'GET', '/readyz')]).toEqual([404, 200]);
  });

  test("past the rate a key gets a 429, and another's is not used up", async () => {
    const answers = await Promise.all(
      Array.from({ length: 40 }, () => talkTo(longline.url, 'spent').call('GET', '/api/jobs')),
    );
    const refused = answers.find(({ status }) => status === 429)!;
    expect([refused.json.error.code, Number(refused.headers.get('retry-after')) > 0]).toEqual(['rate_limited', true]);
    expect(await statusOf('first', 'GET', '/api/jobs')).toBe(200);
  });
});

test('a spent rate comes back evenly', () => {
  const limit = new RateLimit(2);
  for (const now of [0, 0]) limit.charge('a', now);
  expect(() => limit.charge('a', 29_000)).toThrow('more than 2 requests a minute');
  limit.charge('a', 30_001);
  expect(() => limit.charge('a', 30_002)).toThrow();
});

describeWith('openssl')('with a certificate', () => {
  test('the API speaks TLS', async () => {
    const dir = mkdtempSync(path.join(tmpdir(), 'longline-test-'));
    const [cert, key] = ['cert.pem', 'key.pem'].map((name) => path.join(dir, name));
    const certificate = makeCertificate('api', { names: LOOPBACK_NAMES });
    writeFileSync(cert, certificate.cert);
    writeFileSync(key, certificate.key);
    const longline = await startLongline({ LONGLINE_TLS_CERT_FILE: cert, LONGLINE_TLS_KEY_FILE: key });
    const dispatcher = new Agent({ connect: { ca: certificate.cert } });
    expect(longline.url).toMatch(/^https:/);
    expect(await (await request(`${longline.url}/readyz`, { dispatcher })).body.json()).toEqual({ status: 'ready' });
    expect((await runCli(['status'], { LONGLINE_URL: longline.url })).stderr).toContain('self-signed');
    expect((await runCli(['status'], { LONGLINE_URL: longline.url, NODE_EXTRA_CA_CERTS: cert })).status).toBe(0);
    await Promise.all([dispatcher.close(), longline.stop()]);
    rmSync(dir, { recursive: true });
  });
});
