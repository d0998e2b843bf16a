import { expect, test } from '@jest/globals';
import { until, useLongline } from '../../support/product.js';
import { describeWith } from '../../support/programs.js';
import { never, startSite } from '../../support/web.js';
import { button, cells, downloaded, region, settles, shelf, SHELF_RULE, useBrowser } from './browser.js';

describeWith('chromium')('jobs in the console', () => {
  const longline = useLongline();
  const open = useBrowser();
  const add = (id: string, ...urls: string[]) => longline.client.addUrls(id, urls);

  test('the list starts empty, then follows a job and charts its pages', async () => {
    const site = await startSite({ '*': 'ok', '/gone': { status: 404 } });
    const page = await open(longline, '');
    await page.getByText('No jobs yet').waitFor();
    const id = await longline.submit({ name: 'first', open: true });
    await add(id, `${site.origin}/a`, `${site.origin}/b`, `${site.origin}/gone`);
    await longline.client.close(id);
    await settles(cells(page, 4), [['first', 'completed', '3 of 3', '1']]);
    const charted = async () => {
      const steps = await page.locator('.chart title').allTextContents();
      const sum = (word: string) => steps.reduce((all, step) => all + Number(step.match(`(\\d+) ${word}`)![1]), 0);
      return [steps.length, sum('succeeded'), sum('failed')];
    };
    await settles(charted, [30, 2, 1]);
    await button(page, 'Paused').click();
    await page.getByText('No paused jobs.').waitFor();
  });

  test("a job's timeline holds its own pages alone", async () => {
    const site = await startSite({ '*': 'ok' });
    await longline.run({ urls: [`${site.origin}/other`] });
    const { job } = await longline.run({ urls: [`${site.origin}/{1..4}`] });
    const { steps } = (await longline.call('GET', `/api/stats/timeline?jobId=${job.id}`)).json;
    expect(steps.reduce((sum, step) => sum + step.succeeded, 0)).toBe(4);
    expect((await longline.call('GET', '/api/stats/timeline?jobId=none')).status).toBe(404);
  });

  test('a job shows a row an item, its errors, fill rates and spec, and downloads what is filtered', async () => {
    const site = await startSite({ '/': shelf(['Hook', '£4.5'], ['Line', '']) });
    const { job } = await longline.run({
      name: 'Tackle: ../all',
      urls: [`${site.origin}/`, `${site.origin}/gone`],
      extract: SHELF_RULE,
    });
    const page = await open(longline, `jobs/${job.id}`);
    await button(page, 'Failed').click();
    await page.reload();
    await settles(cells(page, 2), [['/gone', expect.stringMatching(/^404/)]]);
    await button(page, 'Succeeded').click();
    await settles(cells(page, 4), [
      ['Hook', '4.50 GBP', '/', '200'],
      ['Line', '–', '/', '200'],
    ]);
    expect(await region(page, 'Fields filled').locator('li').allTextContents()).toEqual(['name100%', 'price50%']);
    expect(await region(page, 'Errors by cause').locator('li').textContent()).toMatch(/^http_status.*1$/);
    await page.getByText('Spec', { exact: true }).click();
    expect(JSON.parse(await page.getByLabel('Spec as JSON').innerText())).toEqual(job.spec);
    const csv = await downloaded(page, button(page, 'Download CSV'));
    const served = await longline.call('GET', `/api/jobs/${job.id}/results?format=csv&bom=true&outcome=succeeded`);
    expect(csv).toEqual({ name: 'Tackle all.csv', bytes: served.bytes });
  });

  test("a job's notices are shown, and its rows come as Excel, Parquet and ZIP files", async () => {
    const site = await startSite({ '/': '<h1>Tides</h1>' });
    const { job } = await longline.run({ urls: [site.origin], extract: SHELF_RULE, outputs: ['markdown'] });
    const page = await open(longline, `jobs/${job.id}`);
    await page.getByText(job.notices[0].message).waitFor();
    for (const [label, ending, start] of [
      ['Excel', 'xlsx', 'PK'],
      ['Parquet', 'parquet', 'PA'],
      ['ZIP', 'zip', 'PK'],
    ]) {
      const { name, bytes } = await downloaded(page, button(page, `Download ${label}`));
      expect([name, `${bytes.subarray(0, 2)}`]).toEqual([`${job.id}.${ending}`, start]);
    }
  });

  test('with many long fields, the error and Details stay on the screen', async () => {
    const site = await startSite({ '/': `<p>${'a long text '.repeat(30)}</p>` });
    const fields = Object.fromEntries([...'abcdefghijkl'].map((name) => [name, 'p']));
    const { job } = await longline.run({ urls: [site.origin, `${site.origin}/gone`], extract: { fields } });
    const page = await open(longline, `jobs/${job.id}`);
    for (const element of [button(page, 'Details').first(), page.locator('.outcome small')]) {
      const { x, width } = (await element.boundingBox())!;
      expect(x + width).toBeLessThan(1280);
    }
  });

  test('paging gives every item once, however the items fall on the pages of the site', async () => {
    const sizes = [40, ...Array(30).fill(1), 7];
    const pages = sizes.map((size, at) => Array.from({ length: size }, (_, nth) => `${at}-${nth}`));
    const site = await startSite({
      '*': ({ path }) => pages[+path.slice(1)].map((name) => shelf([name, ''])).join(''),
    });
    const { job } = await longline.run({ urls: [`${site.origin}/{0..31}`], extract: SHELF_RULE });
    const page = await open(longline, `jobs/${job.id}`);
    const seen = [];
    for (const span of ['1 to 25', '26 to 50', '51 to 75', '76 to 77']) {
      if (seen.length > 0) await button(page, 'Next').click();
      await page.getByText(`Rows ${span}`).waitFor();
      seen.push(...(await cells(page, 1)()).flat());
    }
    expect(seen.toSorted()).toEqual(pages.flat().sort());
    expect(await button(page, 'Next').isDisabled()).toBe(true);
    await button(page, 'Previous').click();
    await settles(async () => (await cells(page, 1)()).flat(), seen.slice(50, 75));
  });

  test('pause, resume, retry, close and delete act on the job', async () => {
    const site = await startSite({ '/': (_hit, nth) => (nth === 1 ? { status: 404 } : '<h1>back</h1>') });
    const id = await longline.submit({ urls: [site.origin], open: true, extract: { fields: { title: 'h1' } } });
    const page = await open(longline, `jobs/${id}`, { refusals: /404/ });
    await page.getByText('it waits for more URLs').waitFor();
    await button(page, 'Pause').click();
    await page.getByText('Waiting: the job is paused').waitFor();
    await button(page, 'Resume').click();
    await button(page, 'Retry failed').click();
    await settles(cells(page, 1), [['back']]);
    await button(page, 'Close').click();
    await page.getByRole('heading', { name: 'completed' }).waitFor();
    await button(page, 'Delete').click();
    await button(page, 'Delete the job').click();
    await page.waitForURL(/#\/jobs$/);
    await page.goto(`${longline.url}/#/jobs/${id}`);
    await page.getByText('There is no such job').waitFor();
  });

  test('cancelling asks first', async () => {
    const site = await startSite({ '*': never });
    const id = await longline.submit({ urls: [site.origin] });
    const page = await open(longline, `jobs/${id}`);
    await button(page, 'Cancel').click();
    await button(page, 'Go back').click();
    await button(page, 'Cancel').click();
    expect((await longline.client.get(id)).state).toBe('running');
    await button(page, 'Cancel the job').click();
    await page.getByRole('heading', { name: 'cancelled' }).waitFor();
  });

  test('the keyboard reaches a job, and updates leave its focus and selection alone', async () => {
    const site = await startSite({ '*': ({ path }) => shelf([`item${path}`, '']) });
    const id = await longline.submit({ name: 'by keys', urls: [`${site.origin}/1`], open: true, extract: SHELF_RULE });
    const page = await open(longline, 'jobs');
    const focused = () => page.evaluate(() => document.activeElement!.textContent);
    const tabTo = (text: string) =>
      until(`focus on ${text}`, async () => (await page.keyboard.press('Tab'), (await focused()) === text));
    await tabTo('by keys');
    await longline.submit({ name: 'newer', open: true });
    await page.getByText('newer').waitFor();
    await page.keyboard.press('Enter');
    await tabTo('Pause');
    await page.keyboard.press('Space');
    await settles(focused, 'Resume');
    await page.keyboard.press('Space');
    await settles(focused, 'Pause');

    await tabTo('Details');
    await page.keyboard.press('Enter');
    await page.getByRole('dialog', { name: 'Page details' }).waitFor();
    await page.keyboard.press('Escape');
    await page.getByText('item/1', { exact: true }).evaluate((cell) => getSelection()!.selectAllChildren(cell));
    await add(id, `${site.origin}/2`);
    await page.getByText('item/2').waitFor();
    expect([await focused(), await page.evaluate(() => `${getSelection()}`.trim())]).toEqual(['Details', 'item/1']);
  });

  test('workers, hosts and the health report are shown', async () => {
    const site = await startSite({ '*': { status: 404 } });
    await longline.run({ urls: [`${site.origin}/{1..60}`] });
    const page = await open(longline, 'workers');
    for (const { id } of await longline.client.workers()) await page.getByText(id).waitFor();
    await page.getByRole('link', { name: 'Hosts' }).click();
    await page.getByRole('row', { name: site.host }).waitFor();
    await page.getByRole('link', { name: 'Health' }).click();
    await page.getByText(/Warning: \d+ pages failed with http_status/).waitFor();
  });

  test('no page is wider than a phone, and the colours follow the system', async () => {
    const site = await startSite({ '*': shelf(['W'.repeat(500), '£1']) });
    const { job } = await longline.run({ name: 'N'.repeat(200), urls: [site.origin], extract: SHELF_RULE });
    const page = await open(longline, 'jobs', { viewport: { width: 320, height: 640 } });
    for (const path of [
      `jobs/${job.id}`,
      'jobs',
      `new?from=${job.id}`,
      'schedules/new',
      'workers',
      'hosts',
      'health',
    ]) {
      await page.goto(`${longline.url}/#/${path}`);
      await page.reload();
      await page.locator('.card').first().waitFor();
      expect([path, await page.evaluate(() => document.documentElement.scrollWidth)]).toEqual([path, 320]);
    }
    const red = () => page.evaluate(() => +getComputedStyle(document.documentElement).backgroundColor.match(/\d+/)![0]);
    expect(await red()).toBeGreaterThan(200);
    await page.emulateMedia({ colorScheme: 'dark' });
    expect(await red()).toBeLessThan(50);
  });
});
