// npm run bench -- [WORKLOAD...] [--rounds N] [--alone]
// `--alone` leaves out the peers and the largest backlog, for a quick look after a change.
import { availableParallelism, cpus, totalmem } from 'node:os';
import { parseArgs } from 'node:util';
import { formatTable } from '../dist/services/cli/output/terminal.js';

const WORKLOADS = ['docs', 'wide', 'scale-out', 'parse', 'backlog', 'scrape', 'memory', 'politeness'];

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { rounds: { type: 'string', default: '3' }, alone: { type: 'boolean' } },
});
const options = { rounds: Number(values.rounds), alone: values.alone };
if (!(options.rounds >= 1) || !positionals.every((name) => WORKLOADS.includes(name))) {
  console.error(`usage: npm run bench -- [${WORKLOADS.join('|')}]... [--rounds N] [--alone]`);
  process.exit(2);
}

console.log(
  `${availableParallelism()} cores of ${cpus()[0].model}, ${Math.round(totalmem() / 2 ** 30)} GiB, Node.js ${process.version}`,
);
for (const name of positionals.length > 0 ? positionals : WORKLOADS) {
  console.log(`\n${name}`);
  const rows = await (await import(`./workloads/${name}.js`)).default(options);
  console.log(
    formatTable(
      rows.map((row) => Object.fromEntries(Object.entries(row).map(([key, value]) => [key, `${value}`]))),
    ).trimEnd(),
  );
}
process.exit();
