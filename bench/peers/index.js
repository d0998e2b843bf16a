// A peer reads its work from a JSON file, prints `begin` and `end` round its crawl, and writes its rows as NDJSON.
// It then waits for its standard input to close, so that its CPU time can still be read.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { scratchDir } from '../support/product.js';
import { startMeter } from '../support/usage.js';

const HERE = path.dirname(fileURLToPath(import.meta.url));
/** One that has Scrapy, lxml and uvloop. */
const PYTHON = process.env.BENCH_PYTHON ?? 'python3';
const MAX_RUN_MS = 1_200_000;

function installCrawlee() {
  if (existsSync(path.join(HERE, 'node_modules/@crawlee/cheerio'))) return;
  execFileSync('npm', ['install', '--no-package-lock', '--no-audit', '--no-fund'], {
    cwd: HERE,
    stdio: ['ignore', 2, 2],
  });
}

async function runPeer(program, script, variant, work) {
  const { dir, remove } = scratchDir();
  const [workFile, out] = [path.join(dir, 'work.json'), path.join(dir, 'rows.ndjson')];
  writeFileSync(workFile, JSON.stringify({ ...work, out }));
  const child = spawn(program, [path.join(HERE, script), workFile, variant], {
    cwd: dir,
    stdio: ['pipe', 'pipe', 'inherit'],
    timeout: MAX_RUN_MS,
  });
  const exited = once(child, 'exit');
  let meter, usage;
  for await (const line of createInterface(child.stdout)) {
    if (line === 'begin') meter = startMeter(child.pid);
    if (line !== 'end') continue;
    usage = meter.stop();
    child.stdin.end();
  }
  await exited;
  if (!usage) throw new Error(`${script} did not finish. docs/performance.md says how to install the peers.`);
  const rows = readFileSync(out, 'utf8')
    .split('\n')
    .map((line) => JSON.parse(line));
  remove();
  return { ...usage, rows };
}

const OTHERS = {
  Crawlee: (work) => (installCrawlee(), runPeer(process.execPath, 'crawlee.js', '', work)),
  'Scrapy, stock': (work) => runPeer(PYTHON, 'scrapy_peer.py', 'stock', work),
};

/** wget2 keeps no delay for each host and chooses by file name, so it joins only a crawl that has a `filePattern`. */
export const fastPeers = ({ filePattern }) => ({
  'Scrapy, tuned': (work) => runPeer(PYTHON, 'scrapy_peer.py', 'tuned', work),
  ...(filePattern && { 'wget2, then lxml': (work) => runPeer(PYTHON, 'wget2_peer.py', '', work) }),
});

export const allPeers = (work) => ({ ...OTHERS, ...fastPeers(work) });
