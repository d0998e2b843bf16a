import { expect, test } from '@jest/globals';
import type { Page } from 'playwright-core';
import { startLongline, useLongline } from '../../support/product.js';
import { describeWith } from '../../support/programs.js';
import { startSite } from '../../support/web.js';
import { button, cells, control, downloaded, settles, useBrowser } from './browser.js';

const KEY = 'a-key-for-the-console';
const MARKUP = '<img src=x onerror=alert(1)><script>alert(2)</script>';

async function giveKey(page: Page, key = KEY) {
  await control(page, 'API key').fill(key);
  await page.keyboard.press('Enter');
}

describeWith('chromium')('the console on a server with a key', () => {
  const longline = useLongline({ LONGLINE_API_KEYS: KEY });
  const open = useBrowser();

  test('its files need no key, and come under a policy that the browser enforces', async () => {
    const { status, headers } = await fetch(longline.url);
    expect(status).toBe(200);
    expect(headers.get('content-security-policy')).toMatch(/^default-src 'none';.*frame-ancestors 'none'/);
    expect(headers.get('content-security-policy')).not.toMatch(/unsafe|\*/);
    expect((await longline.call('GET', '/no-such-file.js')).json.error.code).toBe('not_found');
    const watched = await open(longline, 'no/such/page');
    await watched.getByText('There is no such page').waitFor();
    const page = await watched.context().newPage();
    await page.goto(watched.url());
    await expect(page.evaluate(() => (document.body.innerHTML = '<b>'))).rejects.toThrow('TrustedHTML');
  });

  test('it asks for the key, downloads with it, puts it in no URL, and forgets it when told', async () => {
    const site = await startSite({ '/': '<h1>Größe</h1>' });
    const { job } = await longline.run({ name: 'Größe 潮', urls: [site.origin], extract: { fields: { title: 'h1' } } });
    const page = await open(longline, `jobs/${job.id}`, { refusals: /401/ });
    const urls: string[] = [];
    page.on('request', (request) => urls.push(request.url()));
    await giveKey(page, 'wrong');
    await page.getByText('The key is not known').waitFor();
    await page.keyboard.press('Escape');
    await page.getByRole('dialog').waitFor();
    await giveKey(page);
    await settles(cells(page, 1), [['Größe']]);
    await page.reload();
    for (const format of ['csv', 'ndjson']) {
      const served = await longline.call('GET', `/api/jobs/${job.id}/results?format=${format}&bom=true`);
      const saved = await downloaded(page, button(page, `Download ${format.toUpperCase()}`));
      expect(saved).toEqual({ name: `Größe 潮.${format}`, bytes: served.bytes });
    }
    expect([...urls, page.url()].filter((url) => url.includes(KEY))).toEqual([]);
    await button(page, 'Forget key').click();
    await control(page, 'API key').waitFor();
    expect(await page.getByText('Größe').count()).toBe(0);
  });

  test('scraped text stays text, and only http(s) values are links', async () => {
    const link = 'https://shop.example/a?b="><i>';
    const texts = [MARKUP, 'javascript:alert(3)', 'data:text/html,<b>', '//shop.example', `${link} x`, link];
    const body = JSON.stringify([...texts, { [MARKUP]: [MARKUP] }].map((value) => ({ value })));
    const site = await startSite({ '*': { headers: { 'content-type': 'application/json' }, body } });
    const extract = { each: '$[*]', fields: { [MARKUP]: '$.value' } };
    const { job } = await longline.run({ name: MARKUP, urls: [`${site.origin}/${MARKUP}`], extract });
    const page = await open(longline, 'jobs', { refusals: /401/ });
    await giveKey(page);
    await page.getByRole('link', { name: MARKUP }).click();
    const shown = [...texts, JSON.stringify({ [MARKUP]: [MARKUP] })].map((text) => [text]);
    await settles(cells(page, 1), shown);
    expect([await page.title(), await page.locator('th').first().textContent()]).toEqual([
      `${MARKUP} · Longline`,
      MARKUP,
    ]);
    const links = await page.locator('td.field a').evaluateAll((all) => all.map((a) => [a.textContent, a.rel]));
    expect(links).toEqual([[link, 'noopener noreferrer']]);
    await button(page, 'Details').first().click();
    expect(await page.getByRole('dialog').getByLabel('Data').textContent()).toContain(MARKUP);
    expect(await page.locator(':is(main, dialog) :is(img, script, i, b)').count()).toBe(0);

    await page.goto(`${longline.url}/#/new?from=${job.id}`);
    await button(page, 'Preview').click();
    await settles(cells(page), shown);
  });

  test('it says when the server is away, keeps what it showed, and recovers', async () => {
    const first = await startLongline();
    await first.submit({ name: 'before', open: true });
    const page = await open(first, 'jobs', { refusals: /net::ERR_|503/ });
    await page.getByText('before').waitFor();
    await first.stop();
    await page.getByRole('alert').getByText('The server cannot be reached').waitFor();
    expect(await page.getByText('before').count()).toBe(1);
    const second = await startLongline({ ...first.env, PORT: new URL(first.url).port });
    await second.submit({ name: 'after', open: true });
    await page.getByRole('link', { name: 'after' }).waitFor();
    expect(await page.getByRole('alert').allTextContents()).not.toContainEqual(expect.stringContaining('server'));
  });
});
