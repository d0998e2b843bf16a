// Compares the built HTML parser with stock parse5 on generated markup: node bench/fuzz-html.js [SECONDS] [SEED]
import fc from 'fast-check';
import * as parser from '../dist/packages/extract/html/parse.js';
import { differenceFromStock } from '../test/packages/extract/html/compare.js';
import { markup } from '../test/packages/extract/html/markup.js';

const RUNS_PER_SEED = 2000;

const [seconds = 60, firstSeed = 1] = process.argv.slice(2).map(Number);
if (!(seconds > 0) || !Number.isInteger(firstSeed)) {
  console.error('Usage: node bench/fuzz-html.js [SECONDS] [SEED]');
  process.exit(2);
}

const sameTree = fc.property(markup, (input) => differenceFromStock(parser, ...input) === null);
const deadline = Date.now() + seconds * 1000;
let seed = firstSeed;
for (; Date.now() < deadline; seed++) {
  const { counterexample } = fc.check(sameTree, { seed, numRuns: RUNS_PER_SEED });
  if (!counterexample) continue;
  console.error(`The trees differ with seed ${seed}:`, differenceFromStock(parser, ...counterexample[0]));
  process.exit(1);
}
console.log(`${(seed - firstSeed) * RUNS_PER_SEED} documents (seeds ${firstSeed} to ${seed - 1}) gave the same tree.`);
