import { describe, expect, test } from '@jest/globals';
import { pathOf, sql, useLongline } from '../../support/product.js';
import { json, links, redirect, startSite } from '../../support/web.js';

const longline = useLongline();
const echo = ({ method, path, body, headers }) => json({ method, path, body, mark: headers['x-mark'] ?? null });
const WHOLE = { fields: { method: 'method', path: 'path', body: 'body', mark: 'mark' } };
const rowsOf = (results) => results.flatMap(({ data }) => data ?? []);

describe('requests', () => {
  test('one is known by its method, URL and body, and the first meta stands', async () => {
    const { origin } = await startSite({ '*': echo });
    const url = `${origin}/s`;
    const { results } = await longline.run({
      urls: [
        url,
        { url, meta: { late: true } },
        { url, method: 'POST', body: 'a=1', meta: { n: 1 } },
        { url, method: 'POST', body: 'a=1', meta: { n: 2 } },
        { url, method: 'POST', body: 'a=2', headers: { 'X-Mark': 'own' } },
      ],
      extract: WHOLE,
    });
    const seen = results.map(({ data, meta, method }) => [method, data.body, data.mark, meta]);
    expect(seen.sort((a, b) => a[1].localeCompare(b[1]))).toEqual([
      [undefined, '', null, {}],
      ['POST', 'a=1', null, { n: 1 }],
      ['POST', 'a=2', 'own', {}],
    ]);
  });

  test("a row's text stays text in a URL, a form, a JSON string and a header", async () => {
    const site = await startSite({ '*': echo });
    const text = 'a&b="c"/d #é';
    const rows = [{ text }];
    const url = `${site.origin}/{{text}}?q={{text}}`;
    await longline.run({
      rows,
      template: { url, method: 'POST', body: 'q={{text}}', headers: { 'X-Mark': '{{text}}' } },
    });
    await longline.run({ rows, template: { url, method: 'POST', body: '{"q": "{{text}}"}' } });
    const [form, posted] = site.requests.filter(({ method }) => method === 'POST');
    const { pathname, searchParams } = new URL(form.path, site.origin);
    expect([decodeURIComponent(pathname), searchParams.get('q')]).toEqual([`/${text}`, text]);
    expect([new URLSearchParams(form.body).get('q'), form.headers['x-mark']]).toEqual([text, text]);
    expect(JSON.parse(posted.body)).toEqual({ q: text });
  });

  test('a code with leading zeros is a string in JSON, and a password is masked whatever its column is called', async () => {
    const site = await startSite({ '*': echo });
    const { job, results } = await longline.run({
      template: { url: site.origin, method: 'POST', body: '{"password": "{{word}}", "sku": {{sku}}, "n": {{n}}}' },
      rows: [{ word: 'hush', sku: '007', n: '0.5' }],
    });
    expect(JSON.parse(site.requests.at(-1).body)).toEqual({ password: 'hush', sku: '007', n: 0.5 });
    expect([results[0].meta, job.spec.rows[0]]).toEqual(Array(2).fill({ word: '***', sku: '007', n: '0.5' }));
  });

  test("a streamed list fills the template, and its columns end the CSV's", async () => {
    const { origin } = await startSite({ '*': echo });
    const id = await longline.submit({
      open: true,
      template: { url: `${origin}/s?q={{Term}}` },
      extract: { fields: { path: 'path' } },
    });
    await longline.call('POST', `/api/jobs/${id}/urls`, '```csv\nterm;who\ngreen tea;=A\n```\n', {
      'content-type': 'text/csv',
    });
    await longline.client.close(id);
    await longline.finish(id);
    const [header, row, end] = (await longline.call('GET', `/api/jobs/${id}/results?format=csv`)).text.split('\r\n');
    expect(header).toBe('url,path,finalUrl,outcome,status,error,warnings,fetchedAt,meta.term,meta.who');
    expect(row).toMatch(/,\/s\?q=green%20tea,.*,green tea,'=A$/);
    expect(end).toBe('');
  });

  test('links inherit meta and name their page, through a retry and a re-extraction', async () => {
    const { origin } = await startSite({
      '/': links('/a'),
      '/a': (_, nth) => (nth === 1 ? { status: 404 } : '<h1>A</h1>'),
    });
    const id = await longline.submit({ urls: [{ url: origin, meta: { who: 'A' } }], follow: {}, keepBody: true });
    const trail = ({ results }) => results.map(({ meta, foundOn, outcome }) => [meta, foundOn, outcome])[1];
    expect(trail(await longline.finish(id))).toEqual([{ who: 'A' }, `${origin}/`, 'failed']);
    await longline.client.retry(id);
    expect(trail(await longline.finish(id))).toEqual([{ who: 'A' }, `${origin}/`, 'succeeded']);
    const again = await longline.client.reextract(id, { extract: { fields: { name: 'h1' } } });
    expect(trail(await longline.finish(again.id))).toEqual([{ who: 'A' }, `${origin}/`, 'succeeded']);
  });

  test('own headers and bodies are stored in no table as they are, and survive a retry', async () => {
    const site = await startSite({ '/s': (hit, nth) => (nth === 1 ? { status: 404 } : echo(hit)) });
    const request = {
      url: `${site.origin}/s`,
      method: 'POST',
      body: 'password=hush-1',
      headers: { 'X-Mark': 'hush-2' },
    };
    const id = await longline.submit({ urls: [request], extract: { fields: { method: 'method' } } });
    const { job, results } = await longline.finish(id);
    const tables = await sql(longline.env, 'SELECT tablename FROM pg_tables WHERE schemaname = current_schema()');
    const stored = await Promise.all(tables.map(({ tablename }) => sql(longline.env, `TABLE "${tablename}"`)));
    const asText = (_, value) => (value?.type === 'Buffer' ? `${Buffer.from(value)}` : value);
    expect(JSON.stringify([job, results, stored], asText)).not.toContain('hush');
    await longline.client.retry(id);
    await longline.finish(id);
    expect(site.requests.at(-1)).toMatchObject({ body: request.body, headers: { 'x-mark': 'hush-2' } });
  });

  test('a schedule tells POSTs to one URL apart, and keeps their meta', async () => {
    let price = 1;
    const { origin } = await startSite({ '/s': ({ body }) => json({ price: body === 'sku=2' ? price : 0 }) });
    const job = {
      template: { url: `${origin}/s`, method: 'POST', body: 'sku={{sku}}' },
      rows: [{ sku: '1' }, { sku: '2' }],
      extract: { fields: { price: 'price' } },
      politeness: { delayMs: 0 },
    };
    const { json: schedule } = await longline.call('POST', '/api/schedules', { cron: '0 0 1 1 *', job });
    const run = async () => longline.finish((await longline.call('POST', `/api/schedules/${schedule.id}/run`)).json.id);
    await run();
    price = 2;
    const kinds = (await run()).results.map(({ meta, change }) => [meta.sku, change.kind]);
    expect(Object.fromEntries(kinds)).toEqual({ 1: 'same', 2: 'changed' });
  });

  test.each([
    [{ template: { url: 'http://127.0.0.1/{{term}}' }, rows: [{ word: 'a' }] }, /\{\{term\}\}.*"word"/],
    [
      { extract: { each: 'li', detail: { link: { css: 'a', type: 'number' }, fields: { a: 'b' } } } },
      /must give one URL/,
    ],
    [{ follow: { next: { body: 'page', step: 1 } } }, /GET request has no body/],
    [{ template: { url: 'http://127.0.0.1/', headers: { A: '{{a}}' } }, rows: [{ a: 1 }, { a: 2 }] }, /would be one/],
    [{ plugin: { name: '../up' } }, /with no path/],
    [{ urls: [{ url: 'http://127.0.0.1/', meta: { text: 'x'.repeat(70_000) } }] }, /over 65536 characters/],
  ])('bad input is refused by its cause (%#)', async (spec, cause) => {
    const answer = await longline.call('POST', '/api/jobs', { urls: ['http://127.0.0.1/'], ...spec });
    expect([answer.status, answer.json.error.message]).toEqual([400, expect.stringMatching(cause)]);
  });
});

describe('list to detail', () => {
  const item = (name: string, href?: string) => `<li><b>${name}</b>${href ? links(href) : ''}</li>`;
  const extract = { each: 'li', fields: { name: 'b' }, detail: { link: 'a@href', fields: { sku: 'i' } } };

  test('no record is lost to a missing link, a failing page or the page limit', async () => {
    const { origin } = await startSite({
      '/': item('a', '/a') + item('again', '/a') + item('none') + item('broken', '/broken') + item('late', '/late'),
      '/a': '<i>1</i>',
    });
    const { results, job } = await longline.run({ urls: [origin], extract, follow: { selector: 'x', maxPages: 3 } });
    expect(results.map((result) => [pathOf(result), result.outcome, result.data])).toEqual([
      ['/', 'succeeded', [{ name: 'none' }, { name: 'late' }]],
      ['/a', 'succeeded', { name: 'a', sku: '1' }],
      ['/broken', 'failed', { name: 'broken' }],
    ]);
    expect(job.limitsReached).toEqual(['maxPages']);
  });

  test('it goes to any depth, across redirects and hosts', async () => {
    const other = await startSite({ '/x': '<i>1</i>', '/y': '<i>2</i>' });
    const { origin } = await startSite({
      '/': '<p><a href="/moved">tea</a></p>',
      '/moved': redirect('/tea'),
      '/tea': item('x', `${other.origin}/x`) + item('y', `${other.origin}/y`),
    });
    const { results, job } = await longline.run({
      urls: [origin],
      extract: { each: 'p', fields: { kind: 'a' }, detail: { link: 'a', ...extract } },
    });
    expect(rowsOf(results)).toEqual([
      { kind: 'tea', name: 'x', sku: '1' },
      { kind: 'tea', name: 'y', sku: '2' },
    ]);
    expect(job.notices).toEqual([]);
  });

  test('a detail page that is also a start URL still gives the whole row, again from kept bodies', async () => {
    const { origin } = await startSite({ '/': item('a', '/a'), '/a': '<i>1</i>' });
    const { job, results } = await longline.run({ urls: [origin, `${origin}/a`], extract, keepBody: true });
    expect(rowsOf(results)).toEqual([{ name: 'a', sku: '1' }]);
    const again = await longline.client.reextract(job.id, { extract });
    expect(rowsOf((await longline.finish(again.id)).results)).toEqual([{ name: 'a', sku: '1' }]);
  });
});

describe('paging', () => {
  const ids = (page: number) => (page <= 3 ? [{ id: page }] : []);
  const query = ({ path }, name: string) => new URL(path, 'http://site').searchParams.get(name);
  const pageOf = (hit) => Number(query(hit, 'p') ?? 1);
  const after = (page: number) => (page < 3 ? page + 1 : null);
  const extract = { each: '$.items[*]', fields: { id: 'id' } };

  test.each([
    ['a cursor', { json: '$.next', param: 'p' }, (hit) => json({ items: ids(pageOf(hit)), next: after(pageOf(hit)) })],
    [
      'a Link header',
      { header: 'Link' },
      (hit) =>
        json(
          { items: ids(pageOf(hit)) },
          { link: `</a,b>; title="rel=next", <?p=${after(pageOf(hit)) ?? 1}>; rel="next"` },
        ),
    ],
    ['a count, to an empty page', { param: 'p', step: 1 }, (hit) => json({ items: ids(pageOf(hit)) })],
    [
      'a count, to a 404',
      { param: 'p', step: 1 },
      (hit) => (pageOf(hit) > 3 ? { status: 404 } : json({ items: ids(pageOf(hit)) })),
    ],
    ['a count, to a repeat', { param: 'p', step: 1 }, (hit) => json({ items: ids(Math.min(pageOf(hit), 3)) })],
    [
      'a count, while there is more',
      { param: 'p', step: 1, while: '$.more' },
      (hit) => json({ items: [{ id: pageOf(hit) }], more: pageOf(hit) < 3 }),
    ],
  ])('by %s', async (_, next, answer) => {
    const { origin } = await startSite({ '*': answer });
    const { job, results } = await longline.run({ urls: [`${origin}/?p=1`], extract, follow: { next } });
    expect([rowsOf(results), job.counts.failed, job.notices]).toEqual([[{ id: 1 }, { id: 2 }, { id: 3 }], 0, []]);
  });

  test('by a posted body, past a page that fails a required field', async () => {
    const { origin } = await startSite({
      '/': ({ body }) => {
        const page = JSON.parse(body).at.page ?? 1;
        return json({ items: page === 2 ? [{}] : ids(page), next: after(page) });
      },
    });
    const { job, results } = await longline.run({
      urls: [{ url: origin, method: 'POST', body: '{"at": {}}' }],
      extract: { ...extract, fields: { id: { json: '$.id', required: true } } },
      follow: { next: { json: '$.next', body: 'at.page' } },
    });
    expect([
      rowsOf(results)
        .map(({ id }) => id)
        .sort(),
      job.errors,
    ]).toEqual([[1, 3], { required_field: 1 }]);
  });

  const required = { id: { json: '$.id', required: true } };
  test.each([
    ['with no rule', undefined, { items: [] }, { past_end: 1 }],
    ['whose records fail', { ...extract, fields: required }, { items: [{}] }, { required_field: 1, past_end: 1 }],
    ['whose one record fails', { fields: required }, {}, { required_field: 1, past_end: 1 }],
  ])('counting ends at a repeated page %s', async (_, extract, last, errors) => {
    const { origin } = await startSite({ '*': (hit) => json(pageOf(hit) === 1 ? { id: 1, items: ids(1) } : last) });
    const follow = { next: { param: 'p', step: 1 }, maxPages: 6 };
    const { job } = await longline.run({ urls: [origin], extract, follow });
    expect([job.counts.total, job.errors]).toEqual([3, errors]);
  });

  test('counting goes no further than a first page that is blank, so a watched list is no change', async () => {
    const site = await startSite({ '*': json({ maintenance: true }) });
    const follow = { next: { param: 'p', step: 1 } };
    await longline.run({ urls: [site.origin], extract: { ...extract, fields: required }, follow });
    expect(site.paths()).toEqual(['/']);
  });

  test('a "while" that names no key is told of, and one that is false is not', async () => {
    const { origin } = await startSite({ '*': json({ items: ids(1), next: 2, more: false }) });
    const noticesWhile = async (key: string) => {
      const follow = { next: { json: '$.next', param: 'p', while: key } };
      return (await longline.run({ urls: [origin], extract, follow })).job.notices;
    };
    expect(await noticesWhile('$.mroe')).toMatchObject([{ message: expect.stringContaining('"while", $.mroe') }]);
    expect(await noticesWhile('$.more')).toEqual([]);
  });

  test.each([
    ['exclude', ['*p=3']],
    ['ignoreParams', ['p*']],
  ])('a next link that %s takes away is told of', async (key, globs) => {
    const { origin } = await startSite({ '*': (hit) => links(`?p=${pageOf(hit) + 1}`) });
    const { job } = await longline.run({ urls: [origin], follow: { next: 'a', [key]: globs } });
    expect(job.notices).toMatchObject([{ code: 'next_unusable', message: expect.stringContaining(`follow.${key}`) }]);
  });

  test('a page that fails in the middle is told of, and a retry goes on from it', async () => {
    const { origin } = await startSite({
      '*': (hit, nth) => (pageOf(hit) === 2 && nth === 1 ? { status: 400 } : json({ items: ids(pageOf(hit)) })),
    });
    const { job } = await longline.run({ urls: [origin], extract, follow: { next: { param: 'p', step: 1 } } });
    expect(job.notices).toMatchObject([{ code: 'next_unusable', message: expect.stringContaining('?p=2 failed') }]);
    await longline.client.retry(job.id);
    const retried = await longline.finish(job.id);
    expect([rowsOf(retried.results).length, retried.job.notices]).toEqual([3, []]);
  });
});

describe('which URLs', () => {
  test('globs see queries and whole URLs, and ignored parameters are cut', async () => {
    const site = await startSite({
      '*': links('/a?add-to-cart=1', '/b?utm_source=x&id=1', '/b;jsessionid=9?id=1', '/c'),
    });
    const follow = { exclude: ['*add-to-cart=*', `${site.origin}/c*`], ignoreParams: true };
    await longline.run({ urls: [site.origin], follow });
    expect(site.paths()).toEqual(['/', '/b?id=1']);
  });

  test('pages with one canonical URL are one', async () => {
    const { origin } = await startSite({ '/': links('/a?x', '/a?y'), '*': '<link rel="canonical" href="/a">' });
    expect((await longline.run({ urls: [origin], follow: { canonical: true } })).job.errors).toEqual({ duplicate: 1 });
  });

  test("a sitemap's page that redirects elsewhere brings no host into scope", async () => {
    const other = await startSite({ '*': links('/deeper') });
    const site = await startSite({ '/moved': redirect(`${other.origin}/`) });
    site.routes['/map.txt'] = `${site.origin}/moved`;
    await longline.run({ sitemaps: [`${site.origin}/map.txt`], follow: {} });
    expect(other.paths()).toEqual(['/']);
  });
});

describe('blocked pages', () => {
  test('a challenge is retried, slows its host and fails; an article about one does not', async () => {
    const challenge = '<form id="challenge-form"></form>';
    const site = await startSite({ '/': challenge });
    const article = await startSite({ '/': `<p>${'Just a moment, says the challenge. '.repeat(50)}</p>${challenge}` });
    const { job, results } = await longline.run({ urls: [site.origin, article.origin] });
    expect(results.map(({ error, attempts }) => [error?.code, attempts])).toEqual([
      ['blocked', 2],
      [undefined, 1],
    ]);
    expect(job.notices).toMatchObject([{ code: 'blocked' }]);
    const slowed = await sql(longline.env, 'SELECT name FROM hosts WHERE slowdown_ms >= 100');
    const isSlowed = ({ host }) => slowed.some(({ name }) => name.split(':')[0] === host);
    expect([site, article].map(isSlowed)).toEqual([true, false]);
  });

  test('a challenge with a failing status is retried, and keeps its code', async () => {
    const { origin } = await startSite({ '/': { status: 403, headers: { 'cf-mitigated': 'challenge' } } });
    const [{ error, attempts }] = (await longline.run({ urls: [origin] })).results;
    expect([error, attempts]).toEqual([{ code: 'http_status', message: expect.stringContaining('challenge') }, 2]);
  });
});

test.each([
  ['nothing_followed', { follow: { include: ['/shop/**'] } }, /follow\.include dropped 1 link, such as .*\/a\b/],
  ['no_records', { extract: { each: '.product', fields: { name: 'h3' } } }, /extract\.each matched nothing/],
  ['empty_field', { extract: { fields: { link: 'a', price: '.price' } } }, /"price"/],
  ['next_unusable', { follow: { next: 'b' } }, /an element with no link/],
  ['login_page', { path: '/private' }, /\/login/],
])('the notice %s gives an example', async (code, { path = '/', ...spec }, message) => {
  const { origin } = await startSite({
    '/': `${links('/a')}<b>more</b>`,
    '/private': redirect('/login'),
    '/login': '<form><input type="password"></form>',
  });
  const { job } = await longline.run({ urls: [origin + path], ...spec });
  expect(job.notices).toEqual([{ code, count: 1, message: expect.stringMatching(message) }]);
});
