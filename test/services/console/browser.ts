// Drives the console in real Chromium. A test fails on any script error, policy violation or request to another origin.
import { readFile } from 'node:fs/promises';
import { afterAll, afterEach, beforeAll, expect } from '@jest/globals';
import { chromium, type Browser, type BrowserContextOptions, type Locator, type Page } from 'playwright-core';
import { until } from '../../support/product.js';
import { findProgram } from '../../support/programs.js';

const FLAGS = [
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
];

/** `refusals` matches what Chromium logs of the failed requests that the test means to cause. */
type Options = BrowserContextOptions & { refusals?: RegExp };

export function useBrowser() {
  let browser: Browser;
  const complaints: string[] = [];
  beforeAll(
    async () => void (browser = await chromium.launch({ executablePath: findProgram('chromium'), args: FLAGS })),
  );
  afterEach(async () => {
    await Promise.all(browser.contexts().map((context) => context.close()));
    expect(complaints.splice(0)).toEqual([]);
  });
  afterAll(() => browser.close());

  return async function open({ url }: { url: string }, path: string, { refusals, ...options }: Options = {}) {
    const page = await (await browser.newContext(options)).newPage();
    page.on('pageerror', (error) => complaints.push(error.message));
    page.on('dialog', (dialog) => complaints.push(`a script opened a dialog: ${dialog.message()}`));
    page.on('console', (message) => {
      const isMeant = message.text().startsWith('Failed to load resource') && refusals?.test(message.text());
      if (['error', 'warning'].includes(message.type()) && !isMeant) complaints.push(message.text());
    });
    page.on('request', (request) => {
      if (new URL(request.url()).origin !== url) complaints.push(`a request to ${request.url()}`);
    });
    await page.goto(`${url}/#/${path}`);
    return page;
  };
}

/** The new-job form, past its first box. */
export async function emptyForm(opening: Promise<Page>) {
  const page = await opening;
  await button(page, 'Start with an empty form').click();
  return page;
}

export const button = (scope: Page | Locator, name: string) => scope.getByRole('button', { name, exact: true });
export const region = (page: Page, name: string) => page.getByRole('region', { name, exact: true });
export const control = (page: Page, label: string) => page.getByLabel(label, { exact: true });

/** Waits until `read` gives what is wanted, and shows the difference if it never does. */
export async function settles(read: () => Promise<unknown>, wanted: unknown) {
  const check = async () => expect(await read()).toEqual(wanted);
  const holds = () =>
    check().then(
      () => true,
      () => false,
    );
  await until('match', holds, 30_000).catch(check);
}

/** The texts of a table's body, a list for each row, cut to the first `width` columns. */
export const cells = (scope: Page | Locator, width?: number) => () =>
  scope
    .locator('tbody tr')
    .evaluateAll(
      (rows, end) => rows.map((row) => [...row.children].slice(0, end).map((cell) => cell.textContent)),
      width,
    );

export async function downloaded(page: Page, trigger: Locator) {
  const [download] = await Promise.all([page.waitForEvent('download'), trigger.click()]);
  return { name: download.suggestedFilename(), bytes: await readFile(await download.path()) };
}

/** What is said to be wrong with an input, as a screen reader would find it. */
export const issueOf = (input: Locator) => () =>
  input.evaluate((element) => {
    const [id] = element.getAttribute('aria-describedby')!.split(' ');
    return element.ariaInvalid && document.getElementById(id)!.textContent;
  });

export const shelf = (...goods: [name: string, price: string][]) =>
  goods.map(([name, price]) => `<div class="item"><h2>${name}</h2>${price && `<b>${price}</b>`}</div>`).join('');

export const SHELF_RULE = { each: '.item', fields: { name: 'h2', price: { css: 'b', type: 'price' } } };
