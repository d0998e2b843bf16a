// Parsing and extraction alone, on one thread, against cheerio, on Debian's python3-doc and postgresql-doc-15.
import { deepStrictEqual } from 'node:assert';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as cheerio from 'cheerio';
import { compileExtraction } from '../../dist/packages/extract/index.js';
import { median } from '../support/usage.js';

const DOC_FOLDERS = ['/usr/share/doc/python3/html', '/usr/share/doc/postgresql-doc-15/html'];
const HEADINGS = 'h1, h2, h3';
const FIELDS = {
  title: 'title',
  headings: { css: HEADINGS, pick: 'all' },
  links: { css: 'a[href]', attr: 'href', pick: 'all' },
};

function loadPages(folders) {
  const pages = folders.flatMap((folder) => {
    if (!existsSync(folder)) throw new Error(`There is no folder ${folder}. Install its package.`);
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

/** Throws if the two take different data from any page. That check also warms both up; then they take turns. */
export default async function parse({ rounds }) {
  const pages = loadPages(DOC_FOLDERS);
  const extractor = await compileExtraction({ extract: { fields: FIELDS } });
  const readWithLongline = (page) => extractor.run(page).data;
  for (const page of pages) {
    deepStrictEqual({ url: page.url, ...readWithLongline(page) }, { url: page.url, ...readWithCheerio(page) });
  }

  const timings = Array.from({ length: rounds }, () => ({
    longline: timeRound(readWithLongline, pages),
    cheerio: timeRound(readWithCheerio, pages),
  }));
  const medianOf = (name, key) => median(timings.map((round) => round[name][key]));
  return ['longline', 'cheerio'].map((name) => ({
    reader: name,
    pages: pages.length,
    'pages/s': Math.round(pages.length / medianOf(name, 'seconds')),
    'CPU s': medianOf(name, 'cpuSeconds').toFixed(2),
    "Longline's lead": (medianOf(name, 'seconds') / medianOf('longline', 'seconds')).toFixed(1),
  }));
}
