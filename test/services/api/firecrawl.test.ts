import { expect, test } from '@jest/globals';
import { Firecrawl, type Document } from '@mendable/firecrawl-js';
import { drawn, pdfOf } from '../../support/files.js';
import { pathOf, runCli, startLongline, until, useLongline } from '../../support/product.js';
import { describeWith } from '../../support/programs.js';
import { links, never, plainText, redirect, startSite } from '../../support/web.js';

const apiKey = 'a-key-for-firecrawl-clients';
const longline = useLongline({
  LONGLINE_API_KEYS: apiKey,
  LONGLINE_ALLOW_PRIVATE: '127.20.0.0/16',
  LONGLINE_PARSE_TIMEOUT_MS: 3000,
});
const sdk = (key = apiKey) => new Firecrawl({ apiKey: key, apiUrl: longline.url });

const STORY = 'The first leaves of the year are picked in March, and dried on the same day.';
const PAGE = `<html lang="en"><title>First flush | Tea</title><meta property="og:site_name" content="Tea">
<meta name="description" content="On the harvest"><nav><a href="/shop">Shop</a></nav>
<main><h1>First flush</h1><p>${STORY}</p><p class="aside">Picked by <a href="us">us</a> <img src="leaf.png"></p></main>`;

const sitemap = (...urls: string[]) => ({
  headers: { 'content-type': 'application/xml' },
  body: `<urlset>${urls.map((url) => `<url><loc>${url}</loc></url>`).join('')}</urlset>`,
});
const pathsOf = (documents: Document[]) =>
  documents.map(({ metadata }) => pathOf({ url: metadata!.sourceURL! })).sort();

/** The SDK's own `crawl` sleeps a second between polls. */
async function crawl(url: string, options: object = {}) {
  const { id } = await sdk().startCrawl(url, { delay: 0, ...options });
  await longline.client.wait(id);
  return { ...(await sdk().getCrawlStatus(id)), ...(await sdk().getCrawlErrors(id)) };
}

test('scrape gives each format that is asked for, and the metadata', async () => {
  const site = await startSite({ '/old': redirect('/new'), '/new': PAGE });
  const url = `${site.origin}/old#top`;
  const document = await sdk().scrape(url, {
    formats: ['markdown', { type: 'html' }, 'rawHtml', 'links', 'images'],
    maxAge: 5,
    mobile: false,
  });
  expect(document).toEqual({
    markdown: expect.stringContaining(`# First flush\n\n${STORY}`),
    html: expect.stringContaining(`<a href="${site.origin}/us">`),
    rawHtml: PAGE,
    links: [`${site.origin}/shop`, `${site.origin}/us`],
    images: [`${site.origin}/leaf.png`],
    metadata: {
      ...{ sourceURL: url, url: `${site.origin}/new`, statusCode: 200, contentType: 'text/html' },
      ...{ title: 'First flush | Tea', description: 'On the harvest', language: 'en', ogSiteName: 'Tea' },
    },
  });
  expect(`${document.markdown}${document.html}`).not.toContain('Shop');
  const tags = { includeTags: ['nav', 'p'], excludeTags: ['.aside'], headers: { 'User-Agent': 'Mine/1' } };
  expect((await sdk().scrape(`${site.origin}/new`, tags)).markdown).toBe(`[Shop](${site.origin}/shop)\n\n${STORY}`);
  expect(site.requests.at(-1)!.headers['user-agent']).toBe('Mine/1');
});

test("a crawl that leads nowhere says why where the SDK shows it, in the caller's options", async () => {
  const site = await startSite({ '/old': redirect('/new/'), '/new/': links('/new/a') });
  const [moved, excluded] = await Promise.all([
    crawl(`${site.origin}/old`),
    crawl(`${site.origin}/new/`, { excludePaths: ['/a$'] }),
  ]);
  expect(moved.data).toMatchObject([{ warning: expect.stringMatching(/crawlEntireDomain.*new\/a/) }]);
  expect(excluded.data).toMatchObject([{ warning: expect.stringContaining('excludePaths dropped 1 link') }]);
});

test('a PDF is read', async () => {
  const site = await startSite({
    '/a.pdf': { headers: { 'content-type': 'application/pdf' }, body: pdfOf([drawn(STORY, 50, 100)]) },
  });
  expect((await sdk().scrape(`${site.origin}/a.pdf`, { parsers: ['pdf'] })).markdown).toBe(STORY);
});

