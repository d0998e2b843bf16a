import { expect, test } from '@jest/globals';
import { useLongline } from '../../support/product.js';
import { describeWith } from '../../support/programs.js';
import { redirect, startSite } from '../../support/web.js';

const longline = useLongline();

const teas = (...names: string[]) =>
  names.map((name, at) => `<li class="tea"><h3><a href="${name}">${name}</a></h3><b>€${at + 2}.50</b></li>`).join('');

test('a URL is fetched once, and its suggestion runs as a job over the later pages', async () => {
  const site = await startSite({
    '/': redirect('/teas/'),
    '/teas/': {
      headers: { 'content-type': 'text/html; charset=windows-1252' },
      body: Buffer.from(
        `<ul>${teas('Thé', 'Assam', 'Sencha')}</ul><a href="2">Next</a>`.replaceAll('€', '\x80'),
        'latin1',
      ),
    },
    '/teas/2': `<ul>${teas('Oolong')}</ul>`,
  });
  const { suggestions } = await longline.client.suggest({ url: site.origin, request: { headers: { 'x-shop': 'a' } } });
  const { extract, follow, data } = suggestions[0]!;
  expect((data as object[])[0]).toEqual({
    title: 'Thé',
    link: `${site.origin}/teas/Th%C3%A9`,
    price: { amount: 2.5, currency: 'EUR' },
  });
  expect(site.paths()).toEqual(['/', '/teas/']);
  expect(site.requests.at(-1)!.headers['x-shop']).toBe('a');
  expect((await longline.client.list()).jobs).toEqual([]);

  const { results } = await longline.run({ urls: [`${site.origin}/teas/`], extract, follow });
  expect(results.map((result) => result.data)).toMatchObject([data, [{ title: 'Oolong' }]]);
});

test('a list that names its next page only in the Link header is suggested with that paging', async () => {
  const posts = (ids: number[], headers = {}) => ({
    headers: { 'content-type': 'application/json', ...headers },
    body: JSON.stringify(ids.map((id) => ({ id, title: `Post ${id}` }))),
  });
  const site = await startSite({ '/1': posts([1, 2, 3], { link: '</2>; rel="next"' }), '/2': posts([4, 5, 6]) });
  const suggest = async (path: string) => (await longline.client.suggest({ url: site.origin + path })).suggestions[0]!;
  const { extract, follow } = await suggest('/1');
  const { results } = await longline.run({ urls: [`${site.origin}/1`], extract, follow });
  expect(results.flatMap((result) => result.data)).toHaveLength(6);
  expect((await suggest('/2')).follow).toBeUndefined();
});

test('bad input, and a page that cannot be had, are refused with the cause', async () => {
  const site = await startSite({ '/robots.txt': 'User-agent: *\nDisallow: /private', '/private': teas('a', 'b', 'c') });
  const refusal = async (body: object) => {
    const { status, json } = await longline.call('POST', '/api/suggest', body);
    return `${status} ${json.error.code} ${json.error.message}`;
  };
  expect(await refusal({ body: '<h1>Tea</h1>', examples: { name: 'Tea', price: '12.50' } })).toBe(
    '400 invalid_input examples.price: "12.50" is not on the page',
  );
  expect(await refusal({})).toMatch(/^400 invalid_input url: give/);
  expect(await refusal({ body: 'a', examples: { name: ' ' } })).toMatch(/^400 invalid_input examples.name: /);
  expect(await refusal({ body: '%PDF-1.7' })).toMatch(/^400 unsupported_type/);
  expect(await refusal({ url: `${site.origin}/missing` })).toMatch(/^422 http_status .*404/);
  expect(await refusal({ url: `${site.origin}/private` })).toMatch(/^422 robots/);
  const allowed = await longline.client.suggest({ url: `${site.origin}/private`, politeness: { robots: false } });
  expect(allowed.suggestions[0]!.data).toHaveLength(3);
});

describeWith('chromium')('a page that scripts fill', () => {
  test('is rendered, and its suggestion says so', async () => {
    const list = JSON.stringify(teas('Assam', 'Sencha', 'Oolong'));
    const site = await startSite({ '/': `<ul></ul><script>document.querySelector('ul').innerHTML = ${list}</script>` });
    const { suggestions } = await longline.client.suggest({ url: site.origin, examples: { name: 'Sencha' } });
    expect(suggestions[0]).toMatchObject({
      request: { render: true },
      data: [{ name: 'Assam' }, { name: 'Sencha' }, { name: 'Oolong' }],
    });
  });
});
