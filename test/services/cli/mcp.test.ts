import { afterAll, beforeAll, expect, test } from '@jest/globals';
import { Client } from '@modelcontextprotocol/sdk/client/index.js';
import { StdioClientTransport } from '@modelcontextprotocol/sdk/client/stdio.js';
import { BIN, runCli, useLongline } from '../../support/product.js';
import { never, startSite } from '../../support/web.js';

const longline = useLongline({ LONGLINE_API_KEYS: 'a-key-for-the-assistant', LONGLINE_RENDER_CONCURRENCY: 0 });
const assistant = new Client({ name: 'test', version: '1' });
const protocolErrors: Error[] = [];

beforeAll(async () => {
  const env = { LONGLINE_URL: longline.url, LONGLINE_API_KEY: 'a-key-for-the-assistant' };
  assistant.onerror = (error) => protocolErrors.push(error);
  await assistant.connect(new StdioClientTransport({ command: process.execPath, args: [BIN, 'mcp'], env }));
});

afterAll(async () => {
  await assistant.close();
  expect(protocolErrors).toEqual([]);
});

async function call(name: string, args: object) {
  const { content, isError = false } = await assistant.callTool({ name, arguments: { ...args } });
  const { text } = (content as { text: string }[])[0]!;
  expect(text.length).toBeLessThan(25_000);
  return { text, isError };
}

const ask = async (name: string, args: object) => JSON.parse((await call(name, args)).text);

async function allAnswers(id: string) {
  const answers = [await ask('get_results', { id })];
  while (answers.at(-1).nextCursor) answers.push(await ask('get_results', { id, cursor: answers.at(-1).nextCursor }));
  return answers;
}

test('the tools lead from a URL, through a suggestion, to every row once', async () => {
  const { tools } = await assistant.listTools();
  expect(tools.map(({ name }) => name)).toEqual([
    'scrape',
    'suggest',
    'start_job',
    'get_job',
    'get_results',
    'cancel_job',
  ]);
  const names = Array.from({ length: 600 }, (_, at) => `Tea number ${at}`);
  const list = (some: string[]) =>
    `<ul>${some.map((name) => `<li class="tea"><h3>${name}</h3><b>€2.50</b></li>`).join('')}</ul>`;
  const site = await startSite({
    '/': `${list(names.slice(0, 450))}<a href="/2">Next</a>`,
    '/2': list(names.slice(450)),
  });
  const { suggestions } = await ask('suggest', { url: site.origin, examples: { name: 'Tea number 1' } });
  expect(suggestions[0]).toMatchObject({
    rowsOnThisPage: 450,
    sampleRows: names.slice(0, 3).map((name) => ({ name })),
  });
  const { id } = await ask('start_job', suggestions[0].job);
  expect(await ask('get_job', { id, waitSeconds: 50 })).toMatchObject({ state: 'completed', pages: { succeeded: 2 } });
  const answers = await allAnswers(id);
  expect(answers.length).toBeGreaterThan(2);
  expect(answers.flatMap(({ rows }) => rows).map(({ name }) => name)).toEqual(names);
});

test('a long page, and a long row, come in parts that add up', async () => {
  const paragraphs = Array.from(
    { length: 500 },
    (_, at) => `Paragraph ${at} tells of the tea harvest in the hills, at length.`,
  );
  const site = await startSite({
    '/': `<nav><a href="/shop">Shop</a></nav><h1>Harvest</h1><p>${paragraphs.join('<p>')}`,
  });
  const markdown = ['# Harvest', ...paragraphs].join('\n\n');
  const [, first, next] = /^(.*)\n\n\[Cut at .* call scrape with (.*)\]$/s.exec(
    (await call('scrape', { url: site.origin })).text,
  )!;
  expect(first + (await call('scrape', JSON.parse(next!))).text).toBe(markdown);
  expect(site.hits('/')).toBe(1);

  const { id } = await ask('start_job', { urls: [site.origin], outputs: ['mainMarkdown'] });
  await ask('get_job', { id, waitSeconds: 50 });
  const row = JSON.parse((await allAnswers(id)).map(({ partOfRow }) => partOfRow).join(''));
  expect(row).toEqual({ mainMarkdown: markdown, _page: `${site.origin}/` });
});

test('a running job says to come back, and can be cancelled', async () => {
  const site = await startSite({ '/': never });
  const { id, warning } = await ask('start_job', { urls: [site.origin] });
  expect(warning).toContain('only URLs');
  expect(await ask('get_job', { id, waitSeconds: 0.05 })).toMatchObject({ state: 'running' });
  expect(await ask('get_results', { id })).toMatchObject({ rows: [], nextCursor: expect.any(String) });
  expect(await ask('cancel_job', { id })).toMatchObject({ state: 'cancelled' });
});

test('a failure is a tool error that names its cause', async () => {
  const site = await startSite();
  const failure = (text: RegExp) => ({ isError: true, text: expect.stringMatching(text) });
  expect(await call('scrape', { url: site.origin })).toEqual(failure(/could not be read: the site answered 404/));
  expect(await call('start_job', { urls: [site.origin], extract: { each: 'li[' } })).toEqual(failure(/^extract.each/));
  expect(await call('scrape', { url: 'green tea' })).toEqual(failure(/^url: not a URL/));
  expect(await call('get_job', { id: 'nothing' })).toEqual(failure(/no such job.*start_job/));
});

test('with no server it says how to start one, and writes nothing but the protocol', async () => {
  await longline.stop();
  const clientInfo = { name: 'script', version: '1' };
  const requests = [
    { id: 1, method: 'initialize', params: { protocolVersion: '2025-06-18', capabilities: {}, clientInfo } },
    { id: 2, method: 'tools/call', params: { name: 'get_job', arguments: { id: 'a' } } },
  ];
  const input = requests.map((request) => `${JSON.stringify({ jsonrpc: '2.0', ...request })}\n`).join('');
  const { stdout, status } = await runCli(['mcp'], { LONGLINE_URL: longline.url }, input);
  const answers = stdout
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line));
  expect([status, answers.length]).toEqual([0, 2]);
  expect(answers[1].result).toMatchObject({
    isError: true,
    content: [{ text: expect.stringContaining('`longline up`') }],
  });
});
