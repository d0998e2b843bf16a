// npm run bench -- [WORKLOAD...] [--rounds N] [--alone] [--small] [--against COMMIT]
// `--alone` leaves out the peers and the largest backlog, for a quick look after a change.
// `--small` shrinks `docs`, `wide`, `plain`, `exports`, `auto-render` and `firecrawl` to a few seconds, to try them.
// `--against` takes turns with a build of that commit, or with the built checkout in that folder.
// Of the peers it keeps the two fastest, in `docs`.
import { availableParallelism, cpus, totalmem } from 'node:os';
import { parseArgs } from 'node:util';
import { formatTable } from '../dist/services/cli/output/terminal.js';
import { findOrMakeBuild } from './support/builds.js';

const WORKLOADS = [
  'docs',
  'wide',
  'plain',
  'one-page',
  'scale-out',
  'parse',
  'backlog',
  'template-rows',
  'scrape',
  'memory',
  'exports',
  'politeness',
  'auto-render',
  'firecrawl',
];
const COMPARABLE = ['docs', 'wide', 'plain', 'one-page'];

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    rounds: { type: 'string', default: '3' },
    alone: { type: 'boolean' },
    small: { type: 'boolean' },
    against: { type: 'string' },
  },
});
const offered = values.against ? COMPARABLE : WORKLOADS;
const options = { ...values, rounds: Number(values.rounds) };
if (!(options.rounds >= 1) || !positionals.every((name) => offered.includes(name))) {
  console.error(
    `usage: npm run bench -- [${offered.join('|')}]... [--rounds N] [--alone] [--small] [--against COMMIT]`,
  );
  process.exit(2);
}
options.against &&= findOrMakeBuild(values.against);

console.log(
  `${availableParallelism()} cores of ${cpus()[0].model}, ${Math.round(totalmem() / 2 ** 30)} GiB, Node.js ${process.version}`,
);
for (const name of positionals.length > 0 ? positionals : offered) {
  console.log(`\n${name}`);
  const rows = await (await import(`./workloads/${name}.js`)).default(options);
  const asText = (row) => Object.fromEntries(Object.entries(row).map(([key, value]) => [key, `${value}`]));
  const tables = Array.isArray(rows[0]) ? rows : [rows];
  console.log(tables.map((table) => formatTable(table.map(asText)).trimEnd()).join('\n\n'));
}
process.exit();
