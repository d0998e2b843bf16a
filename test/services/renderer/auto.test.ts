import { expect, test } from '@jest/globals';
import { pathOf, runCli, startLongline, useLongline } from '../../support/product.js';
import { describeWith } from '../../support/programs.js';
import { redirect, startSite } from '../../support/web.js';

const SHELL = `<div id=root></div><script>root.innerHTML = '<p>built'</script>`;
const extract = { fields: { p: 'p' } };

test('with no browser the plain result stands, and the command says why', async () => {
  const site = await startSite({ '/': SHELL });
  const args = ['scrape', site.origin, '--render', 'auto', '--field', 'p=p', '--format', 'ndjson'];
  const { stdout, stderr, status } = await runCli(args, { LONGLINE_BROWSER_PATH: '/no/such/browser' });
  expect([status, JSON.parse(stdout)]).toMatchObject([0, { data: { p: null }, rendered: false }]);
  expect(stderr).toContain('no renderer is running');
});

test('an urgent job whose many hosts wait for a renderer keeps no other job from the fetchers', async () => {
  const longline = await startLongline({ LONGLINE_RENDER_CONCURRENCY: 0, LONGLINE_FETCH_CONCURRENCY: 1 });
  const sites = await Promise.all(Array.from({ length: 25 }, () => startSite({ '/': '<p>served' })));
  const [other, ...urls] = sites.map(({ origin }) => origin);
  const auth = { type: 'browser', loginUrl: urls[0], actions: [{ click: 'button' }] };
  await longline.submit({ urls, priority: 5, request: { auth } });
  expect((await longline.run({ urls: [other], extract })).results).toMatchObject([{ data: { p: 'served' } }]);
  await longline.stop();
});