test("a site's error page is a document, and other failures are errors", async () => {
  const scrape = async (page: Parameters<typeof startSite>[0], timeout?: number) =>
    sdk().scrape((await startSite(page)).origin, { timeout });
  await Promise.all([
    ...[404, 500].map((status) =>
      expect(scrape({ '/': { status, body: '<h1>No tea</h1>' } })).resolves.toMatchObject({
        markdown: '# No tea',
        metadata: { statusCode: status },
      }),
    ),
    expect(scrape({ '/': { status: 503 } })).resolves.toMatchObject({ markdown: '', metadata: { statusCode: 503 } }),
    expect(scrape({ '/': never }, 300)).rejects.toMatchObject({ status: 408, code: 'SCRAPE_TIMEOUT' }),
    expect(scrape({ '/robots.txt': plainText('User-agent: *\nDisallow: /') })).rejects.toMatchObject({
      status: 500,
      code: 'SCRAPE_ROBOTS',
    }),
    expect(sdk().scrape(longline.url)).rejects.toMatchObject({ status: 500, code: 'SCRAPE_BLOCKED_ADDRESS' }),
    expect(sdk('wrong').scrape(longline.url)).rejects.toMatchObject({ status: 401, message: 'the key is not known' }),
  ]);
});

test.each([
  ['scrape', { formats: ['markdown', { type: 'json', prompt: 'a' }] }, 'formats.1: the format "json"'],
  ['scrape', { actions: [{ type: 'executeJavascript', script: '1' }] }, 'actions.0: the action "executeJavascript"'],
  ['scrape', { mobile: true }, 'mobile: not supported'],
  ['scrape', { unheardOf: 1 }, 'unheardOf: unknown key'],
  ['crawl', { prompt: 'the blog' }, 'prompt: not supported'],
  ['crawl', { includePaths: ['('] }, 'includePaths: Invalid regular expression'],
  ['crawl', { scrapeOptions: { excludeTags: ['p', 'a['] } }, 'scrapeOptions.excludeTags.1: '],
])('%s refuses %j by name', async (route, options, error) => {
  const { status, json } = await longline.call('POST', `/v2/${route}`, { url: longline.url, ...options });
  expect([status, json]).toMatchObject([400, { success: false, error: expect.stringContaining(error) }]);
});

test("a crawl keeps to the start URL's path, its patterns and its site, and lists what it could not have", async () => {
  const other = await startSite({ '*': PAGE });
  const site = await startSite({
    '/robots.txt': plainText('User-agent: *\nDisallow: /v1.0/private'),
    '/v1.0': links(
      '/v1.0/a?x=1',
      '/v1.0/a?x=2',
      '/v1.0/draft-1',
      '/v1.0/moved',
      '/v1.0/private',
      '/v1.0/loop',
      '/v1.0/leaf.png',
      '/v1.0-old',
      `${other.origin}/out`,
    ),
    '/v1.0/moved': redirect('/v1.0/draft-2'),
    '/v1.0/loop': redirect('/v1.0/loop'),
    '*': PAGE,
  });
  site.routes['/sitemap.xml'] = sitemap(`${site.origin}/v1.0/listed`, `${site.origin}/blog`, `${other.origin}/v1.0/b`);
  const job = await crawl(`${site.origin}/v1.0`, { excludePaths: ['/draft-\\d$', 'us$'], ignoreQueryParameters: true });
  expect(pathsOf(job.data)).toEqual(['/v1.0', '/v1.0/a', '/v1.0/listed']);
  expect(job).toMatchObject({
    ...{ status: 'completed', total: 3, completed: 3, creditsUsed: 0 },
    errors: [{ url: `${site.origin}/v1.0/loop`, error: expect.stringContaining('redirects') }],
    robotsBlocked: [`${site.origin}/v1.0/private`],
  });
  expect(other.requests).toEqual([]);
  const wide = { sitemap: 'skip', allowExternalLinks: true, includePaths: ['old', 'out', 'x=2'], regexOnFullURL: true };
  expect(pathsOf((await crawl(`${site.origin}/v1.0`, wide)).data)).toEqual(['/out', '/v1.0', '/v1.0/a?x=2']);
});

test('a crawl at its limit leaves the rest of a sitemap index unread', async () => {
  const site = await startSite({
    '*': ({ path }) => (path.endsWith('.xml') ? sitemap(`${site.origin}${path}.html`) : PAGE),
  });
  const parts = Array.from({ length: 2000 }, (_, at) => `<sitemap><loc>${site.origin}/${at}.xml</loc></sitemap>`);
  site.routes['/sitemap.xml'] = { ...sitemap(), body: `<sitemapindex>${parts.join('')}</sitemapindex>` };
  expect(await crawl(site.origin, { limit: 5, delay: 0.005 })).toMatchObject({ status: 'completed', completed: 5 });
  expect(site.requests.length).toBeLessThan(1000);
});

