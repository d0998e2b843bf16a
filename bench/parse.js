// Parsing and extraction alone, on one thread, against cheerio: node bench/parse.js [FOLDER...]
// By default it reads the pages of Debian's python3-doc and postgresql-doc-15 packages.
import { deepStrictEqual } from 'node:assert';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import * as cheerio from 'cheerio';
import { compileExtraction } from '../dist/packages/extract/index.js';

const DOC_FOLDERS = ['/usr/share/doc/python3/html', '/usr/share/doc/postgresql-doc-15/html'];
const HEADINGS = 'h1, h2, h3';
const FIELDS = {
  title: 'title',
  headings: { css: HEADINGS, pick: 'all' },
  links: { css: 'a[href]', attr: 'href', pick: 'all' },
};

function loadPages(folders) {
  const pages = folders.flatMap((folder) => {
    if (!existsSync(folder)) throw new Error(`There is no folder ${folder}. Install the package, or name another.`);
    const names = readdirSync(folder, { recursive: true }).filter((name) => name.endsWith('.html'));
    return names.sort().map((name) => ({
      url: `http://docs.test/${name}`,
      contentType: 'text/html; charset=utf-8',
      body: readFileSync(join(folder, name)),
    }));
  });
  if (pages.length === 0) throw new Error(`There is no .html file in ${folders.join(' or ')}.`);
  return pages;
}

function readWithCheerio({ body }) {
  const $ = cheerio.load(body.toString());
  const textOf = (element) => $(element).text().replace(/\s+/g, ' ').trim();
  return {
    title: $('title').toArray().map(textOf)[0] ?? null,
    headings: $(HEADINGS).toArray().map(textOf),
    links: $('a[href]')
      .toArray()
      .map((link) => link.attribs.href),
  };
}

/** CPU time covers the garbage collector's helper threads too. */
function timeRound(read, pages) {
  const [start, cpuStart] = [performance.now(), process.cpuUsage()];
  for (const page of pages) read(page);
  const { user, system } = process.cpuUsage(cpuStart);
  return { seconds: (performance.now() - start) / 1000, cpuSeconds: (user + system) / 1e6 };
}

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** Throws if the two take different data from any page. That check also warms both up; then they take turns. */
export async function benchmarkParsing({ folders = DOC_FOLDERS, rounds = 5 } = {}) {
  const pages = loadPages(folders);
  const extractor = await compileExtraction({ extract: { fields: FIELDS } });
  const readWithLongline = (page) => extractor.run(page).data;
  for (const page of pages) {
    deepStrictEqual({ url: page.url, ...readWithLongline(page) }, { url: page.url, ...readWithCheerio(page) });
  }

  const timings = Array.from({ length: rounds }, () => ({
    longline: timeRound(readWithLongline, pages),
    cheerio: timeRound(readWithCheerio, pages),
  }));
  const mediansOf = (name) => ({
    pagesPerSecond: pages.length / median(timings.map((round) => round[name].seconds)),
    cpuSeconds: median(timings.map((round) => round[name].cpuSeconds)),
  });
  const bytes = pages.reduce((sum, { body }) => sum + body.length, 0);
  return { pages: pages.length, bytes, rounds, longline: mediansOf('longline'), cheerio: mediansOf('cheerio') };
}

if (process.argv[1] && import.meta.url === pathToFileURL(process.argv[1]).href) {
  const folders = process.argv.slice(2);
  const { pages, bytes, rounds, ...readers } = await benchmarkParsing(folders.length > 0 ? { folders } : {});
  console.log(`${pages} pages, ${(bytes / 1e6).toFixed(0)} MB, the same data from both; medians of ${rounds} rounds`);
  for (const [name, { pagesPerSecond, cpuSeconds }] of Object.entries(readers)) {
    console.log(
      `${name.padEnd(8)} ${pagesPerSecond.toFixed(0).padStart(6)} pages/s ${cpuSeconds.toFixed(2).padStart(7)} CPU s`,
    );
  }
  const speed = readers.longline.pagesPerSecond / readers.cheerio.pagesPerSecond;
  const thrift = readers.cheerio.cpuSeconds / readers.longline.cpuSeconds;
  console.log(`${speed.toFixed(1)} times as fast by the clock, and ${thrift.toFixed(1)} times by CPU time`);
}
