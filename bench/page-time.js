// What `article` and a suggestion cost on the public sets' pages, and how that grows with a page's size:
// node bench/page-time.js SETS_FOLDER
// Each time includes parsing, and is the CPU time of the process, so the garbage collector's threads count too.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { compileExtraction } from '../dist/packages/extract/index.js';
import { suggest } from '../dist/packages/extract/suggest/index.js';
import { formatTable } from '../dist/services/cli/output/terminal.js';
import { mean, openSet } from './conformance/support/saved-pages.js';
import { median } from './support/usage.js';

const RECORD_COUNTS = [1000, 4000, 16_000];

const [setsDir] = process.argv.slice(2);
if (!setsDir) {
  console.error('usage: node bench/page-time.js SETS_FOLDER');
  process.exit(2);
}

async function cpuMs(task) {
  const start = process.cpuUsage();
  await task();
  const { user, system } = process.cpuUsage(start);
  return (user + system) / 1000;
}

/** The first round warms up, and the second counts. */
async function timeAll(what, tasks) {
  const times = [];
  for (const task of tasks) await task();
  for (const task of tasks) times.push(await cpuMs(task));
  const [middle, average, most] = [median(times), mean(times), Math.max(...times)].map((ms) => ms.toFixed(1));
  return { what, pages: `${tasks.length}`, 'median ms': middle, 'mean ms': average, 'most ms': most };
}

const [article, product] = await Promise.all(
  ['article', 'product'].map((name) => compileExtraction({ outputs: [name] })),
);
const asPage = (body) => ({ body, contentType: 'text/html', url: 'http://site.test/' });

function newsTasks() {
  const folder = join(setsDir, 'articles', 'html');
  const pages = readdirSync(folder).map((name) => asPage(gunzipSync(readFileSync(join(folder, name))).toString()));
  return pages.map((page) => () => article.run(page));
}

function pageTasks(name, read) {
  const { cases, pageOf } = openSet(setsDir, name);
  return cases.map(pageOf).map((page) => () => read(page));
}

function exampleTasks() {
  const { cases, pageOf } = openSet(setsDir, 'examples');
  return cases.map(({ pages: [first] }) => {
    const page = pageOf(first);
    const examples = Object.fromEntries(Object.entries(first.values).map(([field, [text]]) => [field, text]));
    return () => suggest(page, { examples });
  });
}

function catalogue(count) {
  const card = (_, n) =>
    `<li class="card"><img src="/${n}.jpg"><h3><a href="/p/${n}">Rope ${n}</a></h3><p class="price">£${n}.50</p></li>`;
  return asPage(`<h1>Ropes</h1><ul>${Array.from({ length: count }, card).join('')}</ul>`);
}

async function growthOf(count) {
  const page = catalogue(count);
  const msOf = async (task) => Math.min(await cpuMs(task), await cpuMs(task)).toFixed(0);
  return {
    records: `${count}`,
    'list ms': await msOf(() => suggest(page, {})),
    'example ms': await msOf(() => suggest(page, { examples: { name: 'Rope 7', price: '£7.50' } })),
    'product ms': await msOf(() => product.run(page)),
    'article ms': await msOf(() => article.run(page)),
  };
}

const suggestList = (page) => suggest(page, {});
const readProduct = (page) => product.run(page);
console.log(
  formatTable([
    await timeAll('article, on articles', newsTasks()),
    await timeAll('a list, on lists', pageTasks('lists', suggestList)),
    await timeAll('a list, on products', pageTasks('products', suggestList)),
    await timeAll('examples, on examples', exampleTasks()),
    await timeAll('product, on products', pageTasks('products', readProduct)),
  ]),
);
const growth = [];
for (const count of RECORD_COUNTS) growth.push(await growthOf(count));
console.log(formatTable(growth));
