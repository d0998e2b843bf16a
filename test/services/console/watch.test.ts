import { expect, test } from '@jest/globals';
import type { Page } from 'playwright-core';
import { watch } from '../../e2e/watch/support.js';
import { useLongline } from '../../support/product.js';
import { describeWith } from '../../support/programs.js';
import { startSite } from '../../support/web.js';
import {
  button,
  cells,
  control,
  downloaded,
  emptyForm,
  issueOf,
  region,
  settles,
  shelf,
  SHELF_RULE,
  useBrowser,
} from './browser.js';

const KEY = 'a-key-for-watching';

/** A run's title has its time. */
const run = (changes: string) => expect.stringMatching(new RegExp(`^prices, .*\\d:\\d\\d.*${changes}$`));

describeWith('chromium')('watching, kept bodies and webhooks in the console', () => {
  const longline = useLongline({ LONGLINE_API_KEYS: KEY });
  const openPage = useBrowser();
  const link = (page: Page, name: string) => page.getByRole('link', { name, exact: true });

  async function open(path: string, refusals = /401/) {
    const page = await openPage(longline, path, { refusals });
    await control(page, 'API key').fill(KEY);
    await page.keyboard.press('Enter');
    return page;
  }

  test('a schedule is made, shows its runs and what changed from and to, and is deleted', async () => {
    const site = await startSite({ '/a': shelf(['Hook', '£4'], ['Line', '£9']), '/b': shelf(['Buoy', '£27']) });
    const urls = [`${site.origin}/a`, `${site.origin}/b`];
    const page = await open('schedules', /40[014]/);
    await link(page, 'New schedule').click();
    await control(page, 'Spec as JSON').fill(JSON.stringify({ name: 'prices', urls, extract: SHELF_RULE }));
    await control(page, 'Runs').selectOption('cron');
    await control(page, 'Cron line').fill('often');
    await button(page, 'Save the schedule').click();
    await settles(issueOf(control(page, 'Cron line')), expect.stringContaining('five fields'));
    await control(page, 'Runs').selectOption('interval');
    await control(page, 'Every').fill('1,25');
    await control(page, 'A row for each').fill('div[');
    await button(page, 'Save the schedule').click();
    await settles(issueOf(control(page, 'A row for each')), expect.stringMatching(/^not a valid CSS selector/));
    await control(page, 'A row for each').fill('.item');
    await button(page, 'Save the schedule').click();
    await settles(cells(region(page, 'Runs'), 2), [[run('2 new'), 'completed']]);

    site.routes['/a'] = shelf(['Hook', '£4'], ['Line', '£7.50']);
    await button(page, 'Run now').click();
    await settles(cells(page, 2), [
      [run('1 changed'), 'completed'],
      [run('2 new'), 'completed'],
    ]);
    await region(page, 'Runs').getByRole('link').first().click();
    await settles(cells(page, 5), [['changed', '[Line].price', '9.00 GBP', '7.50 GBP', '/a']]);
    await button(page, 'Details').click();
    await settles(cells(page.getByRole('dialog')), [['[Line].price', '9.00 GBP', '7.50 GBP']]);
    await button(page, 'Done').click();

    await link(page, 'a schedule').click();
    await button(page, 'Pause').click();
    await button(page, 'Resume').waitFor();
    await link(page, 'Schedules').click();
    await settles(cells(page, 3), [['prices', 'paused', 'Every 75 min']]);
    await link(page, 'prices').click();
    await button(page, 'Delete').click();
    await button(page, 'Delete the schedule').click();
    await page.getByText('No schedules.').waitFor();
  });

  test('a changed text has its words marked and fits a phone, and an edit keeps the runs', async () => {
    const terms = (days: string) => `<p>${'These terms apply. '.repeat(30)}</p><p>Returns take ${days} days.</p>`;
    const site = await startSite({ '/': terms('thirty') });
    const schedule = await watch(longline, {
      urls: [site.origin],
      outputs: ['text'],
      request: { cookies: { a: 'hush' } },
    });
    await schedule.run();
    site.routes['/'] = terms('ten');
    const page = await open(`jobs/${(await schedule.run()).job.id}`);
    await page.setViewportSize({ width: 360, height: 700 });
    await settles(() => page.locator('del, ins').allTextContents(), ['thirty', 'ten']);
    expect(await page.locator('.table-frame').evaluate((frame) => frame.scrollWidth - frame.clientWidth)).toBe(0);

    await link(page, 'a schedule').click();
    await link(page, 'Edit').click();
    await control(page, 'Name').fill('terms');
    await control(page, 'Cron line').fill('0 6 1 1 *');
    await button(page, 'Save the schedule').click();
    await settles(async () => (await cells(region(page, 'Runs'))()).length, 2);
    expect(await longline.client.schedules.get(schedule.id)).toMatchObject({ name: 'terms', cron: '0 6 1 1 *' });
    expect([(await schedule.run()).kinds, site.requests.at(-1)!.headers.cookie]).toEqual([{ '/': 'same' }, 'a=hush']);
  });

  test('kept bodies are downloaded, and a selector is mended with no request to the site', async () => {
    const body = Buffer.from('<meta charset="windows-1252"><h1>Größe</h1><script>alert(1)</script>', 'latin1');
    const site = await startSite({ '/': { headers: { 'content-type': 'text/html' }, body } });
    const { job } = await longline.run({ urls: [site.origin], keepBody: true, extract: { fields: { title: 'h2' } } });
    const page = await open(`jobs/${job.id}`);
    const warc = await downloaded(page, button(page, 'Download WARC'));
    expect([`${warc.bytes.subarray(0, 8)}`, warc.bytes.includes(body)]).toEqual(['WARC/1.1', true]);
    await button(page, 'Details').click();
    expect(await downloaded(page, button(page, 'Download body'))).toEqual({ name: 'body.html', bytes: body });
    await button(page, 'Done').click();

    await link(page, 'Extract again').click();
    await control(page, 'Selector').fill('h1');
    await button(page, 'Preview').click();
    await settles(cells(page), [['Größe']]);
    await button(page, 'Extract again').click();
    await link(page, 'another job').waitFor();
    await settles(cells(page, 1), [['Größe']]);
    expect(site.paths()).toEqual(['/']);
  });

  test('a job that the form set to render shows its screenshot, and saves it', async () => {
    const site = await startSite({ '/': '<script>document.write("<h1>drawn</h1>")</script>' });
    const page = await emptyForm(open('new'));
    await control(page, 'URLs').fill(site.origin);
    await control(page, 'Render in a browser').check();
    await control(page, 'Wait for').fill('h1');
    await control(page, 'Take screenshots').check();
    await button(page, 'Start the job').click();
    await button(page, 'Details').click();
    await settles(() => page.getByAltText('Screenshot of the page').evaluate((image) => image.naturalWidth), 1280);
    const { bytes } = await downloaded(page, button(page, 'Download screenshot'));
    expect(`${bytes.subarray(1, 4)}`).toBe('PNG');
  });

  test("a webhook's attempts are listed on its job", async () => {
    const site = await startSite({ '/': 'ok', '/hook': (_hit, nth) => ({ status: nth === 1 ? 500 : 204 }) });
    const id = await longline.submit({ urls: [site.origin], webhook: { url: `${site.origin}/hook` } });
    const page = await open(`jobs/${id}`);
    await settles(cells(region(page, 'Webhooks'), 3), [
      [expect.stringMatching(/^job\.finished/), 'delivered', expect.stringMatching(/500.*204/)],
    ]);
  });
});
