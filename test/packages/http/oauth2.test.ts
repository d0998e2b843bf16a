import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from '@jest/globals';
import { loginWaitMs } from '../../../packages/politeness/login-wait.js';
import { newClient, openVisit } from './support/client.js';
import { redirect, startSite, until } from './support/servers.js';

const SECRET = 's3 cr+t';

async function startApi({ wants = 'basic', expiresIn = 3600, clientSecret = SECRET } = {}) {
  const state = { issued: 0, valid: new Set(), override: null };
  const issuer = await startSite(({ headers, body }) => {
    if (state.override) return state.override();
    const form = new URLSearchParams(body);
    const isKnown =
      wants === 'basic'
        ? headers.authorization === `Basic ${btoa('app:s3+cr%2Bt')}`
        : form.get('client_secret') === SECRET;
    if (!isKnown) return { status: 401, body: JSON.stringify({ error: 'invalid_client', error_description: body }) };
    const token = `t${(state.issued += 1)}`;
    state.valid.add(`Bearer ${token}`);
    return JSON.stringify({ access_token: token, token_type: 'bearer', expires_in: expiresIn });
  });
  const api = await startSite(({ url, headers: { authorization } }) => {
    if (url === '/away') return redirect(`${issuer.origin}/elsewhere`);
    return state.valid.has(authorization) && url !== '/never' ? authorization : { status: 401 };
  });
  const auth = {
    type: 'oauth2',
    tokenUrl: `${issuer.origin}/token`,
    clientId: 'app',
    clientSecret,
    scope: 'read',
    params: { audience: 'api' },
  };
  const open = (options = {}) => openVisit({ auth }, { own: [api.origin], jobId: 'job', ...options });
  return { state, issuer, url: api.origin, api, open };
}

test('one token serves pages at once, other visits and other workers', async () => {
  const { issuer, url, open } = await startApi();
  const client = newClient();
  const [first, second] = [open({ client }), open({ client })];
  expect(await Promise.all([first, first, second].map(({ read }) => read(url)))).toEqual(Array(3).fill('Bearer t1'));
  expect(first.turns.taken + second.turns.taken).toBe(4);
  const elsewhere = open({ session: first.changes() });
  expect([await elsewhere.read(url), elsewhere.changes()]).toEqual(['Bearer t1', []]);
  expect(first.changes()).toMatchObject([{ site: '' }]);
  expect(issuer.requests).toMatchObject([
    { method: 'POST', body: 'grant_type=client_credentials&scope=read&audience=api' },
  ]);
});

test('a server that wants the secret in the body gets it there from then on', async () => {
  const { state, issuer, url, open } = await startApi({ wants: 'body' });
  const { read } = open();
  await read(url);
  state.valid.clear();
  expect([await read(url), issuer.requests.length]).toEqual(['Bearer t2', 3]);
});

test('a token is renewed before it runs out', async () => {
  const { url, open } = await startApi({ expiresIn: '0.05' });
  const { read } = open();
  expect([await read(url), await sleep(60).then(() => read(url))]).toEqual(['Bearer t1', 'Bearer t2']);
});

test('a revoked token is renewed once for all the pages that met it', async () => {
  const { state, url, open } = await startApi();
  const { read } = open();
  await read(url);
  state.valid.clear();
  expect(await Promise.all(Array.from({ length: 8 }, () => read(url)))).toEqual(Array(8).fill('Bearer t2'));
});

test('a page that refuses a fresh token fails, without a loop', async () => {
  const { state, url, open } = await startApi();
  expect(await open().get(`${url}/never`)).toMatchObject({ code: 'auth', status: 401, retryable: false });
  expect(state.issued).toBe(1);
});

test('the token does not follow a redirect', async () => {
  const { issuer, url, open } = await startApi();
  await open().get(`${url}/away`);
  expect([issuer.requests[1].url, issuer.requests[1].headers.authorization]).toEqual(['/elsewhere', undefined]);
});

test('a wrong secret is final, is not tried for each page, and is in no message', async () => {
  const { issuer, api, url, open } = await startApi({ clientSecret: 'hunter2' });
  const { get, changes } = open();
  const refusal = {
    code: 'auth',
    retryable: false,
    message: 'could not log in: the token endpoint answered 401 invalid_client',
  };
  expect([await get(url), await get(url)]).toMatchObject([refusal, refusal]);
  expect([issuer.requests.length, api.requests.length, changes()]).toEqual([2, 0, []]);
});

test('a token endpoint that is down is retried', async () => {
  const { state, url, open } = await startApi();
  const { get, read } = open();
  state.override = () => ({ status: 503 });
  expect(await get(url)).toMatchObject({ code: 'auth', retryable: true, status: null });
  state.override = null;
  expect(await read(url)).toBe('Bearer t1');
});

test('when the page that logs in is called off, another takes over', async () => {
  const { state, issuer, url, open } = await startApi();
  const { get, read } = open();
  const controller = new AbortController();
  state.override = () => undefined;
  const leader = get(url, { signal: controller.signal });
  await until(() => issuer.requests.length === 1);
  const follower = read(url);
  state.override = null;
  controller.abort('stop');
  await expect(leader).rejects.toBe('stop');
  expect(await follower).toBe('Bearer t1');
});

test.each([307, 308])("a token endpoint's %i on its own origin is followed, with the body", async (status) => {
  const { state, issuer, url, open } = await startApi();
  state.override = () => ((state.override = null), redirect('/v2/token', status));
  expect(await open().read(url)).toBe('Bearer t1');
  expect(issuer.requests[1]).toMatchObject({ url: '/v2/token', method: 'POST', body: issuer.requests[0].body });
});

test('the secret follows no redirect to another origin, and no endless one', async () => {
  const { state, api, url, open } = await startApi();
  state.override = () => redirect(`${url}/token`, 307);
  expect(await open().get(url)).toMatchObject({ code: 'auth', message: expect.stringContaining('auth.tokenUrl') });
  state.override = () => redirect('/token', 308);
  expect([await open().read(url), api.requests]).toEqual(['!auth', []]);
});

test("a token endpoint's Retry-After holds for other pages, and is passed on in the session", async () => {
  const { state, issuer, url, open } = await startApi();
  state.override = () => ({ status: 429, headers: { 'retry-after': '600' } });
  const client = newClient();
  const [first, second] = [open({ client }), open({ client })];
  await first.get(url);
  expect((await second.get(url)).retryAfterMs).toBeGreaterThan(500_000);
  expect(issuer.requests).toHaveLength(1);
  expect(loginWaitMs(first.changes())).toBeGreaterThan(500_000);
});