describeWith('chromium')('a job that uses a browser only where it must', () => {
  const longline = useLongline();
  const auto = { retries: 0, render: { auto: true, waitFor: 0 } };

  test('renders what came out empty, at the pace and within one attempt', async () => {
    const site = await startSite({
      '/a/served': '<h1>Tea</h1><p>served</p><script></script>',
      '/b/shell': SHELL,
      '/c/part': `<h1>Tea</h1><script>document.write('<p>built')</script>`,
      '/d/still': '<h1>Tea</h1>',
    });
    const urls = Object.keys(site.routes).map((path) => site.origin + path);
    const politeness = { delayMs: 150, robots: false };
    const { results } = await longline.run({
      urls,
      request: auto,
      politeness,
      extract: { fields: { p: { css: 'p', required: true } } },
    });
    expect(results.map(({ data, rendered, attempts }) => [data?.p, rendered, attempts])).toEqual([
      ['served', false, 1],
      ['built', true, 1],
      ['built', true, 1],
      [undefined, false, 1],
    ]);
    const gaps = site.requests.slice(1).map(({ at }, index) => at - site.requests[index].at);
    expect([gaps.length, Math.min(...gaps) > 100]).toEqual([5, true]);
  });

  test('learns which parts of a site need it, and which are simply empty', async () => {
    const site = await startSite({
      '*': ({ path }) => (path.startsWith('/app') ? SHELL : '<h1>None</h1><script></script>'),
    });
    const urls = [`${site.origin}/empty/{1..40}`, `${site.origin}/app/{1..10}`];
    const { results } = await longline.run({ urls, request: auto, extract });
    const [app, empty] = ['/app', '/empty'].map((part) => results.filter((result) => pathOf(result).startsWith(part)));
    expect(app.map(({ data }) => data.p)).toEqual(Array(10).fill('built'));
    expect(site.paths().filter((path) => path.startsWith('/app')).length).toBeLessThan(19);
    expect(empty.filter(({ rendered }) => rendered).length).toBeLessThan(15);
  });

  test('sends a POST once, and lets the plain page stand when the browser fails on it', async () => {
    const site = await startSite({ '/post': `${SHELL}<input>`, '/still': '<h1>Tea</h1><input type=checkbox>' });
    const urls = [{ url: `${site.origin}/post`, method: 'POST', body: 'q=tea' }, `${site.origin}/still`];
    const render = { ...auto.render, actions: [{ fill: 'input', value: 'tea' }] };
    const { job, results } = await longline.run({ urls, request: { render }, extract });
    expect(results).toMatchObject([
      { data: { p: 'built' }, rendered: true },
      {
        data: { p: null },
        rendered: false,
        attempts: 1,
        warnings: [expect.stringMatching(/^not rendered: .*actions\.0/)],
      },
    ]);
    expect([site.hits('/post'), job.notices.map(({ code }) => code)]).toEqual([1, ['render_failed']]);
  });

  test('is what a plain job is told of when it meets a shell', async () => {
    const site = await startSite({ '/': SHELL });
    const { job } = await longline.run({ urls: [site.origin], extract });
    expect(job.notices).toContainEqual({ code: 'empty_shell', count: 1, message: expect.stringContaining('"auto"') });
  });

  test('takes hash routes for pages, as start URLs and as links, and other fragments not', async () => {
    const site = await startSite({
      '/old': redirect('/#/new'),
      '/': `<h2 id=top></h2><p id=route></p><a href=#/pen></a><a href=#!ink></a><a href=#top></a><a id=own></a>
        <script>route.textContent = location.hash; own.href = location.hash + '?id=top'</script>`,
    });
    const spec = { urls: [`${site.origin}/#/start`], follow: {}, extract };
    const [{ results }, plain, moved] = await Promise.all([
      longline.run({ ...spec, request: auto }),
      longline.run(spec),
      longline.run({ urls: [`${site.origin}/old`], request: auto, extract }),
    ]);
    expect(moved.results).toMatchObject([{ finalUrl: `${site.origin}/#/new`, data: { p: '#/new' } }]);
    expect(results.map((result) => [pathOf(result), result.data.p])).toEqual([
      ['/#!ink', '#!ink'],
      ['/#/pen', '#/pen'],
      ['/#/start', '#/start'],
    ]);
    expect(plain.results.map(pathOf)).toEqual(['/']);
  });

  /** Each session serves four pages. */
  async function startMembersSite() {
    let [session, pagesLeft] = [0, 0];
    return startSite({
      '/login': `<input id=user><button onclick="hidden = true; pw.hidden = false">Next</button><input id=pw type=password hidden>
        <script>pw.onkeydown = async ({ key }) => key === 'Enter' &&
          (await fetch('/session', { method: 'POST', body: user.value + pw.value })).ok && (document.body.innerHTML = '<h1>In')</script>`,
      '/session': ({ body }) => {
        if (body !== 'annhunter2') return { status: 401 };
        pagesLeft = 4;
        return { headers: { 'set-cookie': `sid=${++session}; HttpOnly` } };
      },
      '*': ({ headers }) =>
        headers.cookie === `sid=${session}` && pagesLeft-- > 0 ? '<p>private' : redirect('/login'),
    });
  }

  function loggingIn(origin: string, password: string, last: object[]) {
    const steps = [
      { fill: '#user', value: 'ann' },
      { click: 'button' },
      { fill: '#pw', value: password },
      { press: 'Enter' },
    ];
    const auth = { type: 'browser', loginUrl: `${origin}/login`, actions: [...steps, ...last] };
    return { urls: [`${origin}/{1..7}`], request: { retries: 0, auth }, extract };
  }

  test('logs in by script once for each session, or gives up after a few tries, and shows no password', async () => {
    const [site, refusing] = [await startMembersSite(), await startMembersSite()];
    const [right, wrong] = await Promise.all([
      longline.run(loggingIn(site.origin, 'hunter2', [{ wait: 'h1' }])),
      longline.run(loggingIn(refusing.origin, 'hunter3', [{ fill: 'button:not([hidden]), body', value: 'hunter3' }])),
    ]);
    expect(right.results).toMatchObject(Array(7).fill({ data: { p: 'private' }, rendered: false, attempts: 1 }));
    expect(site.hits('/session')).toBe(2);
    const error = { code: 'auth', message: expect.stringMatching(/could not log in, in 3 tries: .*actions\.4/) };
    expect(wrong.results).toMatchObject(Array(7).fill({ error }));
    expect(wrong.job.notices).toMatchObject([{ code: 'login_failed', count: 7 }]);
    expect(refusing.paths().sort().join()).toBe('/login,/login,/login,/session,/session,/session');
    expect(JSON.stringify([right, wrong, longline.logs])).not.toContain('hunter');
  });
});
