import { describe, expect, test } from '@jest/globals';
import { encodeForm, readForms } from '../../../packages/http/session/html-forms.js';
import { openVisit } from './support/client.js';
import { redirect, startSite } from './support/servers.js';

const formFor = (csrf, action) => `<meta charset="utf-8"><form action="/search"><input name="q"></form>
  <form action="/join"><input name="user"><input name="email"><input type="password" name="pw"><input type="password" name="pw2"></form>
  <form method="post" action="${action}"><input type="hidden" name="csrf" value="${csrf}&amp;">
  <input name="user"><input type="password" name="pw"><button name="go" value="1">Log in</button></form>`;

/** Like PHP's sessions: any request without a known cookie starts one, and a form's token belongs to its session. */
async function startShop({ whenOut = () => redirect('/login?next=1'), action = '/session' } = {}) {
  const sessions = new Map();
  const shop = { sessions, logins: 0, made: 0 };
  const site = await startSite(({ url, headers, body }, response) => {
    let id = /sid=(\d+)/.exec(headers.cookie)?.[1];
    if (!sessions.has(id)) {
      sessions.set((id = String((shop.made += 1))), false);
      response.setHeader('set-cookie', `sid=${id}; Path=/; HttpOnly`);
    }
    if (url.startsWith('/login')) return formFor(id, action);
    if (url === '/session') {
      if (body !== `csrf=${id}%26&go=1&user=ann&pw=p%C3%A4+ss` || !headers.referer) return formFor(id, action);
      sessions.set(id, true);
      shop.logins += 1;
      return redirect('/home', 303);
    }
    if (url === '/expired') return formFor(id, action);
    if (!sessions.get(id)) return whenOut(formFor(id, action));
    if (url === '/account') return '<form method="post"><input type="password" name="pw"></form>';
    return url === '/admin' ? { status: 403 } : `private ${url}`;
  });
  const auth = { type: 'form', loginUrl: `${site.origin}/login`, fields: { user: 'ann', pw: 'pä ss' } };
  const open = (more = {}, options = {}) =>
    openVisit({ auth: { ...auth, ...more } }, { own: [site.origin], ...options });
  return Object.assign(shop, site, { open });
}

describe('form login', () => {
  test('sends the hidden fields, takes a turn for each request, and serves another worker', async () => {
    const shop = await startShop();
    const { read, turns, changes } = shop.open();
    expect(await read(`${shop.origin}/a`)).toBe('private /a');
    expect([shop.paths(), turns.taken]).toEqual([['/login', '/session', '/home', '/a'], 4]);
    expect(await shop.open({}, { session: changes() }).read(`${shop.origin}/b`)).toBe('private /b');
    expect(shop.logins).toBe(1);
    expect(JSON.stringify(changes())).not.toContain('pä');
  });

  test.each([
    ['a redirect to the form', () => redirect('/login?next=1'), {}],
    ['a redirect to another page with the form', () => redirect('/expired'), {}],
    ['the form in place of the page', (form) => form, {}],
    ['401', () => ({ status: 401 }), {}],
    ['403', () => ({ status: 403 }), {}],
    ['a given text', () => 'Please sign in', { loggedOutText: 'sign in' }],
  ])('is repeated, once for many pages, after %s', async (_name, whenOut, more) => {
    const shop = await startShop({ whenOut });
    const { read } = shop.open(more);
    await read(shop.origin);
    shop.sessions.clear();
    const paths = ['/1', '/2', '/3', '/4', '/5', '/6'];
    expect(await Promise.all(paths.map((path) => read(shop.origin + path)))).toEqual(
      paths.map((path) => `private ${path}`),
    );
    expect(shop.logins).toBe(2);
  });

  test('a forbidden page, a password form and the login page itself are what they are', async () => {
    const shop = await startShop();
    const { get } = shop.open();
    expect([
      (await get(`${shop.origin}/account`)).status,
      (await get(`${shop.origin}/account`)).status,
      shop.logins,
    ]).toEqual([200, 200, 1]);
    expect(await get(`${shop.origin}/admin`)).toMatchObject({ code: 'http_status', status: 403 });
    expect(await get(`${shop.origin}/login`)).toMatchObject({ kind: 'response', status: 200 });
  });

  test('a wrong password is final and is sent once', async () => {
    const shop = await startShop();
    const { get } = shop.open({ fields: { user: 'ann', pw: 'hunter2' } });
    const outcomes = [...(await Promise.all([get(shop.origin), get(shop.origin)])), await get(shop.origin)];
    expect(outcomes).toMatchObject(
      Array(3).fill({ code: 'auth', retryable: false, message: expect.stringContaining('auth.fields') }),
    );
    expect(shop.paths()).toEqual(['/login', '/session']);
    expect(JSON.stringify(outcomes)).not.toContain('hunter2');
  });

  test('the login page is never passed off as the page that was asked for', async () => {
    const site = await startSite(({ url, method }) =>
      method === 'POST' ? 'welcome' : url === '/login' ? formFor(1, '') : redirect('/login'),
    );
    const auth = { type: 'form', loginUrl: `${site.origin}/login`, fields: { user: 'a', pw: 'b' } };
    expect(await openVisit({ auth }, { own: [site.origin] }).read(`${site.origin}/a`)).toBe('!auth');
  });

  test('a page without a form is named as the cause', async () => {
    const shop = await startShop({ whenOut: () => 'nothing here' });
    const outcome = await shop.open({ loginUrl: `${shop.origin}/other` }).get(shop.origin);
    expect(outcome).toMatchObject({ code: 'auth', message: expect.stringContaining('has no form') });
  });

  test('the password goes to another origin only when that is trusted', async () => {
    const other = await startSite();
    const shop = await startShop({ action: other.origin });
    expect(await shop.open().get(shop.origin)).toMatchObject({
      code: 'auth',
      message: expect.stringContaining('auth.trustOrigins'),
    });
    expect(other.requests).toEqual([]);
    await shop.open({ trustOrigins: [other.origin] }).get(shop.origin);
    expect(other.requests[0].body).toContain('user=ann');
  });
});

