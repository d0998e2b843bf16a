// Scores the built package on public test sets: npm run conformance -- SETS_FOLDER [SUITE...]
// Every other .js file in this folder is a suite. Its default export takes the sets' folder and returns
// [{ name, score, target, detail }], with scores from 0 to 1.
import { existsSync, readdirSync } from 'node:fs';
import { resolve } from 'node:path';

const percent = (share) => (Number.isFinite(share) ? `${(share * 100).toFixed(1)}%` : '-');
const passes = ({ score, target }) => score >= (target ?? 0);

function refuse(message) {
  console.error(`${message}\nUsage: npm run conformance -- SETS_FOLDER [SUITE...]`);
  process.exit(2);
}

async function runSuite(suite, setsDir) {
  try {
    const { default: score } = await import(`./${suite}.js`);
    return await score(setsDir);
  } catch (error) {
    return [{ name: suite, score: NaN, detail: `could not run: ${error.message}` }];
  }
}

function printTable(results) {
  const rows = [
    ['check', 'score', 'target', 'result', 'detail'],
    ...results.map((row) => [
      row.name,
      percent(row.score),
      percent(row.target),
      passes(row) ? 'ok' : 'FAIL',
      row.detail,
    ]),
  ];
  const nameWidth = Math.max(...rows.map(([name]) => name.length));
  for (const [name, score, target, result, detail = ''] of rows) {
    console.log([name.padEnd(nameWidth), score.padStart(6), target.padStart(6), result.padEnd(6), detail].join('  '));
  }
}

const suites = readdirSync(import.meta.dirname)
  .filter((file) => file.endsWith('.js') && file !== 'run.js')
  .map((file) => file.slice(0, -'.js'.length))
  .sort();
const [setsDir, ...chosen] = process.argv.slice(2);
const unknown = chosen.find((suite) => !suites.includes(suite));
if (!setsDir) refuse('Name the folder that holds the test sets.');
if (!existsSync(setsDir)) refuse(`There is no folder ${resolve(setsDir)}.`);
if (unknown) refuse(`There is no suite "${unknown}". The suites are ${suites.join(', ')}.`);

const results = [];
for (const suite of chosen.length > 0 ? chosen : suites) results.push(...(await runSuite(suite, resolve(setsDir))));
printTable(results);
process.exitCode = results.every(passes) ? 0 : 1;
