import { expect, test } from '@jest/globals';
import { parse } from 'csv-parse/sync';
import type { Page } from 'playwright-core';
import { useLongline } from '../../support/product.js';
import { describeWith } from '../../support/programs.js';
import { startSite } from '../../support/web.js';
import { button, cells, control, downloaded, settles, useBrowser } from './browser.js';

const GOODS = ['Circle hook', 'Braided line', 'Marker buoy', 'Bait knife', 'Deck lantern', 'Fish crate'];

const list = (from: number, to: number, after = '') =>
  `<h1>Tackle</h1><main>${GOODS.slice(from, to)
    .map(
      (name, nth) =>
        `<div class="ware"><h2><a href="/p/${from + nth}">${name}</a></h2><b class="price">£${from + nth + 1}.50</b></div>`,
    )
    .join('')}</main>${after}`;

const copyOf = (page: Page) => page.frameLocator('iframe');

describeWith('chromium')('pointing and clicking in the console', () => {
  const longline = useLongline();
  const open = useBrowser();
  const call = async (route: string, body: object) => (await longline.call('POST', `/api/console/${route}`, body)).json;

  async function paste(url: string) {
    const page = await open(longline, 'new');
    await control(page, 'URL').fill(url);
    await button(page, 'Show rows').click();
    await copyOf(page).locator('[data-colour]').first().waitFor();
    return page;
  }

  test("from a pasted URL, clicks alone lead to a CSV with the list's and the detail pages' fields", async () => {
    const site = await startSite({
      '/': list(0, 4, '<p><a href="/2">Onwards</a></p>'),
      '/2': list(4, 6),
      // The table's rows differ from page to page, so only the label finds the value.
      '*': ({ path }) =>
        `<h1>Ware</h1><table>${path === '/p/1' ? '' : '<tr><th>Colour<td>red'}<tr><th>Part code<td>X-${path.at(-1)}</table>`,
    });
    const page = await paste(site.origin);
    await settles(async () => (await cells(page)())[0], ['Circle hook', `${site.origin}/p/0`, '1.50 GBP']);
    await button(page, 'Remove field').last().click();
    await settles(() => copyOf(page).locator('b[data-colour]').count(), 0);
    await copyOf(page).getByText('£2.50').click();
    await settles(() => copyOf(page).locator('b[data-colour]').count(), 4);
    await copyOf(page).getByText('Onwards').click();
    await button(page, 'Make it the next page').click();
    await copyOf(page).getByText('Braided line').click();
    await button(page, 'Make it the detail page').click();
    await copyOf(page).getByText('X-1').click();
    await settles(cells(page), [['X-1']]);
    await button(page, 'Start the job').click();
    await page.getByRole('heading', { name: 'completed' }).waitFor();

    const { bytes } = await downloaded(page, button(page, 'Download CSV'));
    const rows = parse<Record<string, string>>(bytes, { columns: true, bom: true });
    expect(rows.map((row) => [row.part_code, row.title, row['price.amount']]).sort()).toEqual(
      GOODS.map((name, nth) => [`X-${nth}`, name, `${nth + 1}.5`]),
    );
  });

  test('the sample shop is picked from by keyboard, and a reload shows it again', async () => {
    const page = await open(longline, 'new');
    await button(page, 'Try the sample shop').press('Enter');
    await copyOf(page).locator('[data-colour]').first().waitFor();
    await control(page, 'Pick from the page').focus();
    for (const key of ['ArrowDown', 'ArrowUp', 'Enter']) await page.keyboard.press(key);
    await settles(async () => (await cells(page)())[7]?.at(-1), 'All goods');
    await page.reload();
    await copyOf(page).locator('h1[data-colour]').waitFor();
    await control(page, 'Pick from the page').focus();
    for (const key of ['ArrowRight', 'Enter']) await page.keyboard.press(key);
    await button(page, 'Make it the detail page').press('Enter');
    await copyOf(page).getByRole('heading', { name: 'Harbour Circle Hooks' }).waitFor();
  });

  test('the shown page has its styles, runs no script, and makes the browser ask for nothing', async () => {
    const site = await startSite({
      '/a.css': {
        headers: { 'content-type': 'text/css' },
        body: '@import "/b.css"; h1 { color: rgb(1, 2, 3); background: url(/c.png) }',
      },
    });
    site.routes['/'] = `<link rel=stylesheet href=/a.css><link rel=prefetch href=/d><script src=/e.js></script>
      <style>@font-face { font-family: f; src: url(${site.origin}/f.woff) } b { font-family: f }</style>
      <body onload="parent.ran = true" onclick="parent.ran = true"><script>parent.ran = sessionStorage.length</script>
      <img src="${site.origin}/g.png" srcset="/h.png 2x" onerror="parent.ran = true"><img src=/api/jobs>
      <iframe src=/i></iframe><object data=/j></object><video src=/k poster=/l autoplay></video>
      <svg><image href=/m /></svg><p style="background: url(/api/jobs)" background=/n>Styled</p>
      <form action=/api/jobs method=post><button formaction=/o>Send</button></form>
      <a href="javascript:parent.ran = true" ping=/q target=_top>Run</a>${list(0, 4)}`;
    const page = await paste(site.origin);
    const frame = page.frames()[1]!;
    const asked: string[] = [];
    page.on('request', (request) => request.frame() === frame && asked.push(request.url()));
    // Read from outside, as a script of Playwright's in the frame would be refused too.
    const colour = () =>
      page
        .locator('iframe')
        .evaluate(({ contentDocument }) => getComputedStyle(contentDocument.querySelector('h1')).color);
    await settles(colour, 'rgb(1, 2, 3)');
    await frame.getByText('Send').click();
    await frame.getByText('Run').click();
    await button(page, 'Go back').click();
    expect([site.paths(), asked, await page.evaluate(() => 'ran' in window)]).toEqual([['/', '/a.css'], [], false]);
    expect(await frame.locator('script, iframe, object, form, svg, [src], [href], [onclick]').count()).toBe(0);

    // Should the copy ever hold something that it must not, the browser still refuses it.
    const { headers } = await fetch(`${longline.url}/frame`);
    expect(headers.get('content-security-policy')).toMatch(/^default-src 'none'; sandbox allow-same-origin;/);
    expect(await page.locator('iframe').getAttribute('sandbox')).toBe('allow-same-origin');
  });

  test('a click can choose the rows, and one on nothing is refused by name', async () => {
    const site = await startSite({
      '/': list(0, 4, '<ul class="tags"><li>new<li>old<li>rare</ul><hr><a href="#">Up</a>'),
    });
    const { nodes, body, contentType, url } = await call('page', { urls: [site.origin] });
    const tags = nodes.filter((node) => node.length === 3).map(([, tag]) => tag);
    const click = (element: number, as: string) => call('point', { body, contentType, url, click: { element, as } });
    expect(await click(tags.indexOf('b'), 'row')).toEqual({ each: '.ware' });
    const { each } = await click(tags.indexOf('li'), 'row');
    expect((await call('point', { body, contentType, url, extract: { each } })).rows.map((at) => tags[at])).toEqual([
      'li',
      'li',
      'li',
    ]);
    const refusals = await Promise.all([
      click(tags.indexOf('hr'), 'value'),
      click(tags.length - 1, 'next'),
      click(999, 'row'),
    ]);
    expect(refusals.map(({ error }) => error.issues[0].message)).toEqual([
      'there is no text here',
      'this link has no address of a page',
      'the page has no such element',
    ]);
  });
});