describe('forms', () => {
  test('send what a browser would', () => {
    const html = `<base href="/app/"><table><form id="f" action="in"><tr><td>
      <input type="HIDDEN" name="a" value="1"><input name="off" value="1" disabled>
      <input type="checkbox" name="no"><input type="checkbox" name="yes" checked>
      <select name="s"><option>one<option selected> two </select><textarea name="t">x&lt;y</textarea>
      <button type="button" name="eye"></button><input type="submit" name="go" value="Go"><input type="submit" name="stop">
      </td></tr></form></table><input form="f" name="far" value="2"><input name="stray">`;
    const [{ action, values }] = readForms(html, new URL('http://a.test/x/y'));
    expect([action.href, encodeForm(values, 'utf-8')]).toEqual([
      'http://a.test/app/in',
      'a=1&yes=on&s=two&t=x%3Cy&go=Go&far=2',
    ]);
  });

  test("are sent in their page's encoding", () => {
    expect(encodeForm([['pw', 'ä €+%']], 'windows-1252')).toBe('pw=%E4+%80%2B%25');
  });
});

describe('the button that is pressed', () => {
  const SEARCH = '<input name="q"><input type="submit" name="search" value="Go">';
  const LOGIN = '<input name="user"><input type="password" name="pw">';
  const TWO = '<button name="cancel" value="1">No</button><button name="login" value="2">Yes</button>';
  const CHOICE = '<button name="do" value="join" formaction="/join"></button><button name="do" value="in"></button>';

  test.each([
    ['the named one', SEARCH + LOGIN + TWO, { login: '2' }, '/in q=&login=2&user=u&pw=p'],
    [
      'a named one that only scripts press',
      `${LOGIN + TWO}<input type="button" name="js">`,
      { js: 'x' },
      '/in js=x&user=u&pw=p',
    ],
    ['a named image', `${LOGIN + TWO}<input type="image" name="go">`, { go: '' }, '/in go.x=1&go.y=1&go=&user=u&pw=p'],
    ['by its value, among those of one name', LOGIN + CHOICE, { do: 'in' }, '/in do=in&user=u&pw=p'],
    ['to its own action', LOGIN + CHOICE, { do: 'join' }, '/join do=join&user=u&pw=p'],
    [
      'with none named, the first after the password',
      `${SEARCH + LOGIN}<button name="in">`,
      {},
      '/in q=&in=&user=u&pw=p',
    ],
  ])('is %s', async (_, controls, button, expected) => {
    const site = await startSite(({ url }) => (url === '/login' ? `<form action="/in">${controls}</form>` : 'ok'));
    const auth = { type: 'form', loginUrl: `${site.origin}/login`, fields: { ...button, user: 'u', pw: 'p' } };
    await openVisit({ auth }, { own: [site.origin] }).read(site.origin);
    const { url, body } = site.requests.find(({ method }) => method === 'POST');
    expect(`${url} ${body}`).toBe(expected);
  });
});
