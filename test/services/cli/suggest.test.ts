import { expect, test } from '@jest/globals';
import { parse } from 'yaml';
import { newInstallation, runCli } from '../../support/product.js';
import { startSite } from '../../support/web.js';

const teas = (...names: string[]) =>
  names.map((name) => `<div class="tea"><h3>${name}</h3><p class="price">€${name.length}.50</p></div>`).join('');

const FIRST_PAGE = `${teas('Assam', 'Sencha', 'Darjeeling')}<a rel="next" href="/2">more</a>`;

test('suggest prints a spec, and its rows on standard error', async () => {
  const { status, stdout, stderr } = await runCli(['suggest', '-', '--example', 'tea=Sencha'], {}, FIRST_PAGE);
  expect([status, stderr]).toEqual([0, 'TEA\nAssam\nSencha\nDarjeeling\n']);
  expect(parse(stdout)).toEqual({
    extract: { each: '.tea', fields: { tea: 'h3' } },
    follow: { next: 'a[rel~="next"]' },
  });
});

test.each([
  [['suggest', '-'], 1, 'no list was found on the page'],
  [['suggest', '-', '--example', 'price=12.50'], 2, 'examples.price: "12.50" is not on the page'],
  [['suggest', '-', '--example', 'price'], 2, '--example: expected NAME=TEXT'],
  [['scrape', 'http://127.0.0.1:1/', '--auto', '--field', 'a=b'], 2, '--auto: it chooses the fields'],
])('%j says what is wrong', async (args, status, message) => {
  const ended = await runCli(args, {}, '<h1>About us</h1>');
  expect(ended).toEqual({ status, stdout: '', stderr: expect.stringContaining(message) });
});

test('scrape --auto gives the rows of every page', async () => {
  const site = await startSite({ '/': FIRST_PAGE, '/2': teas('Oolong') });
  const { status, stdout } = await runCli(
    ['scrape', site.origin, '--auto', '--items', '--delay-ms', '0'],
    newInstallation(),
  );
  const rows = stdout
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line));
  expect([status, rows.length]).toEqual([0, 4]);
  expect(rows.at(-1)).toEqual({ title: 'Oolong', price: { amount: 6.5, currency: 'EUR' } });
});
