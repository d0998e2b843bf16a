import { expect, test } from '@jest/globals';
import type { Page } from 'playwright-core';
import { until, useLongline } from '../../support/product.js';
import { describeWith } from '../../support/programs.js';
import { never, plainText, startSite } from '../../support/web.js';
import { button, cells, control, emptyForm, issueOf, settles, shelf, SHELF_RULE, useBrowser } from './browser.js';

async function setField(page: Page, place: number, name: string, selector: string, type = 'Text') {
  if (place >= (await control(page, 'Field name').count())) await button(page, 'Add a field').click();
  await control(page, 'Field name').nth(place).fill(name);
  await control(page, 'Selector').nth(place).fill(selector);
  await control(page, 'Type').nth(place).selectOption({ label: type });
}

describeWith('chromium')('the new-job form', () => {
  const longline = useLongline();
  const open = useBrowser();
  const previews = async () => (await longline.client.list()).jobs.filter(({ name }) => name === 'Preview');
  const specIn = async (page: Page) => JSON.parse(await control(page, 'Spec as JSON').inputValue());

  test('previews one page, leaves no job behind, and then starts the crawl', async () => {
    const site = await startSite({
      '/1': `${shelf(['Hook', '£4'], ['Line', '£9'])}<a class="next" href="/more">next</a>`,
      '*': shelf(['Buoy', '£27']),
    });
    const page = await emptyForm(open(longline, 'new'));
    await control(page, 'URLs').fill(`${site.origin}/{1..2}\n\n`);
    await control(page, 'A row for each').fill('.item');
    await setField(page, 0, 'name', 'h2');
    await setField(page, 1, 'price', './/b', 'Price');
    await setField(page, 2, 'sku', '.sku');
    await control(page, 'Follow links').check();
    await control(page, 'Delay per host (ms)').fill('0');
    await control(page, 'Next-page link').fill('a.next');
    await page.keyboard.press('Enter');
    await settles(cells(page), [
      ['Hook', '4.00 GBP', '–'],
      ['Line', '9.00 GBP', '–'],
    ]);
    expect(await page.locator('.notice:visible').allTextContents()).toEqual([
      'Nothing found for: sku',
      'Links found: the crawl goes on from this page.',
    ]);
    expect([site.paths(), await previews()]).toEqual([['/1'], []]);

    await button(page, 'Remove field').last().click();
    await control(page, 'Keep bodies').check();
    await control(page, 'Obey robots.txt').uncheck();
    await button(page, 'Start the job').click();
    await page.waitForURL(/#\/jobs\/./);
    const { job, results } = await longline.finish(page.url().split('/').at(-1)!);
    expect(results).toHaveLength(3);
    expect(job.spec).toMatchObject({ keepBody: true, politeness: { delayMs: 0, robots: false } });
    expect(job.spec.extract).toEqual({
      each: '.item',
      fields: { name: 'h2', price: { xpath: './/b', type: 'price' } },
    });
  });

  test("a row's own attribute shows in its box, and goes when another selector is typed", async () => {
    const page = await emptyForm(open(longline, 'new'));
    await control(page, 'Spec as JSON').fill('{"extract": {"each": "a", "fields": {"link": {"attr": "href"}}}}');
    await settles(() => control(page, 'Selector').inputValue(), '@href');
    await control(page, 'Selector').fill('img@src');
    await settles(async () => (await specIn(page)).extract.fields, { link: 'img@src' });
  });

  test('a page that fails says why', async () => {
    const site = await startSite({ '/robots.txt': plainText('User-agent: *\nDisallow: /') });
    const page = await emptyForm(open(longline, 'new'));
    await control(page, 'Page to try').fill(site.origin);
    await button(page, 'Preview').click();
    await page.locator('.notice', { hasText: 'robots:' }).waitFor();
  });

  test.each([
    ['another page of the console', (page: Page) => page.getByRole('link', { name: 'Hosts' }).click()],
    ['a reload', (page: Page) => page.reload()],
  ])('a preview that is left for %s is deleted', async (_name, leave) => {
    const site = await startSite({ '*': never });
    const page = await emptyForm(open(longline, 'new', { refusals: /404/ }));
    await control(page, 'URLs').fill(site.origin);
    await button(page, 'Preview').click();
    await page.waitForFunction(() => localStorage.length === 1, null, { polling: 50 });
    expect(await previews()).toHaveLength(1);
    await leave(page);
    await settles(previews, []);
  });

  test('a preview that a crashed tab left is deleted on a later visit', async () => {
    const id = await longline.submit({ name: 'Preview', open: true });
    const origins = [{ origin: longline.url, localStorage: [{ name: `longline.preview.${id}`, value: '1' }] }];
    const page = await open(longline, 'hosts', { storageState: { cookies: [], origins } });
    await until('note removed', () => page.evaluate(() => localStorage.length === 0));
    expect(await previews()).toEqual([]);
  });

  test("the server's issues stand beside the controls that they name", async () => {
    const page = await emptyForm(open(longline, 'new', { refusals: /400/ }));
    const start = () => button(page, 'Start the job').click();
    await control(page, 'Keep bodies').check();
    await control(page, 'URLs').fill('http://127.0.0.1:1/\nftp://127.0.0.1/');
    await control(page, 'Requests at once').fill('many');
    await start();
    await settles(issueOf(control(page, 'Requests at once')), expect.stringContaining('expected a number'));
    await settles(() => control(page, 'Requests at once').evaluate((input) => input === document.activeElement), true);

    await control(page, 'Requests at once').fill('');
    await setField(page, 0, 'a', 'h1');
    await setField(page, 1, 'a', 'p[', 'Number');
    await start();
    await settles(issueOf(control(page, 'Selector').nth(1)), 'two fields have this name');
    await control(page, 'Field name').nth(1).fill('a.b');
    await start();
    await settles(issueOf(control(page, 'Selector').nth(1)), expect.stringMatching(/^not a valid CSS selector/));
    expect(await issueOf(control(page, 'Selector').first())()).toBeNull();

    await control(page, 'Selector').nth(1).fill('p');
    await start();
    await settles(issueOf(control(page, 'URLs')), expect.stringMatching(/^Entry 2: only http and https/));
    await control(page, 'Spec as JSON').fill('{"open": true, "request": {"colour": 1}}');
    await start();
    await settles(issueOf(control(page, 'Spec as JSON')), expect.stringMatching(/^request.colour: unknown key/));
  });

  test('the form and the JSON follow each other, and neither loses what only the other can say', async () => {
    const price = { css: ['.sale', '.price'], regex: '\\d+', required: true };
    const spec = {
      urls: ['shop.example'],
      request: { headers: { accept: 'text/html' } },
      extract: { fields: { price } },
    };
    const page = await emptyForm(open(longline, 'new', { refusals: /400/ }));
    await control(page, 'Spec as JSON').fill(JSON.stringify(spec));
    expect(await control(page, 'URLs').inputValue()).toBe('shop.example');
    await control(page, 'Type').selectOption('integer');
    await control(page, 'Render in a browser').check();
    const edited = {
      urls: spec.urls,
      request: { ...spec.request, render: true },
      extract: { fields: { price: { ...price, type: 'integer' } } },
    };
    expect(await specIn(page)).toEqual(edited);

    await control(page, 'Spec as JSON').fill('{"urls": [');
    await button(page, 'Start the job').click();
    await page.getByText('That did not work.').waitFor();
    expect(await issueOf(control(page, 'Spec as JSON'))()).toMatch(/^Not valid JSON/);
    await page.getByRole('link', { name: 'Hosts' }).click();
    await page.getByRole('link', { name: 'New job' }).click();
    expect(await control(page, 'Spec as JSON').inputValue()).toBe('{"urls": [');
    await control(page, 'Name').fill('kept');
    expect(await specIn(page)).toEqual({ ...edited, name: 'kept' });
  });

  test('it takes YAML and pasted rows, and a reload keeps all but the secrets', async () => {
    const page = await emptyForm(open(longline, 'new'));
    await control(page, 'Spec as JSON').fill('# Teas\nname: teas\nrequest:\n  auth: {type: bearer, token: hush}\n');
    await settles(() => control(page, 'Name').inputValue(), 'teas');
    await page.getByText('A page for each row of a list').click();
    await control(page, 'URL for each row').fill('http://shop.example/?q={{term}}');
    await control(page, 'List of rows').fill('term\tfor\r\n"green, loose"\tA\r\n');
    await control(page, 'Markdown').check();
    await control(page, 'Download files like').pressSequentially('*.pdf, {*.png,*.jpg}');
    await control(page, 'Follow links').check();
    await control(page, 'Next page by').selectOption('step');
    await page.reload();
    await page.getByText('Enter these again: request.auth').waitFor();
    expect(await specIn(page)).toEqual({
      name: 'teas',
      template: { url: 'http://shop.example/?q={{term}}' },
      rows: [{ term: 'green, loose', for: 'A' }],
      outputs: ['markdown'],
      download: ['*.pdf', '{*.png,*.jpg}'],
      follow: { next: { param: 'page', step: 1 } },
    });
    expect(await page.evaluate(() => JSON.stringify(sessionStorage))).not.toContain('hush');
  });

  test('a job that would give no data says so before it starts', async () => {
    const site = await startSite({ '/': '<h1>Tides</h1>' });
    const page = await emptyForm(open(longline, 'new'));
    await control(page, 'URLs').fill(site.origin);
    await button(page, 'Start the job').click();
    await page.getByRole('dialog').getByText('names no field and no output').waitFor();
    await button(page, 'Go back').click();
    await setField(page, 0, 'title', 'h2');
    await button(page, 'Start the job').click();
    await page.getByRole('dialog').getByText('find nothing on the first page').waitFor();
    await button(page, 'Go ahead with no data').click();
    await page.waitForURL(/#\/jobs\/./);
  });

  test('a duplicate starts from the spec of its job, and says that secrets are left out', async () => {
    const id = await longline.submit({ open: true, extract: SHELF_RULE, request: { cookies: { session: 'hush' } } });
    const page = await open(longline, `jobs/${id}`);
    await page.getByRole('link', { name: 'Duplicate' }).click();
    await page.getByText('Secrets are not copied.').waitFor();
    expect(await specIn(page)).toMatchObject({ extract: SHELF_RULE, request: { cookies: { session: '***' } } });
  });
});