test('a crawl that is read while it runs gives every document once', async () => {
  const paths = Array.from({ length: 250 }, (_, at) => `/${at}`);
  let release = (_: string) => {};
  const last = new Promise<string>((resolve) => (release = resolve));
  const site = await startSite({
    '/': links(...paths),
    '/249': links('/last'),
    '/last': () => last,
    '/sitemap.xml': { status: 404 },
    '*': '<p>Tea',
  });
  const { id, url } = await sdk().startCrawl(`${site.origin}/`, { delay: 0, maxConcurrency: 8 });
  expect(url).toBe(`${longline.url}/v2/crawl/${id}`);
  await until('several pages of documents', async () => {
    const { status, data } = await sdk().getCrawlStatus(id);
    expect([status, new Set(pathsOf(data)).size]).toEqual(['scraping', data.length]);
    return data.length > 100;
  });
  release('<p>Last');
  await longline.client.wait(id);
  expect(pathsOf((await sdk().getCrawlStatus(id)).data)).toEqual(['/', '/last', ...paths].sort());
  expect((await sdk().getCrawlErrors(id)).errors).toEqual([]);

  const limited = await startLongline({ ...longline.env, LONGLINE_RATE_LIMIT_PER_MINUTE: 1 }, ['serve', 'api']);
  const client = new Firecrawl({ apiKey, apiUrl: limited.url });
  expect((await client.getCrawlStatus(id)).data).toHaveLength(252);
  await expect(client.getCrawlStatus(id)).rejects.toMatchObject({ status: 429 });
});

test('a pattern that never finishes fails its page, and the server goes on', async () => {
  const site = await startSite({ '/': links(`/${'a'.repeat(60)}!`) });
  const job = await crawl(site.origin, { includePaths: ['^/(a+)+$'], sitemap: 'skip' });
  expect(job).toMatchObject({
    status: 'failed',
    errors: [{ error: expect.stringContaining('LONGLINE_PARSE_TIMEOUT_MS') }],
  });
});

test('a batch reports invalid URLs, is made once for a key, and can be cancelled', async () => {
  const site = await startSite({ '/a%7B1..3%7D': PAGE, '/slow': never });
  const urls = [`${site.origin}/a{1..3}`, 'not a url'];
  const started = await sdk().startBatchScrape(urls, { idempotencyKey: 'one' });
  expect(started.invalidURLs).toEqual(['not a url']);
  await longline.client.wait(started.id);
  expect(await sdk().batchScrape(urls, { idempotencyKey: 'one' })).toMatchObject({
    id: started.id,
    status: 'completed',
    data: [{ markdown: expect.stringContaining(STORY), metadata: { sourceURL: urls[0] } }],
  });
  await expect(sdk().startBatchScrape(urls, { ignoreInvalidURLs: false })).rejects.toThrow(/^urls.1: not a URL/);
  const { id } = await sdk().startBatchScrape([`${site.origin}/slow`]);
  expect(await sdk().cancelBatchScrape(id)).toBe(true);
  expect(await sdk().getBatchScrapeStatus(id)).toMatchObject({ status: 'cancelled', data: [] });
});

test("a map has the sitemap's URLs and the first page's links, and fetches none of them", async () => {
  const site = await startSite({
    '/': `<title>Tea</title>${links('/green-tea?page=2', '/about', 'http://127.20.99.1/')}`,
  });
  site.routes['/sitemap.xml'] = sitemap(`${site.origin}/black-tea`, `${site.origin}/about`);
  const map = async (options: object) => (await sdk().map(site.origin, options)).links;
  const [all, found, only, printed] = await Promise.all([
    map({}),
    map({ search: 'TEA', sitemap: 'skip' }),
    map({ sitemap: 'only', limit: 1 }),
    runCli(['map', site.origin]),
  ]);
  expect(all[0]).toEqual({ url: `${site.origin}/`, title: 'Tea' });
  expect(all.map(pathOf).sort()).toEqual(['/', '/about', '/black-tea', '/green-tea']);
  expect([found.map(pathOf), only.map(pathOf)]).toEqual([['/green-tea'], ['/black-tea']]);
  expect(printed.stdout.trimEnd().split('\n').sort()).toEqual(
    ['/', '/about', '/black-tea', '/green-tea?page=2'].map((path) => site.origin + path),
  );
  expect(new Set(site.paths())).toEqual(new Set(['/', '/sitemap.xml']));
});

describeWith('chromium')('in the browser', () => {
  test('a shell for scripts is rendered unasked', async () => {
    const script = `<script>document.querySelector('#app').innerHTML = '<p>${STORY}'</script>`;
    const site = await startSite({ '/': `<div id="app"></div>${script}` });
    expect((await sdk().scrape(site.origin)).markdown).toBe(STORY);
  });

  test('actions are taken, and a screenshot is a PNG', async () => {
    const site = await startSite({
      '/': `<input onchange="document.querySelector('p').textContent = 'Found ' + value"><p>Nothing</p>`,
    });
    const { markdown, screenshot } = await sdk().scrape(site.origin, {
      formats: ['markdown', 'screenshot'],
      actions: [
        { type: 'click', selector: 'input' },
        { type: 'write', text: 'oolong' },
        { type: 'press', key: 'Enter' },
        { type: 'scroll', direction: 'down' },
      ],
    });
    expect(markdown).toBe('Found oolong');
    expect(screenshot).toMatch(/^data:image\/png;base64,iVBORw0KGgo/);
  });
});
