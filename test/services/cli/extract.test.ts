import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { afterAll, describe, expect, test } from '@jest/globals';

const folder = mkdtempSync(join(tmpdir(), 'longline-extract-'));
afterAll(() => rmSync(folder, { recursive: true }));

function save(name: string, content: string | Buffer) {
  writeFileSync(join(folder, name), content);
  return join(folder, name);
}

function extract(args: string[], { input = '', env = {} } = {}) {
  const options = { input, env: { ...process.env, ...env }, encoding: 'utf8' as const, maxBuffer: 2 ** 26 };
  return spawnSync(process.execPath, ['dist/services/cli/main.js', 'extract', ...args], options);
}

function example(page: string, spec: string, ...more: string[]) {
  const { stdout, stderr, status } = extract([`examples/pages/${page}`, '--spec', `examples/${spec}`, ...more]);
  expect({ stderr, status }).toEqual({ stderr: '', status: 0 });
  return stdout;
}

describe('the examples', () => {
  test('shop.yaml', () => {
    expect(JSON.parse(example('shop.html', 'shop.yaml', '--url', 'https://shop.example/', '--format', 'json'))).toEqual(
      [
        {
          title: 'A Year of Tides',
          link: 'https://shop.example/books/tides',
          price: { amount: 18.5, currency: 'GBP' },
          tags: ['sea', 'nature'],
          inStock: true,
        },
        expect.objectContaining({ price: { amount: 1200, currency: 'GBP' }, tags: [], inStock: false }),
      ],
    );
    expect(JSON.parse(example('book.html', 'shop.yaml', '--url', 'https://shop.example/books/tides'))).toEqual({
      title: 'A Year of Tides',
      published: '2025-04-03',
      pages: 1024,
      description: 'Twelve months on *one* beach.',
    });
  });

  test('catalogue.yaml', () => {
    expect(example('catalogue.xml', 'catalogue.yaml', '--format', 'csv').split('\r\n')).toEqual([
      'id,shelf,title,price.amount,price.currency',
      'b1,Sea,A Year of Tides,21.5,EUR',
      'b2,Sea,Knots & Splices,1400,EUR',
      '',
    ]);
  });

  test('reviews.json', () => {
    const review = { stars: 5, posted: '2025-05-04', text: 'Read it twice.' };
    expect(JSON.parse(example('reviews.json', 'reviews.json'))).toEqual(review);
  });
});

test('with outputs it prints the whole answer, and names the fields that stayed empty', () => {
  const { stdout, stderr } = extract(['-', '--field', 'h=h1', '--output', 'text'], { input: '<p>Tea' });
  expect(JSON.parse(stdout)).toEqual({ data: { h: null }, outputs: { text: 'Tea' }, warnings: [] });
  expect(stderr).toBe('warning: no value was found for h\n');
});

test('XML whose tree would not fit in memory is streamed, if its path is simple, and NODE_OPTIONS lifts no limit', () => {
  const items = Array.from({ length: 40_000 }, (_, n) => `<i><n>é${n}</n>${'<x/>'.repeat(20)}</i>`).join('\n');
  const file = save('large.xml.gz', gzipSync(`<r>${items}</r>`));
  const env = { LONGLINE_PARSE_MEMORY_MB: '64', LONGLINE_PARSE_TIMEOUT_MS: '50000' };
  const out = join(folder, 'rows.csv');
  expect(extract([file, '--each', 'r > i', '--field', 'n=n', '-o', out], { env })).toMatchObject({ status: 0 });
  const lines = readFileSync(out, 'utf8').trim().split('\r\n');
  expect([lines.length, lines[1], lines.at(-1)]).toEqual([40_001, 'é0', 'é39999']);

  const whole = extract([file, '--each', 'i:last-child', '--field', 'n=n'], {
    env: { ...env, NODE_OPTIONS: '--max-old-space-size=2048' },
  });
  expect(whole).toMatchObject({ status: 1, stderr: expect.stringContaining('more than 64 MB') });
});

test('an empty file is an error, which leaves the output file as it was', () => {
  const out = save('earlier.ndjson', 'kept');
  const answer = extract([save('empty.html', ''), '--field', 'a=p', '-o', out]);
  expect(answer).toMatchObject({ status: 1, stderr: expect.stringContaining('empty.html: it is empty') });
  expect(readFileSync(out, 'utf8')).toBe('kept');
});

test('a runaway pattern ends at the time limit', () => {
  const spec = save('slow.yaml', 'extract: {fields: {a: {css: p, regex: "(a+)+$"}}}');
  const options = { input: `<p>${'a'.repeat(60)}!`, env: { LONGLINE_PARSE_TIMEOUT_MS: '300' } };
  expect(extract(['-', '--spec', spec], options)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('more than 300 ms'),
  });
});

test.each([
  [['missing.html', '--field', 'a=p'], 'missing.html: no such file'],
  [['-', '--field', 'a=p['], 'not a valid CSS selector'],
  [['-'], 'say what to extract'],
  [['-', '--nope'], 'unknown option'],
  [[save('own.html', '<p>'), '--field', 'a=p', '-o', join(folder, 'own.html')], 'the file that is being read'],
])('wrong use %# has status 2', (args, reason) => {
  expect(extract(args)).toMatchObject({ status: 2, stdout: '', stderr: expect.stringContaining(reason) });
});

test('--table and whole items give a column for each value', () => {
  const table = extract(['-', '--table', 'table', '--format', 'csv'], {
    input: '<table><tr><th>Town<th>People<tr><td>Ash<td>412</table>',
  });
  expect(table.stdout).toBe('Town,People\r\nAsh,412\r\n');
  expect(extract(['-', '--each', '$', '--format', 'csv'], { input: '[["Ash",412]]' }).stdout).toBe(
    '0,1\r\nAsh,412\r\n',
  );
});

test("--xinclude takes files from below the document's folder, and no others", () => {
  mkdirSync(join(folder, 'book/parts'), { recursive: true });
  save('book/parts/one.xml', Buffer.from('<?xml version="1.0" encoding="ISO-8859-1"?><ch>Café</ch>', 'latin1'));
  const outside = save('outside.xml', '<ch>outside</ch>');
  symlinkSync(outside, join(folder, 'book/link.xml'));
  const includes = ['parts/one.xml', '../outside.xml', outside, `file://${outside}`, 'link.xml', 'parts'].map(
    (href) => `<xi:include href="${href}"><xi:fallback><ch>none</ch></xi:fallback></xi:include>`,
  );
  const file = save('book/all.xml', `<book xmlns:xi="http://www.w3.org/2001/XInclude">${includes.join('')}</book>`);
  expect(extract([file, '--xinclude', '--each', 'ch']).stdout).toBe(`"Café"\n${'"none"\n'.repeat(5)}`);
});
